"""Among equally cheap routes, gives a part one route, and the same one from period to period."""

import dataclasses
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.routing.paths import CELL_BITS, CELL_MASK
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_ROUNDING = 1e-10
_MOST_SWEEPS = 3


@dataclasses.dataclass(frozen=True, slots=True, eq=False)
class _Way:
    """A route of one part, in whichever period. There is one object for each."""

    example: int  # a row of the table that takes it
    length: float  # trips x distance, a piece
    money: float  # a piece, apart from carrying
    stops: tuple[tuple[tuple[int, int], float], ...]  # machine and cell, and hours a piece


class _Swap(NamedTuple):
    """All of a lot going one way. It holds for as long as the lot is as it is."""

    before: float  # money, apart from overtime
    after: float
    shift: dict[tuple[int, int], float]  # hours, by machine and cell


def steadied(table: RouteTable, copies: Ints, watch: Watch) -> RouteTable:
    """The same cost and no more hours over. It is sorted by period, by part, and largest first."""
    if not len(table):
        return table
    ties = _Ties(table, copies, watch)
    # Where waiting has a price, no shift of load is free.
    for _ in range(0 if table.problem.lots.are_priced else _MOST_SWEEPS):
        if not sum(map(ties.settle, watch.checking(ties.lots))) or watch.seconds_left() <= 0:
            break
    rows = sorted(
        (k, p, -pieces, way.example)
        for p, periods in watch.checking(ties.lots.items())
        for k, lot in periods.items()
        for way, pieces in lot.items()
    )
    period, _, pieces, example = map(np.array, zip(*rows, strict=True))
    return dataclasses.replace(table.take(example, -pieces), period=period)


class _Ties:
    def __init__(self, table: RouteTable, copies: Ints, watch: Watch) -> None:
        problem = self._problem = table.problem
        # Plain lists, as they are read one entry at a time. Places go by machine, cell, period.
        regular = copies * problem.fleet.hours_a_copy[:, None]
        self._regular, self._loads = regular.tolist(), table.loads(copies).tolist()
        self._copies = copies.tolist()
        machine, hours = problem.routings.machine.tolist(), problem.routings.hours.tolist()
        self._fares, self._pinned = problem.transfer_cost.tolist(), problem.pinned.tolist()
        self._swaps: dict[tuple[int, int], dict[_Way, _Swap | None]] = defaultdict(dict)
        self._overtime_cost = problem.prices.overtime.tolist()
        self._load_limit = problem.load_limit.tolist()
        self._max_overtime = problem.prices.max_overtime.tolist()
        costs, stops, first = (
            table.costs_a_piece(copies),
            table.stops.tolist(),
            table.first_stop.tolist(),
        )
        lengths = (table.lengths * problem.trips_a_piece[table.part]).tolist()
        money = (costs["running"] + costs["subcontract"]).tolist()
        self.lots: dict[int, dict[int, dict[_Way, float]]] = defaultdict(dict)
        """By part and period: the pieces on each of its ways."""
        ways: dict[tuple[int, tuple[int, ...]], _Way] = {}
        rows = list(
            zip(*(c.tolist() for c in (table.part, table.period, table.pieces)), strict=True)
        )
        for n in watch.checking(np.argsort(table.period, kind="stable").tolist()):
            (p, k, pieces), route = rows[n], tuple(stops[first[n] : first[n + 1]])
            if not (way := ways.get((p, route))):
                steps = (
                    ((machine[s >> CELL_BITS], s & CELL_MASK), hours[s >> CELL_BITS]) for s in route
                )
                way = ways[p, route] = _Way(n, lengths[n], money[n], tuple(steps))
            lot = self.lots[p].setdefault(k, {})
            lot[way] = lot.get(way, 0) + pieces

    def settle(self, p: int) -> bool:
        """Try each of the part's ways for all periods at once, and then for single ones."""
        lots = self.lots[p]
        ways = list(dict.fromkeys(way for lot in lots.values() for way in lot))
        if len(ways) == 1:
            return False
        free = {k: self._free_ways(p, k, ways) for k in lots}
        changed = False
        for k, way in zip(lots, _fewest_changes(lots, free), strict=True):
            if way and list(lots[k]) != [way]:
                for (i, j), hours in _shift(lots[k], way).items():
                    self._loads[i][j][k] += hours
                made, demand = sum(lots[k].values()), float(self._problem.demand[p, k])
                lots[k], changed = {way: demand if math.isclose(made, demand) else made}, True
                self._swaps[p, k].clear()
        return changed

    def _free_ways(self, p: int, k: int, ways: list[_Way]) -> list[_Way]:
        """Those that all of the part could go, with no more cost or hours over.

        Most are ruled out at a glance: they cost more than the lot does with its overtime.
        """
        lot, fare, swaps = self.lots[p][k], self._fares[k], self._swaps[p, k]
        dearest = max([fare * old.length + old.money + self._overtime_on(old, k) for old in lot])
        most, free = dearest * (1 + 1e-6), []
        for way in ways:
            if not fare * way.length + way.money <= most:
                continue
            if len(lot) == 1 and way in lot:
                free.append(way)
                continue
            if way not in swaps:
                swaps[way] = self._swap(p, k, way)
            if (swap := swaps[way]) and self._is_free(swap, k):
                free.append(way)
        return free

    def _overtime_on(self, way: _Way, k: int) -> float:
        """Money a piece: the most overtime that leaving the way could save."""
        money, loads, regular = 0.0, self._loads, self._regular
        for (i, j), hours in way.stops:
            if loads[i][j][k] > regular[i][j][k] * (1 + _ROUNDING):
                money += self._overtime_cost[i] * hours
        return money

    def _swap(self, p: int, k: int, way: _Way) -> _Swap | None:
        """None if a machine is not there. A pinned part keeps to the period's own ways."""
        lot, fare = self.lots[p][k], self._fares[k]
        if self._pinned[p][k] != NOWHERE:
            if way not in lot:
                return None
        elif not all(self._copies[i][j][k] for (i, j), _ in way.stops):
            return None
        before = sum([pieces * (fare * old.length + old.money) for old, pieces in lot.items()])
        return _Swap(before, sum(lot.values()) * (fare * way.length + way.money), _shift(lot, way))

    def _is_free(self, swap: _Swap, k: int) -> bool:
        before, after, shift = swap
        for (i, j), hours in shift.items():
            regular, load = self._regular[i][j][k], self._loads[i][j][k]
            most, then = regular * (1 + self._max_overtime[i]), load + hours
            if hours > 0 and then > max(most * self._load_limit[i][k], load) * (1 + _ROUNDING):
                return False
            if load > regular or then > regular:
                before += self._overtime_cost[i] * (min(max(load, regular), most) - regular)
                after += self._overtime_cost[i] * (min(max(then, regular), most) - regular)
        return after <= before or math.isclose(after, before, rel_tol=_ROUNDING)


def _shift(lot: dict[_Way, float], way: _Way) -> dict[tuple[int, int], float]:
    """The change in hours by machine and cell, if all of a lot went this way."""
    shift: dict[tuple[int, int], float] = defaultdict(float)
    for route, pieces in (*[(old, -n) for old, n in lot.items()], (way, sum(lot.values()))):
        for place, hours in route.stops:
            shift[place] += pieces * hours
    return shift


def _fewest_changes(
    lots: dict[int, dict[_Way, float]], free: dict[int, list[_Way]]
) -> list[_Way | None]:
    """By period: one of its free ways, or None where it has none and stays split."""
    best: dict[_Way, tuple[float, list[_Way | None]]] = {}  # by last way: its changes, and the ways
    for k, lot in lots.items():
        choices = free[k] or [max(lot, key=lot.__getitem__)]
        earlier, best = best, {}
        for way in choices:
            options = [(n + (last != way), ways) for last, (n, ways) in earlier.items()]
            changes, ways = min(options or [(0, [])], key=lambda option: option[0])
            best[way] = changes + 1e-3 * (way not in lot), [*ways, way if free[k] else None]
    return min(best.values(), key=lambda option: option[0])[1]
