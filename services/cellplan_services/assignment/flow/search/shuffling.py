"""Anneals where each copy stands, while it keeps the work that it has.

With the trips between the copies fixed, a from-to matrix prices a move in a few operations. The
routes stay possible, so rerouting afterwards can only gain. Where every type has one copy and no
alternative, this is the whole problem.
"""

import math
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import (
    Floats1D,
    Floats2D,
    Floats3D,
    Ints1D,
    Ints2D,
    Ints3D,
)
from cellplan_services.assignment.flow.search.ledger import Ledger, put
from cellplan_services.kernels import Dice, below, called, inlined, kernel, other_than, uniform


class Shuffle(NamedTuple):
    """A unit is one copy, followed through the periods. When off the floor it is outside."""

    dice: Dice
    machine: Ints1D  # by unit
    cell: Ints2D  # period x unit
    fares: Floats3D  # period x from unit x to unit: money for each unit of distance
    fares_in: Floats3D  # the same, transposed
    distance: Floats2D  # from cell x to cell
    cost_at: Floats3D  # period x cell x unit: its trips, if it stood there
    members: Ints3D  # period x cell x n: the units in the cell
    size: Ints2D  # period x cell: their number
    moving: Ints2D  # n x (period, unit, cell): the proposal
    score: Floats1D  # money and excess (see `put`): now, and then at best
    best: Ints2D  # `cell` at best
    most_saved: float  # in relocation, by a unit that moves in one period
    work: Ints1D  # one number


@kernel
def shuffle(s: Shuffle, ledger: Ledger, heat: float, until: int) -> None:
    """Make proposals until the count of work is `until`."""
    while s.work[0] < until:
        count, rise = _propose(s, ledger)
        s.work[0] += 25 + 6 * count
        least = -np.inf if s.score[1] > 1e-9 else rise - count * s.most_saved
        if count == 0 or least > 20 * heat:
            continue
        allowed = -heat * math.log(uniform(s.dice))
        if least > allowed:
            continue
        money, excess = _book(s, ledger, count, 1)
        if excess < -1e-9 or (excess <= 1e-9 and rise + money < allowed):
            _accept(s, count, rise + money, excess)
        else:
            _book(s, ledger, count, -1)


@inlined
def _propose(s: Shuffle, ledger: Ledger) -> tuple[int, float]:
    """Write a proposal. Gives its length, and the rise in the cost of trips."""
    (periods, units), outside = s.cell.shape, len(s.distance) - 1
    k, unit = below(s.dice, periods), below(s.dice, units)
    home = s.cell[k, unit]
    if home == outside:
        return 0, 0.0
    cell, first, end = other_than(s.dice, outside, home), k, k + 1
    if periods > 1:
        first, end = _some_periods(s, k, unit)
    draw, size = uniform(s.dice), s.size[k, cell]
    has_room = ledger.used[k, cell] + ledger.space[k, s.machine[unit]] <= ledger.max_space[k, cell]
    if draw * (size + s.size[k, home]) ** 2 < 1:
        return _exchange_cells(s, home, cell, first, end)
    count, rise = 0, 0.0
    if size == 0 or (has_room and draw > 0.4):
        for k in range(first, end):
            if s.cell[k, unit] != outside and s.cell[k, unit] != cell:
                rise += s.cost_at[k, cell, unit] - s.cost_at[k, s.cell[k, unit], unit]
                count = _add(s, count, k, unit, cell)
        return count, rise
    other = s.members[k, cell, below(s.dice, size) if size > 1 else 0]
    for k in range(first, end):
        a, b = s.cell[k, unit], s.cell[k, other]
        if a != b and a != outside and b != outside:
            rise += s.cost_at[k, b, unit] - s.cost_at[k, a, unit]
            rise += s.cost_at[k, a, other] - s.cost_at[k, b, other]
            between = s.fares[k, unit, other] + s.fares_in[k, unit, other]
            rise += between * (s.distance[a, b] + s.distance[b, a])
            count = _add(s, _add(s, count, k, unit, b), k, other, a)
    return count, rise


@inlined
def _some_periods(s: Shuffle, k: int, unit: int) -> tuple[int, int]:
    """A run around k: all periods, those in which the unit stands still, or any."""
    periods, draw = len(s.cell), uniform(s.dice)
    if draw < 0.2:
        return 0, periods
    first, end = k, k + 1
    if draw < 0.5:
        while first > 0 and s.cell[first - 1, unit] == s.cell[k, unit]:
            first -= 1
        while end < periods and s.cell[end, unit] == s.cell[k, unit]:
            end += 1
    elif draw < 0.8:
        first, end = below(s.dice, k + 1), k + 1 + below(s.dice, periods - k)
    return first, end


@inlined
def _exchange_cells(s: Shuffle, a: int, b: int, first: int, end: int) -> tuple[int, float]:
    """Two cells trade all their units."""
    count, rise, there_and_back = 0, 0.0, s.distance[a, b] + s.distance[b, a]
    for k in range(first, end):
        start = count
        for source, target in ((a, b), (b, a)):
            for unit in s.members[k, source, : s.size[k, source]]:
                rise += s.cost_at[k, target, unit] - s.cost_at[k, source, unit]
                for _, other, goes_to in s.moving[start:count]:
                    between = s.fares[k, unit, other] + s.fares_in[k, unit, other]
                    rise += between * (-there_and_back if goes_to == target else there_and_back)
                s.work[0] += count - start
                count = _add(s, count, k, unit, target)
    return count, rise


@inlined
def _add(s: Shuffle, count: int, k: int, unit: int, cell: int) -> int:
    s.moving[count, 0], s.moving[count, 1], s.moving[count, 2] = k, unit, cell
    return count + 1


@called
def _book(s: Shuffle, ledger: Ledger, count: int, sign: int) -> tuple[float, float]:
    """Enter the proposal in the ledger, or with a sign of -1 take it out."""
    money, excess = 0.0, 0.0
    for k, unit, cell in s.moving[:count]:
        for j, copies in ((s.cell[k, unit], -sign), (cell, sign)):
            more, further = put(ledger, k, s.machine[unit], j, copies)
            money, excess = money + more, excess + further
    s.work[0] += 14 * count
    return money, excess


@inlined
def _accept(s: Shuffle, count: int, money: float, excess: float) -> None:
    units, outside = s.cell.shape[1], len(s.distance) - 1
    for k, unit, cell in s.moving[:count]:
        home, s.cell[k, unit] = s.cell[k, unit], cell
        s.size[k, home] -= 1
        for n in range(s.size[k, home]):
            if s.members[k, home, n] == unit:
                s.members[k, home, n] = s.members[k, home, s.size[k, home]]
        s.members[k, cell, s.size[k, cell]] = unit
        s.size[k, cell] += 1
        sent, received = s.fares[k, unit], s.fares_in[k, unit]
        for j in range(outside):
            from_it = s.distance[cell, j] - s.distance[home, j]
            to_it = s.distance[j, cell] - s.distance[j, home]
            if from_it or to_it:
                costs = s.cost_at[k, j]
                for other in range(units):
                    costs[other] += sent[other] * from_it + received[other] * to_it
                s.work[0] += 5 + units // 6
    s.score[0] += money
    s.score[1] += excess
    if s.score[1] < s.score[3] - 1e-9 or s.score[0] < s.score[2]:
        s.score[2], s.score[3] = s.score[0], s.score[1]
        for k in range(len(s.cell)):
            for unit in range(units):
                s.best[k, unit] = s.cell[k, unit]
