"""The cheapest routes of one period, by HiGHS.

The linear program has a column for each whole route. It starts with those of our own simplex
method, and gains any that is cheaper at its dual prices. When there is none, its routes are proven
the cheapest.
"""

from enum import Enum, auto
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array

from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.flow.routing.paths import cheapest_routes
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.watch import Watch

_TOLERANCE = 1e-9
_MOST_ROUNDS = 200  # A guard against rounding, which can offer the same route for ever.
_MANY_PARTS = 4_000  # Then one run is long enough to be worth a check at each of its steps.
# Hours that are short go to a machine that stands on the floor, before one that does not.
_ABSENT = 1e3


class _Aim(Enum):
    """What is made least, in this order."""

    LACK = auto()
    OVER = auto()  # hours past the load limit
    MONEY = auto()


def exact_routes(router: Router, copies: Ints, k: int, watch: Watch) -> RouteTable:
    """The routes that make the most, pass the load limit least, and then cost least.

    `copies` has the shared machines. A piece that lacks any operation is not made, and so it has no
    route.
    """
    return _routes(router, copies, k, watch, may_overload=False)


def overloading_routes(router: Router, copies: Ints, k: int, watch: Watch) -> RouteTable:
    """Routes for all of the demand, with the fewest hours beyond those that the machines have."""
    return _routes(router, copies, k, watch, may_overload=True)


def _routes(
    router: Router, copies: Ints, k: int, watch: Watch, *, may_overload: bool
) -> RouteTable:
    short, over, _ = router.solve(copies, k)
    found = router.rationed(copies, k) if short and not may_overload else router.table(k)
    watch.check()
    if not router.problem.demand[:, k].any():
        return found
    program = _Program(router, copies, k, watch, may_overload)
    program.add(found)
    is_limited = router.problem.max_load < 1
    lack = program.optimise(_Aim.LACK) if short else 0
    for slack in (1, 1 + 1e-9, 1 + 1e-7) if lack or over else (1,):  # Rounding may need a little.
        program.limit(_Aim.LACK, lack * slack)
        program.limit(_Aim.OVER, np.inf)
        least = program.optimise(_Aim.OVER) if is_limited and (short or over) else 0
        program.limit(_Aim.OVER, least * slack)
        program.optimise(_Aim.MONEY)
        if (best := program.routes()) is not None:
            return best
    return found


class _Program:
    """Rows: each part's demand, each type's hours in each cell, and the sums of two aims.
    Columns: the segments of each row of hours, what is lacking, and then each route's share.

    What is lacking is either hours for each row of hours, or an unmade share of each part.
    """

    def __init__(
        self, router: Router, copies: Ints, k: int, watch: Watch, may_overload: bool
    ) -> None:
        problem = router.problem
        self._router, self._copies, self._k, self._watch = router, copies, k, watch
        self._demand, self._may_overload = problem.demand[:, k], may_overload
        self._tables: list[RouteTable] = []
        # HiGHS's tolerances are absolute, so hours are in copies and money is in typical lots.
        self._hours = float(problem.fleet.hours_a_copy[:, k].mean())
        self._money = problem.money_scale / 100
        free, place, width, price, is_over = self._segments()
        places, parts = len(free), len(self._demand)
        if may_overload:
            eased, weights = parts + np.arange(places), np.where(free > 0, 1, _ABSENT)
        else:
            eased, weights = np.arange(parts), self._demand * problem.work_a_piece / self._hours
        self._lacking = slice(len(place), len(place) + len(eased))
        self._sum_row = {_Aim.LACK: parts + places, _Aim.OVER: parts + places + 1}
        self._weights = {
            _Aim.LACK: np.r_[0 * width, weights],
            _Aim.OVER: np.r_[is_over, 0 * weights],
        }
        self._costs = [price * self._hours, 0.0 * eased]

        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.silent()
        for name in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
            self._highs.setOptionValue(name, _TOLERANCE)
        self._highs.setOptionValue("threads", 1)
        if parts > _MANY_PARTS:
            self._highs.cbSimplexInterrupt += lambda event: event.interrupt(watch.cancelled)
        wanted = (self._demand > 0).astype(float)
        lower = np.concatenate([wanted, np.full(places + 2, -np.inf)])
        upper = np.r_[wanted, free, np.inf, np.inf]
        self._highs.addRows(len(lower), lower, upper, 0, [], [], [])
        over, lack = np.flatnonzero(is_over), np.arange(len(eased))
        self._add_columns(
            width,
            np.r_[-np.ones(len(place)), np.ones(len(over))],
            np.r_[parts + place, np.full(len(over), self._sum_row[_Aim.OVER])],
            np.r_[np.arange(len(place)), over],
        )
        self._add_columns(
            np.full(len(lack), np.inf),
            np.r_[np.full(len(lack), -1.0 if may_overload else 1.0), weights],
            np.r_[eased, np.full(len(lack), self._sum_row[_Aim.LACK])],
            np.r_[lack, lack],
        )

    def _segments(self) -> tuple[Floats, Ints, Floats, Floats, Bools]:
        """Each place's free hours. Then, by further segment: its place, hours, price and kind."""
        problem, copies, k = self._router.problem, self._copies[:, :, self._k], self._k
        curve = self._router.curve
        regular = copies * problem.fleet.hours_a_copy[:, k, None] / self._hours
        ends = regular[:, :, None] * curve.ends[k, :, None]
        i, j, before = np.nonzero(widths := np.diff(ends))
        size = np.minimum(copies[i, j], curve.price.shape[2]) - 1
        price, is_over = curve.price[k, i, size, before + 1], curve.is_over[k, i, before + 1]
        return ends[:, :, 0].ravel(), i * copies.shape[1] + j, widths[i, j, before], price, is_over

    def add(self, table: RouteTable) -> None:
        self._tables.append(table)
        pieces, parts = self._demand[table.part], len(self._demand)
        money = sum(table.costs_a_piece(self._copies).values()) + table.holding_a_piece
        self._costs.append(pieces * money)
        hours = table.hours_a_piece(self._copies) * pieces[table.route] / self._hours
        self._add_columns(
            np.full(len(table), np.inf),
            np.r_[np.ones(len(table)), hours],
            np.r_[table.part, parts + table.machine * self._copies.shape[1] + table.cell],
            np.r_[np.arange(len(table)), table.route],
        )

    def limit(self, aim: _Aim, most: float) -> None:
        self._highs.changeRowBounds(self._sum_row[aim], -np.inf, most)

    def optimise(self, aim: _Aim) -> float:
        """The least that the aim can be."""
        money = float(aim is _Aim.MONEY)
        for _ in range(_MOST_ROUNDS):
            costs = money * np.concatenate(self._costs) / self._money
            if not money:
                costs[: self._lacking.stop] = self._weights[aim]
            self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
            self._highs.run()
            self._watch.check()
            least = float(self._highs.getInfo().objective_function_value)
            if not self._is_solved() or not (cheaper := self._cheaper_routes(money, least)):
                break
            self.add(cheaper)
        return least

    def routes(self) -> RouteTable | None:
        """None if rounding has made it look impossible."""
        if not self._is_solved():
            return None
        table, values = RouteTable.joined(self._tables), self._highs.getSolution().col_value
        share = np.where(np.array(values) > _TOLERANCE, values, 0)
        unmade = 0 if self._may_overload else share[self._lacking]
        share = share[self._lacking.stop :]
        used = np.flatnonzero(share)
        part, whole = table.part[used], np.bincount(table.part, share, len(self._demand)) + unmade
        return table.take(used, self._demand[part] * share[used] / whole[part])

    def _is_solved(self) -> bool:
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _cheaper_routes(self, money: float, least: float) -> RouteTable | None:
        router, k, parts = self._router, self._k, len(self._demand)
        unit = self._money if money else self._hours
        duals = np.array(self._highs.getSolution().row_dual) * unit
        paths = router.lp.paths
        paths.price[:] = -duals[parts:-2].reshape(paths.price.shape) / self._hours
        rows, costs = np.zeros((parts, len(router.lp.entering)), np.int32), np.zeros(parts)
        now = np.ascontiguousarray(self._copies[:, :, k])
        cheapest_routes(router.shop, paths, now, k, float(money), rows, costs)
        gain = np.where(self._demand > 0, duals[:parts] - costs * self._demand, 0) / unit
        part = np.flatnonzero(gain > 10 * _TOLERANCE)
        if gain[part].sum() <= _TOLERANCE * least:
            return None
        return RouteTable.of(router.problem, np.full(len(part), k), part, gain[part], rows[part])

    def _add_columns(self, upper: Floats, values: Floats, rows: Ints, columns: Ints) -> None:
        matrix = csc_array((values, (rows, columns)), (self._highs.getNumRow(), len(upper)))
        zeros, starts = np.zeros(len(upper)), matrix.indptr[:-1].astype(np.int32)
        indices = matrix.indices.astype(np.int32)
        self._highs.addCols(
            len(upper), zeros, zeros, upper, matrix.nnz, starts, indices, matrix.data
        )
