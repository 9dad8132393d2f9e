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
from cellplan_services.assignment.flow.search.placement import Placement, put
from cellplan_services.assignment.model.tally import has_room
from cellplan_services.kernels import Dice, below, called, inlined, kernel, other_than, uniform


class Units(NamedTuple):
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
def relocate(u: Units, placement: Placement, heat: float, until: int) -> None:
    """Make proposals until the count of work is `until`."""
    while u.work[0] < until:
        count, rise = _propose(u, placement)
        u.work[0] += 25 + 6 * count
        least = -np.inf if u.score[1] > 1e-9 else rise - count * u.most_saved
        if count == 0 or least > 20 * heat:
            continue
        allowed = -heat * math.log(uniform(u.dice))
        if least > allowed:
            continue
        money, excess = _make(u, placement, count, 1)
        if excess < -1e-9 or (excess <= 1e-9 and rise + money < allowed):
            _accept(u, count, rise + money, excess)
        else:
            _make(u, placement, count, -1)


@inlined
def _propose(u: Units, placement: Placement) -> tuple[int, float]:
    """Write a proposal. Gives its length, and the rise in the cost of trips."""
    (periods, units), outside = u.cell.shape, len(u.distance) - 1
    k, unit = below(u.dice, periods), below(u.dice, units)
    home = u.cell[k, unit]
    if home == outside:
        return 0, 0.0
    cell, first, end = other_than(u.dice, outside, home), k, k + 1
    if periods > 1:
        first, end = _some_periods(u, k, unit)
    draw, size = uniform(u.dice), u.size[k, cell]
    if draw * (size + u.size[k, home]) ** 2 < 1:
        return _exchange_cells(u, home, cell, first, end)
    count, rise = 0, 0.0
    if size == 0 or (draw > 0.4 and has_room(placement.tally, k, u.machine[unit], cell)):
        for k in range(first, end):
            if u.cell[k, unit] != outside and u.cell[k, unit] != cell:
                rise += u.cost_at[k, cell, unit] - u.cost_at[k, u.cell[k, unit], unit]
                count = _add(u, count, k, unit, cell)
        return count, rise
    other = u.members[k, cell, below(u.dice, size) if size > 1 else 0]
    for k in range(first, end):
        a, b = u.cell[k, unit], u.cell[k, other]
        if a != b and a != outside and b != outside:
            rise += u.cost_at[k, b, unit] - u.cost_at[k, a, unit]
            rise += u.cost_at[k, a, other] - u.cost_at[k, b, other]
            between = u.fares[k, unit, other] + u.fares_in[k, unit, other]
            rise += between * (u.distance[a, b] + u.distance[b, a])
            count = _add(u, _add(u, count, k, unit, b), k, other, a)
    return count, rise


@inlined
def _some_periods(u: Units, k: int, unit: int) -> tuple[int, int]:
    """A run around k: all periods, those in which the unit stands still, or any."""
    periods, draw = len(u.cell), uniform(u.dice)
    if draw < 0.2:
        return 0, periods
    first, end = k, k + 1
    if draw < 0.5:
        while first > 0 and u.cell[first - 1, unit] == u.cell[k, unit]:
            first -= 1
        while end < periods and u.cell[end, unit] == u.cell[k, unit]:
            end += 1
    elif draw < 0.8:
        first, end = below(u.dice, k + 1), k + 1 + below(u.dice, periods - k)
    return first, end


@inlined
def _exchange_cells(u: Units, a: int, b: int, first: int, end: int) -> tuple[int, float]:
    """Two cells trade all their units."""
    count, rise, there_and_back = 0, 0.0, u.distance[a, b] + u.distance[b, a]
    for k in range(first, end):
        start = count
        for source, target in ((a, b), (b, a)):
            for unit in u.members[k, source, : u.size[k, source]]:
                rise += u.cost_at[k, target, unit] - u.cost_at[k, source, unit]
                for _, other, goes_to in u.moving[start:count]:
                    between = u.fares[k, unit, other] + u.fares_in[k, unit, other]
                    rise += between * (-there_and_back if goes_to == target else there_and_back)
                u.work[0] += count - start
                count = _add(u, count, k, unit, target)
    return count, rise


@inlined
def _add(u: Units, count: int, k: int, unit: int, cell: int) -> int:
    u.moving[count, 0], u.moving[count, 1], u.moving[count, 2] = k, unit, cell
    return count + 1


@called
def _make(u: Units, placement: Placement, count: int, sign: int) -> tuple[float, float]:
    """Make the proposal in the placement, or with a sign of -1 undo it."""
    money, excess = 0.0, 0.0
    for k, unit, cell in u.moving[:count]:
        for j, copies in ((u.cell[k, unit], -sign), (cell, sign)):
            more, further = put(placement, k, u.machine[unit], j, copies)
            money, excess = money + more, excess + further
    u.work[0] += 14 * count
    return money, excess


@inlined
def _accept(u: Units, count: int, money: float, excess: float) -> None:
    units, outside = u.cell.shape[1], len(u.distance) - 1
    for k, unit, cell in u.moving[:count]:
        home, u.cell[k, unit] = u.cell[k, unit], cell
        u.size[k, home] -= 1
        for n in range(u.size[k, home]):
            if u.members[k, home, n] == unit:
                u.members[k, home, n] = u.members[k, home, u.size[k, home]]
        u.members[k, cell, u.size[k, cell]] = unit
        u.size[k, cell] += 1
        sent, received = u.fares[k, unit], u.fares_in[k, unit]
        for j in range(outside):
            from_it = u.distance[cell, j] - u.distance[home, j]
            to_it = u.distance[j, cell] - u.distance[j, home]
            if from_it or to_it:
                costs = u.cost_at[k, j]
                for other in range(units):
                    costs[other] += sent[other] * from_it + received[other] * to_it
                u.work[0] += 5 + units // 6
    u.score[0] += money
    u.score[1] += excess
    if u.score[1] < u.score[3] - 1e-9 or u.score[0] < u.score[2]:
        u.score[2], u.score[3] = u.score[0], u.score[1]
        for k in range(len(u.cell)):
            for unit in range(units):
                u.best[k, unit] = u.cell[k, unit]
