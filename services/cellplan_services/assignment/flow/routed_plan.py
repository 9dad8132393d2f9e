"""A placement with its routes, and what they come to. Every figure of a plan is taken from here."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Bools, Floats, Ints, beyond, ratio
from cellplan_services.assignment.flow.problem import ROUNDING, FlowProblem
from cellplan_services.assignment.flow.routing.cheapest import cheapest
from cellplan_services.assignment.flow.routing.holding import estimated_holding
from cellplan_services.assignment.flow.routing.router import Outcome, Router
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.kernels import THREADS
from cellplan_services.shop.balance import NOWHERE, spreads, switches
from cellplan_services.watch import Watch

PIECES_ROUNDING = 1e-6  # Routes that miss a part's demand by this share of it meet it.


def is_more(hours: Floats | float, than: Floats | float) -> Bools:
    more: Bools = np.greater(hours, than * (1 + 1e-6))
    return more


@dataclass(frozen=True)
class RoutedPlan:
    """Hours are machine x cell x period, with the shared machines and the outside."""

    placed: Ints
    routes: RouteTable

    @classmethod
    def cheapest(cls, problem: FlowProblem, placed: Ints, watch: Watch) -> "RoutedPlan":
        """A placement with the cheapest routes that make the most."""
        return cls(placed, cheapest([Router(problem) for _ in range(THREADS)], placed, watch))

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
    def load(self) -> Floats:
        """Those hours over all that each station can do. Outside work has none."""
        load = ratio(self.hours, self.problem.most_hours(self.placed))
        load[self.problem.own_types :] = 0
        return load

    @cached_property
    def overload(self) -> Floats:
        """Hours that the routes ask for, and the machines do not have."""
        return beyond(self.hours, self.problem.most_hours(self.placed), ROUNDING)

    @cached_property
    def over_limit(self) -> Floats:
        """Hours that the machines do have, but past the load limit."""
        return beyond(self.hours - self.overload, self.problem.limit_hours(self.placed), ROUNDING)

    @property
    def hours_over(self) -> Floats:
        """The same, by period."""
        hours: Floats = self.over_limit.sum(axis=(0, 1))
        return hours

    @cached_property
    def overtime(self) -> Floats:
        regular = self.problem.regular_hours(self.placed)
        extra = self.hours - self.overload - regular
        return np.where(extra > 1e-12 * regular, extra, 0) * (
            self.problem.prices.max_overtime[:, None, None] > 0
        )

    @cached_property
    def pieces(self) -> Floats:
        """Part x period: those that are made or bought."""
        pieces, routes = np.zeros(self.problem.demand.shape), self.routes
        np.add.at(pieces, (routes.part, routes.period), routes.pieces)
        return pieces

    @cached_property
    def unmade(self) -> Floats:
        """Part x period, in pieces."""
        return beyond(self.problem.demand, self.pieces, PIECES_ROUNDING)

    @cached_property
    def hours_unmade(self) -> Floats:
        """By period: the unmade pieces, each weighted by its hours of work."""
        return self.problem.work_a_piece @ self.unmade

    def for_problem(self, problem: FlowProblem) -> "RoutedPlan":
        """The same plan, under other rules on where machines may stand."""
        return RoutedPlan(self.placed, replace(self.routes, problem=problem))

    def makes_less(self, other: "RoutedPlan") -> bool:
        """If so, their costs do not compare."""
        return bool(is_more(self.hours_unmade.sum(), other.hours_unmade.sum()))

    def is_more_over(self, other: "RoutedPlan") -> bool:
        return bool(is_more(self.hours_over.sum(), other.hours_over.sum()))

    def keeps_up_with(self, other: "RoutedPlan") -> bool:
        """Whether it makes more, or makes as much and passes the load limit no further."""
        return other.makes_less(self) or not (self.makes_less(other) or self.is_more_over(other))

    def or_better(self, other: "RoutedPlan", by: float = 1e-9) -> "RoutedPlan":
        """The one that makes more, or else passes the load limit less, or else costs less."""
        if self.keeps_up_with(other) and other.keeps_up_with(self):
            return other if other.cost_with_holding < self.cost_with_holding * (1 - by) else self
        return self if self.keeps_up_with(other) else other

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

    @cached_property
    def holding(self) -> Floats:
        """By period: the holding cost as the search estimates it."""
        return estimated_holding(self.routes, self.copies)

    @property
    def cost_with_holding(self) -> float:
        return self.cost + float(self.holding.sum())

    @property
    def outcome(self) -> Outcome:
        """Its hours unmade stand for the hours short, as they are never fewer."""
        routing = self.cost_with_holding - self.problem.machine_cost(self.placed)
        return Outcome(self.hours_unmade.sum(), self.hours_over.sum(), routing)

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
