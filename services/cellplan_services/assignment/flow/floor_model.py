"""The placement and its rules as an integer program, to which a model adds the work.

Rows go by tuples that name them.
"""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.model.highs import Program, solve
from cellplan_services.assignment.model.limit import Limit
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_Terms = Iterable[tuple[Hashable, float]]


def _indices(shape: tuple[int, ...]) -> list[Any]:
    return list(np.ndindex(shape))


class FloorModel:
    """The first columns are the copies, in the order of a placement."""

    def __init__(self, problem: FlowProblem) -> None:
        self._problem = problem
        self._columns: list[tuple[float, float, bool]] = []  # cost, upper bound, whole
        self._entries: list[tuple[int, int, float]] = []
        self._row: dict[Hashable, int] = {}
        self._limits: dict[Hashable, tuple[float, float]] = {}  # A row is otherwise equal to 0.
        floor, types = problem.floor, len(problem.floor.machines)
        self._offset = float((problem.prices.upkeep[types:] * problem.shared_copies).sum())
        self._most = np.minimum(floor.most, self._enough()[:, None])
        self._copies = np.array(
            [self._column(0, [], self._most[i, k], whole=True) for i, _, k in _indices(floor.shape)]
        ).reshape(floor.shape)
        self._is_there: dict[tuple[int, int, int], int] = {}
        self._add_floor()

    def _solve(
        self, unit: float, start: Ints | None, options: dict[str, float], watch: Watch
    ) -> tuple[Ints | None, float]:
        """The best placement found, and a bound. HiGHS counts the costs in `unit`s."""
        cost, upper, whole = np.array(self._columns).T
        rows, columns, values = zip(*self._entries, strict=True)
        lower, higher = np.array([self._limits.get(name, (0, 0)) for name in self._row], float).T
        program = Program(
            offset=self._offset / unit,
            cost=cost / unit,
            upper=upper,
            matrix=csc_array((values, (rows, columns)), (len(self._row), len(cost)), float),
            row_lower=lower,
            row_upper=higher,
            whole=whole.astype(bool),
        )
        first = None if start is None else start.ravel().astype(float)
        solved = solve(program, watch, seconds=watch.seconds_left(), start=first, options=options)
        if solved.values is None:
            return None, -math.inf
        placed = np.rint(solved.values[self._copies]).astype(np.int64)
        return placed if self._problem.floor.allows(placed) else None, solved.bound * unit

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

    def _row_of(self, limit: Limit, j: int, k: int) -> Hashable:
        """The row of a limit that a cell counts in, in a period."""
        at = (j, k)[2 - limit.bound.ndim :]
        return self._at_most(("limit", limit.name, *at), limit.bound.item(at))

    def _add_floor(self) -> None:
        problem, floor, prices = self._problem, self._problem.floor, self._problem.prices
        on_copies, on_changes = floor.copy_limits, floor.change_limits
        for i, j, k in _indices(floor.shape):
            copies = self._copies[i, j, k]
            self._limits["stays", i, j, k] = floor.stays[i, j], math.inf
            self._limits["change", i, j, k] = (0, 0) if k else (floor.today[i, j],) * 2
            terms = [(("stays", i, j, k), 1), (("change", i, j, k), 1), (("total", i, k), 1)]
            later = [(("change", i, j, k + 1), -1)] if k + 1 < problem.periods else []
            held = [(self._row_of(n, j, k), n.weight[i, k]) for n in on_copies]
            self._put(copies, [*terms, *later, *held])
            lost = [(self._row_of(n, j, k), n.loss[i, k]) for n in on_changes]
            gained = [(self._row_of(n, j, k), n.gain[i, k]) for n in on_changes]
            for sign, spent in (1, lost), (-1, gained):
                self._column(floor.relocation_cost[i, k], [(("change", i, j, k), sign), *spent])
        for i, price in enumerate(prices.purchase[: len(self._most)]):
            fleets = [
                self._at_most(("fleet", i, k), prices.on_hand[i, k]) for k in range(problem.periods)
            ]
            self._column(np.nan_to_num(price), [(fleet, -1) for fleet in fleets], whole=True)
            for k, fleet in enumerate(fleets):
                total = [(("total", i, k), -1), (fleet, 1)]
                self._column(prices.upkeep[i, k], total, self._most[i, k], whole=True)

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
