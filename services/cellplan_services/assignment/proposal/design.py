"""A layout with its routes, and the figures that designs are compared by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellplan.v1 import proposal_pb2
from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.answer.machines import schedule
from cellplan_services.assignment.answer.parts import list_parts
from cellplan_services.assignment.flow.answer.lead_times import overall
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.cheapest import for_all_demand
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.watch import Watch


@dataclass(frozen=True, eq=False)
class Design:
    """All demand is routed, so that no design gains by leaving work undone."""

    times: FloorTimes
    orders_a_piece: Floats  # by part
    duplicates: tuple[str, ...]

    @classmethod
    def of(
        cls,
        problem: FlowProblem,
        layout: Ints,
        orders_a_piece: Floats,
        watch: Watch,
        duplicates: tuple[str, ...] = (),
    ) -> "Design":
        placed = layout[:, :, None]
        routed = RoutedPlan(placed, for_all_demand(problem, placed, watch))
        return cls(FloorTimes(routed, watch), orders_a_piece, duplicates)

    @property
    def routed(self) -> RoutedPlan:
        return self.times.routed

    @property
    def routes(self) -> RouteTable:
        return self.routed.routes

    @cached_property
    def orders(self) -> Floats:
        """By route."""
        return self.routes.pieces * self.orders_a_piece[self.routes.part]

    @cached_property
    def crossings(self) -> Floats:
        """By route: its steps from one cell to another."""
        return self._by_route(self.routes.crossings.route)

    @cached_property
    def inner_steps(self) -> Floats:
        """By route: its steps from one machine to another in the same cell."""
        routes, (route, source, target) = self.routes, self.routes.legs
        is_inner = routes.cell[source] == routes.cell[target]
        return self._by_route(route[is_inner & (routes.machine[source] != routes.machine[target])])

    @property
    def is_in_one_cell(self) -> Bools:
        """By route."""
        found: Bools = self.crossings == 0
        return found

    def _by_route(self, route: Ints) -> Floats:
        return np.bincount(route, minlength=len(self.routes)).astype(float)

    def message(self) -> proposal_pb2.Design:
        routed, routes, problem = self.routed, self.routes, self.routed.problem
        steps = routes.steps
        outside = steps[np.maximum(routes.cell[steps], routes.cell[steps + 1]) == problem.outside]
        layout = schedule(problem.floor, routed.placed)
        list_parts(layout, problem.owners.names, routed.cell_of, routed.active)
        return proposal_pb2.Design(
            cells=problem.outside,
            duplicates=self.duplicates,
            trips_between=float(routes.trips @ self.crossings),
            trips_inside=float(routes.trips @ self.inner_steps),
            trips_shared=routes.trips[routes.route[outside]].sum(),
            one_cell_share=np.average(self.is_in_one_cell, weights=self.orders),
            highest_load=self.times.load.max(),
            lead_time=overall(self.times) if problem.lots.is_known.any() else None,
            layout=layout,
        )
