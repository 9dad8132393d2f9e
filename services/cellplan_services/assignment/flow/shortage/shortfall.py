"""Why a plan leaves pieces unmade: the machines that lack hours, and the rules that keep it so."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services import limits
from cellplan_services.arrays import Bools, Floats, ratio
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.flow.problem import ROUNDING, FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.exact import overloading_routes
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.flow.shortage.more_copies import easiest_addition
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import pick
from cellplan_services.watch import Watch
from cellplan_services.wording import amount, listed, quoted

_MOST_TRIED = 20  # copies of one type in one period
_WORDS = {
    "fixed": "it is fixed",
    "available": 'it has no price and no more are "available"',
    "shared": 'its number was decided before the layout (give a higher one as "available")',
}


class _Cause(NamedTuple):
    """Why one machine type is short in one period."""

    cells: tuple[str, ...]  # where the work could be done
    pinned: tuple[str, ...]  # the parts whose pins keep it there
    rules: tuple[str, ...]  # that forbid another copy


class Shortfall:
    """What the machines lack to make all of the demand. It owes nothing to the plan's routes."""

    def __init__(self, routed: RoutedPlan, watch: Watch) -> None:
        self._routed, self._problem, self._watch = routed, routed.problem, watch
        self._periods = np.flatnonzero(routed.hours_unmade + routed.overload.sum(axis=(0, 1)))
        self._causes: dict[tuple[int, int], _Cause] = {}
        self._more = routed.placed.copy()
        self.hours: Floats = np.zeros(routed.copies.shape)
        """Machine x cell x period, with the shared machines and the outside."""
        if len(self._periods):
            self._all = self._with_all_routed(self._problem)
            self.hours = self._all.overload
        for k, i in watch.checking(np.argwhere(self.hours.any(axis=1).T).tolist()):
            self._causes[i, k] = self._top_up(i, k)

    @cached_property
    def topped_up(self) -> RoutedPlan | None:
        """The plan with the lacking copies that no rule forbids, if it then makes more."""
        if np.array_equal(self._more, self._routed.placed):
            return None
        more = RoutedPlan.cheapest(self._problem, self._more, self._watch)
        return more if self._routed.makes_less(more) else None

    @cached_property
    def is_avoidable(self) -> Bools:
        """Machine x period: it is short, and among those that `topped_up` adds."""
        added = (self._more - self._routed.placed).sum(axis=1) * (self.topped_up is not None)
        found: Bools = (added > 0) & (self.hours[: len(added)].sum(axis=1) > 0)
        return found

    def warnings(self) -> Iterator[Notice]:
        """One for each type and cause, first those that a rule keeps short."""
        alike: dict[tuple[int, _Cause], list[int]] = defaultdict(list)
        for (i, k), cause in self._causes.items():
            alike[i, cause].append(k)
        rows = sorted(alike.items(), key=lambda row: not (row[0][1].rules or row[0][1].pinned))
        return notices(
            "shortage", np.ones(len(rows)), lambda n: self._in_words(*rows[n][0], rows[n][1])
        )

    def _in_words(self, i: int, cause: _Cause, periods: list[int]) -> str:
        problem, hours = self._problem, self.hours[i][:, periods].sum()
        said = _lack(problem, i, hours, periods, cause.cells)
        if cause.pinned:
            said += f" The pin of part {listed(cause.pinned)} keeps work there."
        if cause.rules:
            return f"{said} {_forbidden(problem, cause.rules)}"
        if self.is_avoidable[i, periods].any():
            return f"{said} No rule forbids another copy."
        return f"{said} Another copy would make nothing more until the other shortages are ended."

    def _top_up(self, i: int, k: int) -> _Cause:
        """Add the copies that are lacking, as far as the rules let, for good: they share space."""
        problem, floor, more = self._problem, self._problem.floor, self._more
        if i >= len(more):
            return _Cause((), (), (_fleet_rule(problem, i),))
        short = self.hours[i, :-1, k]
        held, parts = self._held(i, k)
        # Where it is short, or else where it stands today, or else where there is most room.
        room = floor.room(more)[:, k]
        liking = np.lexsort((room, floor.today[i], short)).argsort().astype(float)
        a_copy = problem.most_hours_a_copy[i, k]
        wanted = np.ceil(ratio(self.hours[i, :, k].sum(), a_copy) - 1e-9).clip(1, _MOST_TRIED)
        tried = np.where(held | ~held.any(), liking, -np.inf)
        way = easiest_addition(floor, more, i, k, tried)
        rules: tuple[str, ...] = ()
        while (more - self._routed.placed)[i, :, k].sum() < wanted and not (
            rules := way.forbidden_by
        ):
            more[i, way.cell, way.periods] += 1
            way = easiest_addition(floor, more, i, k, tried)
        fits_elsewhere = rules and not easiest_addition(floor, more, i, k, liking).forbidden_by
        is_pinned = held.any() and (fits_elsewhere or self._is_eased_without_pins(i, k))
        return _Cause(
            cells=tuple(pick(floor.cells, short > 0)) or (floor.cells[way.cell],),
            pinned=parts if is_pinned else (),
            rules=("fixed",) if problem.prices.is_fixed[i] else rules,
        )

    def _held(self, i: int, k: int) -> tuple[Bools, tuple[str, ...]]:
        """The cells in which pinned work alone is too much for a type, and whose work that is."""
        problem, routes = self._problem, self._all.routes
        part = routes.part[routes.route]
        stops = (routes.machine == i) & (routes.period[routes.route] == k)
        stops &= routes.cell == problem.pinned[part, k]
        hours = problem.routings.hours[routes.way[stops]] * routes.pieces[routes.route[stops]]
        most = problem.most_hours(self._routed.placed)[i, :-1, k]
        held = np.bincount(routes.cell[stops], hours, problem.outside) > most * (1 + ROUNDING)
        owners = np.unique(problem.owners.of[part[stops][held[routes.cell[stops]]]])
        return held, tuple(problem.owners.names[p] for p in owners)

    def _is_eased_without_pins(self, i: int, k: int) -> bool:
        return bool(self._without_pins[i, :, k].sum() < self.hours[i, :, k].sum() * (1 - 1e-6))

    @cached_property
    def _without_pins(self) -> Floats:
        pinned = np.full_like(self._problem.pinned, NOWHERE)
        return self._with_all_routed(dataclasses.replace(self._problem, pinned=pinned)).overload

    def _with_all_routed(self, problem: FlowProblem) -> RoutedPlan:
        router, copies = Router(problem), self._routed.copies
        tables = [
            overloading_routes(router, copies, k, self._watch) for k in self._periods.tolist()
        ]
        return RoutedPlan(self._routed.placed, RouteTable.joined(tables))


def sure_shortages(problem: FlowProblem) -> Iterator[Notice]:
    """Work that has no other way, and is beyond the most copies that a type can have."""
    shared = np.where(problem.shared_for_sale[:, None], limits.COPIES, problem.shared_copies)
    short = problem.sure_shortage(np.vstack([problem.floor.most, shared]))

    def in_words(i: int) -> str:
        lack = _lack(problem, i, short[i].sum(), np.flatnonzero(short[i]).tolist(), ())
        return f"{lack} {_forbidden(problem, (_fleet_rule(problem, i),))}"

    return notices("shortage", short.any(axis=1), in_words)


def _fleet_rule(problem: FlowProblem, i: int) -> str:
    if problem.prices.is_fixed[i]:
        return "fixed"
    return "available" if np.isnan(problem.prices.purchase[i]) else "shared"


def _lack(
    problem: FlowProblem, i: int, hours: float, periods: list[int], cells: tuple[str, ...]
) -> str:
    where = f" in cell {listed(cells)}" if cells else ""
    return (
        f"Demand is not met: {quoted(problem.machines[i])} is {amount(hours)} hours short{where}, "
        f"in period {listed(problem.floor.periods[k] for k in periods)}."
    )


def _forbidden(problem: FlowProblem, rules: tuple[str, ...]) -> str:
    words = _WORDS | {limit.name: limit.no_more for limit in problem.floor.limits}
    reasons = ", and ".join(words[rule] for rule in rules)
    return f"The copies that it lacks cannot be added, as {reasons}."
