"""A placement with its routes, and what they come to. Every figure of a plan is taken from here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Bools, Floats, Ints, beyond
from cellplan_services.assignment.flow.problem import ROUNDING, FlowProblem
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.shop.balance import NOWHERE, spreads, switches


@dataclass(frozen=True)
class RoutedPlan:
    """Hours are machine x cell x period, with the shared machines and the outside."""

    placed: Ints
    routes: RouteTable

    @property
    def problem(self) -> FlowProblem:
        return self.routes.problem

    @cached_property
    def copies(self) -> Ints:
        return self.problem.with_shared(self.placed)

    @cached_property
    def hours(self) -> Floats:
        """All that the routes ask for."""
        return self.routes.loads(self.copies)

    @cached_property
    def short(self) -> Floats:
        return beyond(self.hours, self.problem.most_hours(self.placed), ROUNDING)

    @cached_property
    def overtime(self) -> Floats:
        regular = self.problem.regular_hours(self.placed)
        extra = self.hours - self.short - regular
        return np.where(extra > 1e-12 * regular, extra, 0) * (
            self.problem.prices.max_overtime[:, None, None] > 0
        )

    @property
    def hours_short(self) -> float:
        return float(self.short.sum())

    @cached_property
    def costs(self) -> dict[str, Floats]:
        """By kind, and then by period."""
        problem, routes = self.problem, self.routes
        by_route = {
            kind: np.bincount(routes.period, routes.pieces * cost, problem.periods).astype(float)
            for kind, cost in routes.costs_a_piece(self.copies).items()
        }
        overtime = (problem.prices.overtime[:, None] * self.overtime.sum(axis=1)).sum(axis=0)
        return problem.machine_costs(self.placed) | by_route | {"overtime": overtime}

    @property
    def cost(self) -> float:
        return float(sum(costs.sum() for costs in self.costs.values()))

    @property
    def routing_cost(self) -> float:
        return self.cost - self.problem.machine_cost(self.placed)

    @property
    def active(self) -> Bools:
        """The plant's part x period."""
        return self.problem.owners.summed(self.problem.demand) > 0

    @cached_property
    def cell_loads(self) -> Floats:
        """Cell x period, in hours."""
        loads: Floats = self.hours[:, :-1].sum(axis=0)
        return loads

    @cached_property
    def cell_of(self) -> Ints:
        """The plant's part x period: the cell that does most of its hours, over all variants.

        A part that no cell works on, as when it is bought, is listed where it was last or next
        made. If it is never made, that is its pinned cell, or the one with most of its machines.
        """
        problem, routes = self.problem, self.routes
        hours = (problem.routings.hours[routes.way] + 1e-12) * routes.pieces[routes.route]
        cell_of, owner = np.full(self.active.shape, NOWHERE), problem.owners.of[routes.part]
        for k in range(problem.periods):
            here = (routes.period[routes.route] == k) & (routes.cell != problem.outside)
            done = np.zeros((len(cell_of), problem.outside))
            np.add.at(done, (owner[routes.route[here]], routes.cell[here]), hours[here])
            cell_of[:, k] = np.where(done.any(axis=1), done.argmax(axis=1), NOWHERE)
        suits = np.zeros((len(cell_of), problem.outside))
        np.add.at(
            suits,
            problem.owners.of[problem.routings.part_of_way],
            self.copies.max(axis=2).clip(max=1)[problem.routings.machine, :-1],
        )
        first = cell_of[np.arange(len(cell_of)), (cell_of != NOWHERE).argmax(axis=1)]
        pinned = problem.owner_pins.max(axis=1)
        last = np.select(
            [first != NOWHERE, pinned != NOWHERE], [first, pinned], suits.argmax(axis=1)
        )
        for cells in cell_of.T:
            last = cells[:] = np.where(cells == NOWHERE, last, cells)
        return cell_of

    def figures(self) -> plan_pb2.Figures:
        return plan_pb2.Figures(
            total_cost=self.cost,
            worst_spread=spreads(self.cell_loads).max(),
            part_switches=switches(self.cell_of, self.active).sum(),
        )
