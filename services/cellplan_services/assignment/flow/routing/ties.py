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


class _Way(NamedTuple):
    """A route of one part, in whichever period."""

    example: int  # a row of the table that takes it
    length: float  # trips x distance, a piece
    money: float  # a piece, apart from carrying
    stops: tuple[int, ...]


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
        self._machine, self._hours = (
            problem.routings.machine.tolist(),
            problem.routings.hours.tolist(),
        )
        self._overtime_cost = problem.prices.overtime.tolist()
        self._load_limit = problem.load_limit.tolist()
        self._max_overtime = problem.prices.max_overtime.tolist()
        costs, stops, first = table.costs_a_piece(copies), table.stops.tolist(), table.first_stop
        lengths = (table.lengths * problem.trips_a_piece[table.part]).tolist()
        money = (costs["running"] + costs["subcontract"]).tolist()
        self.lots: dict[int, dict[int, dict[_Way, float]]] = defaultdict(dict)
        """By part and period: the pieces on each of its ways."""
        ways: dict[tuple[int, tuple[int, ...]], _Way] = {}
        for n in watch.checking(np.argsort(table.period, kind="stable").tolist()):
            p, route = int(table.part[n]), tuple(stops[first[n] : first[n + 1]])
            way = ways.setdefault((p, route), _Way(n, lengths[n], money[n], route))
            lot = self.lots[p].setdefault(int(table.period[n]), {})
            lot[way] = lot.get(way, 0) + float(table.pieces[n])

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
                for (i, j), hours in self._shift(lots[k], way).items():
                    self._loads[i][j][k] += hours
                made, demand = sum(lots[k].values()), float(self._problem.demand[p, k])
                lots[k], changed = {way: demand if math.isclose(made, demand) else made}, True
        return changed

    def _free_ways(self, p: int, k: int, ways: list[_Way]) -> list[_Way]:
        """Most are ruled out at a glance: they cost more than the lot does with its overtime."""
        lot, fare = self.lots[p][k], float(self._problem.transfer_cost[k])
        dearest = max(fare * old.length + old.money + self._overtime_on(old, k) for old in lot)
        hopeful = (way for way in ways if fare * way.length + way.money <= dearest * (1 + 1e-6))
        return [way for way in hopeful if self._is_free(p, k, way)]

    def _overtime_on(self, way: _Way, k: int) -> float:
        """Money a piece: the most overtime that leaving the way could save."""
        money = 0.0
        for stop in way.stops:
            i, j = self._machine[stop >> CELL_BITS], stop & CELL_MASK
            if self._loads[i][j][k] > self._regular[i][j][k] * (1 + _ROUNDING):
                money += self._overtime_cost[i] * self._hours[stop >> CELL_BITS]
        return money

    def _is_free(self, p: int, k: int, way: _Way) -> bool:
        """Whether all of the part could go this way, with no more cost or hours over."""
        lot = self.lots[p][k]
        if len(lot) == 1 and way in lot:
            return True
        if not self._is_possible(p, k, way):
            return False
        fare = float(self._problem.transfer_cost[k])
        before = sum(pieces * (fare * old.length + old.money) for old, pieces in lot.items())
        after = sum(lot.values()) * (fare * way.length + way.money)
        for (i, j), hours in self._shift(lot, way).items():
            regular, load = self._regular[i][j][k], self._loads[i][j][k]
            most = regular * (1 + self._max_overtime[i])
            if load + hours > max(most * self._load_limit[i][k], load) * (1 + _ROUNDING):
                return False
            before += self._overtime_cost[i] * (min(max(load, regular), most) - regular)
            after += self._overtime_cost[i] * (min(max(load + hours, regular), most) - regular)
        return after <= before or math.isclose(after, before, rel_tol=_ROUNDING)

    def _is_possible(self, p: int, k: int, way: _Way) -> bool:
        """Its machines are there. A pinned part keeps to the period's own ways, which obey it."""
        if self._problem.pinned[p, k] != NOWHERE:
            return way in self.lots[p][k]
        return all(self._copies[self._machine[s >> CELL_BITS]][s & CELL_MASK][k] for s in way.stops)

    def _shift(self, lot: dict[_Way, float], way: _Way) -> dict[tuple[int, int], float]:
        """The change in hours by machine and cell, if all of a lot went this way."""
        shift: dict[tuple[int, int], float] = defaultdict(float)
        for route, pieces in (*((old, -n) for old, n in lot.items()), (way, sum(lot.values()))):
            for stop in route.stops:
                hours = pieces * self._hours[stop >> CELL_BITS]
                shift[self._machine[stop >> CELL_BITS], stop & CELL_MASK] += hours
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
