"""The whole flow model as one integer program.

Each lot (a part in a period) flows as a share through its operations and the cells. Rows go by
tuples that name them.
"""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.model.highs import Program
from cellplan_services.shop.balance import NOWHERE

_Terms = Iterable[tuple[Hashable, float]]


def whole_model(problem: FlowProblem) -> tuple[Program, float]:
    """With the money that its costs are counted in."""
    return _Model(problem).program()


def _indices(shape: tuple[int, ...]) -> list[Any]:
    return list(np.ndindex(shape))


class _Model:
    """The first columns are the copies, in the order of a placement."""

    def __init__(self, problem: FlowProblem) -> None:
        self._problem = problem
        self._columns: list[tuple[float, float, bool]] = []  # cost, upper bound, whole
        self._entries: list[tuple[int, int, float]] = []
        self._row: dict[Hashable, int] = {}
        self._limits: dict[Hashable, tuple[float, float]] = {}  # A row is otherwise equal to 0.
        floor = problem.floor
        self._most = np.minimum(floor.most, self._enough()[:, None])
        self._copies = np.array(
            [self._column(0, [], self._most[i, k], whole=True) for i, _, k in _indices(floor.shape)]
        ).reshape(floor.shape)
        self._is_there: dict[tuple[int, int, int], int] = {}
        self._add_floor()
        self._add_hours()
        for p, k in np.argwhere(problem.demand > 0).tolist():
            self._add_lot(p, k)

    def program(self) -> tuple[Program, float]:
        problem = self._problem
        cost, upper, whole = np.array(self._columns).T
        rows, columns, values = zip(*self._entries, strict=True)
        lower, higher = np.array([self._limits.get(name, (0, 0)) for name in self._row], float).T
        unit = problem.money_scale / 100
        return Program(
            offset=float((problem.prices.upkeep[len(self._most) :] * problem.shared_copies).sum())
            / unit,
            cost=cost / unit,
            upper=upper,
            matrix=csc_array((values, (rows, columns)), (len(self._row), len(cost)), float),
            row_lower=lower,
            row_upper=higher,
            whole=whole.astype(bool),
        ), unit

    def _enough(self) -> Ints:
        """By machine: more copies than this could do nothing, even if they took all they can."""
        problem = self._problem
        hours = problem.hours_by_machine(problem.routings.hours)
        today, copies = problem.floor.today, np.ceil(ratio(hours, problem.fleet.hours_a_copy))
        # Each cell may want that many at some time, and keep them.
        enough: Ints = (copies[: len(today)].max(axis=1) + 1) * problem.outside + today.sum(axis=1)
        return enough

    def _column(
        self, cost: float, terms: _Terms, upper: float = math.inf, whole: bool = False
    ) -> int:
        self._columns.append((cost, upper, whole))
        self._put(len(self._columns) - 1, terms)
        return len(self._columns) - 1

    def _put(self, column: int, terms: _Terms) -> None:
        for name, value in terms:
            self._entries.append((self._row.setdefault(name, len(self._row)), column, value))

    def _at_most(self, name: Hashable, limit: float = 0) -> Hashable:
        self._limits[name] = -math.inf, limit
        return name

    def _add_floor(self) -> None:
        problem, floor, prices = self._problem, self._problem.floor, self._problem.prices
        for i, j, k in _indices(floor.shape):
            copies = self._copies[i, j, k]
            self._limits["stays", i, j, k] = floor.stays[i, j], math.inf
            self._limits["change", i, j, k] = (0, 0) if k else (floor.today[i, j],) * 2
            space = self._at_most(("space", j, k), floor.max_space[j, k])
            terms = [(("stays", i, j, k), 1), (("change", i, j, k), 1), (("total", i, k), 1)]
            later = [(("change", i, j, k + 1), -1)] if k + 1 < problem.periods else []
            self._put(copies, [*terms, *later, (space, floor.space[i, k])])
            budget = self._at_most(("budget", k), floor.max_changes[k])
            for sign in (1, -1):
                self._column(
                    floor.relocation_cost[i, k], [(("change", i, j, k), sign), (budget, 1)]
                )
        for i, price in enumerate(prices.purchase[: len(self._most)]):
            fleets = [
                self._at_most(("fleet", i, k), prices.on_hand[i, k]) for k in range(problem.periods)
            ]
            self._column(np.nan_to_num(price), [(fleet, -1) for fleet in fleets], whole=True)
            for k, fleet in enumerate(fleets):
                total = [(("total", i, k), -1), (fleet, 1)]
                self._column(prices.upkeep[i, k], total, self._most[i, k], whole=True)

    def _add_hours(self) -> None:
        """A row of hours is counted in copies."""
        problem, prices = self._problem, self._problem.prices
        for i, k in np.argwhere(problem.fleet.hours_a_copy > 0).tolist():
            cost, share = (
                prices.overtime[i] * problem.fleet.hours_a_copy[i, k],
                prices.max_overtime[i],
            )
            if i >= len(self._most):
                copies = problem.shared_copies[i - len(self._most), k]
                hours = self._at_most(("hours", i, problem.outside, k), copies)
                self._column(cost, [(hours, -1)], share * copies)
                continue
            for j in range(problem.outside):
                hours, overtime = (self._at_most((name, i, j, k)) for name in ("hours", "overtime"))
                self._put(self._copies[i, j, k], [(hours, -1), (overtime, -share)])
                self._column(cost, [(hours, -1), (overtime, 1)])

    def _add_lot(self, p: int, k: int) -> None:
        """A row ("at", p, k, operation, cell) holds the share that is there after the operation."""
        problem, routings, outside = self._problem, self._problem.routings, self._problem.outside
        pieces, first, end = problem.demand[p, k], *routings.first_operation[p : p + 2]
        fare = pieces * problem.trips_a_piece[p] * problem.transfer_cost[k]
        self._limits["at", p, k, first - 1, outside] = -1, -1
        if np.isfinite(problem.subcontract_cost[p]):
            self._column(
                pieces * problem.subcontract_cost[p], [(("at", p, k, first - 1, outside), -1)]
            )
        places = {outside}
        for o in range(first, end):
            ways, reached = range(*routings.first_way[o : o + 2]), set()
            for way in ways:
                i, hours = routings.machine[way], pieces * routings.hours[way]
                is_shared = i >= len(self._most)
                if is_shared and not problem.shared_copies[i - len(self._most), k]:
                    continue
                for j in sorted(places) if is_shared else range(outside):
                    source = ("at", p, k, o - 1, j) if is_shared else ("to", p, k, o, j)
                    place = i, outside if is_shared else j, k
                    terms = [
                        (source, -1.0),
                        (("hours", *place), hours / problem.fleet.hours_a_copy[i, k]),
                    ]
                    terms += [(("at", p, k, o, j), 1)] if o + 1 < end else []
                    share = self._column(hours * problem.prices.hourly[i], terms)
                    if not is_shared:  # The hours imply it, but this makes the bound far tighter.
                        self._put(share, [(self._at_most(("there", p, o, *place)), 1)])
                        self._put(self._copies[place], [(("there", p, o, *place), -1)])
                    self._heed_pin(share, p, k, o, place[1])
                    reached.add(j)
            for a in sorted(places):
                for b in range(outside):
                    terms = [(("at", p, k, o - 1, a), -1), (("to", p, k, o, b), 1)]
                    self._column(fare * problem.distance[a, b], terms)
            places = reached

    def _heed_pin(self, share: int, p: int, k: int, o: int, j: int) -> None:
        """No share of an operation is done elsewhere, if the pinned cell has a machine for it."""
        routings, home = self._problem.routings, int(self._problem.pinned[p, k])
        for i in routings.machine[slice(*routings.first_way[o : o + 2])].tolist():
            if home in (NOWHERE, j) or i >= len(self._most):
                continue
            if (at := (i, home, k)) not in self._is_there:
                any_copy = self._at_most(("any", *at))
                self._put(self._copies[at], [(any_copy, 1)])
                self._is_there[at] = self._column(0, [(any_copy, -self._most[i, k])], 1, whole=True)
            pin = self._at_most(("pin", share, i), 1)
            self._put(share, [(pin, 1)])
            self._put(self._is_there[at], [(pin, 1)])
