"""Changes of the placement to try: one copy added, taken out or moved, and what that calls for."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints, Ints1D
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search.placement import Placement, purchase_cost, put
from cellplan_services.assignment.model.tally import is_overfull, is_overspent, overspends
from cellplan_services.kernels import (
    Dice,
    below,
    by_reference,
    called,
    inlined,
    other_than,
    uniform,
)

NO_CELL = -1
MOST_CHANGES = 4
# The columns of a change: a copy of a machine type goes from one cell to another for some periods.
MACHINE, SOURCE, TARGET, FIRST, END = range(5)


class Choices(NamedTuple):
    movable: Ints1D  # the machine types that may be placed
    first_related: Ints1D  # by machine, and then their number
    related: Ints1D  # types that can stand in for it, or that come just before or after it
    stands_in: Ints1D  # by entry of `related`: 1 for the former


def new_choices(problem: FlowProblem) -> Choices:
    routings, types = problem.routings, len(problem.floor.machines)
    free = problem.floor.most.max(axis=1) > problem.floor.stays.sum(axis=1)
    free = np.append(free, np.zeros(len(problem.machines) - types, bool))
    operation = np.repeat(np.arange(len(routings.first_way) - 1), np.diff(routings.first_way))
    part, machine = routings.part_of_way, routings.machine
    neighbours = (part[1:] == part[:-1]) & free[machine[1:]] & free[machine[:-1]]
    neighbours &= machine[1:] != machine[:-1]
    pairs = np.stack([machine[1:], machine[:-1], operation[1:] == operation[:-1]])[:, neighbours]
    pairs = np.hstack([pairs, pairs[[1, 0, 2]]])
    pairs = pairs[:, np.argsort(pairs[0], kind="stable")]
    choices = Choices(
        movable=np.flatnonzero(free),
        first_related=np.searchsorted(pairs[0], np.arange(types + 1)),
        related=pairs[1].copy(),
        stands_in=pairs[2].copy(),
    )
    return by_reference(choices)


@called
def propose(
    placement: Placement, choices: Choices, dice: Dice, changes: Ints
) -> tuple[int, float, float]:
    """Write some changes and make them. Gives their number, and what `make` gives for them all."""
    cells, k = placement.today.shape[1], below(dice, len(placement.copies))
    i = choices.movable[below(dice, len(choices.movable))]
    source = _some_copy(placement, dice, k, i) if uniform(dice) < 0.8 else NO_CELL
    if source == NO_CELL:
        target = below(dice, cells)
    else:
        target = other_than(dice, cells, source) if cells > 1 and uniform(dice) < 0.75 else NO_CELL
    first, end = _some_periods(placement, dice, k, i, source, target)
    _write(changes[0], i, source, target, first, end)
    money, excess = make(placement, changes[0], 1)
    count, wants_more = 1, uniform(dice) < 0.3
    while count < MOST_CHANGES and (excess > 1e-9 or wants_more):
        if excess > 1e-9:
            found = _make_room(placement, choices, dice, changes[count - 1], changes[count])
        else:
            found = _follow(placement, choices, dice, changes[0], changes[count])
        if not found:
            break
        more, further = make(placement, changes[count], 1)
        count, money, excess, wants_more = count + 1, money + more, excess + further, False
    return count, money, excess


@called
def make(placement: Placement, change: Ints, sign: int) -> tuple[float, float]:
    """Make a change, or with a sign of -1 undo it. Gives its cost and its excess: see `put`."""
    i, excess = change[MACHINE], 0.0
    money = -purchase_cost(placement, i)
    for k in range(change[FIRST], change[END]):
        for j, count in ((change[SOURCE], -sign), (change[TARGET], sign)):
            if j != NO_CELL:
                more, further = put(placement, k, i, j, count)
                money, excess = money + more, excess + further
    return money + purchase_cost(placement, i), excess


@inlined
def _write(change: Ints, i: int, source: int, target: int, first: int, end: int) -> None:
    change[MACHINE], change[SOURCE], change[TARGET] = i, source, target
    change[FIRST], change[END] = first, end


@inlined
def _can_leave(placement: Placement, k: int, i: int, j: int) -> bool:
    return bool(j == NO_CELL or placement.copies[k, i, j] > placement.stays[i, j])


@called
def _some_copy(placement: Placement, dice: Dice, k: int, i: int) -> int:
    """One of the cells that a copy of the type can leave."""
    cells = placement.today.shape[1]
    places = 0
    for j in range(cells):
        places += _can_leave(placement, k, i, j)
    chosen = below(dice, places)
    for j in range(cells):
        chosen -= _can_leave(placement, k, i, j)
        if chosen < 0:
            return j
    return NO_CELL


@called
def _some_periods(
    placement: Placement, dice: Dice, k: int, i: int, source: int, target: int
) -> tuple[int, int]:
    """A run of periods around k. It often ends where the plan has a change already, at no cost."""
    first, end = k, k + 1
    stop = uniform(dice)
    while first > 0 and _can_leave(placement, first - 1, i, source):
        if _ends(placement, dice, first, i, source, target, stop):
            break
        first -= 1
    stop = uniform(dice)
    while end < len(placement.copies) and _can_leave(placement, end, i, source):
        if _ends(placement, dice, end, i, source, target, stop):
            break
        end += 1
    return first, end


@inlined
def _ends(
    placement: Placement, dice: Dice, k: int, i: int, source: int, target: int, way: float
) -> bool:
    """Whether a run ends between k - 1 and k: soon, at a change in the plan, or never."""
    if way < 0.3:
        return uniform(dice) < (0.7 if way < 0.15 else 3 / len(placement.copies))
    changes = False
    for j in (source, target):
        changes |= j != NO_CELL and placement.copies[k, i, j] != placement.copies[k - 1, i, j]
    return way < 0.7 and changes


@called
def _fit(placement: Placement, change: Ints, k: int, first: int, end: int) -> bool:
    """Give a change the periods around k, within those given, in which its copy is there to go."""
    i, source = change[MACHINE], change[SOURCE]
    change[FIRST], change[END] = k, k + 1
    while change[FIRST] > first and _can_leave(placement, change[FIRST] - 1, i, source):
        change[FIRST] -= 1
    while change[END] < end and _can_leave(placement, change[END], i, source):
        change[END] += 1
    return _can_leave(placement, k, i, source) and source != change[TARGET]


@called
def _follow(placement: Placement, choices: Choices, dice: Dice, lead: Ints, change: Ints) -> bool:
    """Let a type that works next to the changed one go with it, or one that stands in for it gain
    what it loses."""
    first, end = choices.first_related[lead[MACHINE]], choices.first_related[lead[MACHINE] + 1]
    if first == end:
        return False
    entry, k = first + below(dice, end - first), lead[FIRST] + below(dice, lead[END] - lead[FIRST])
    i, source, target = choices.related[entry], lead[SOURCE], lead[TARGET]
    if choices.stands_in[entry]:
        source, target = target, source
    if source != NO_CELL and not _can_leave(placement, k, i, source):
        source = _some_copy(placement, dice, k, i)
    _write(change, i, source, target, k, k)
    return _fit(placement, change, k, lead[FIRST], lead[END])


@called
def _make_room(
    placement: Placement, choices: Choices, dice: Dice, last: Ints, change: Ints
) -> bool:
    """Answer a limit that the last change has passed."""
    periods, cells = len(placement.copies), placement.today.shape[1]
    j, first, end = last[TARGET], periods, 0
    for k in range(last[FIRST], last[END] if j != NO_CELL else 0):
        if is_overfull(placement.tally, k, j):
            first, end = min(first, k), k + 1
    if first >= end:
        return _undo_another(placement, choices, dice, change)
    for _ in range(4 * len(choices.movable)):
        i = choices.movable[below(dice, len(choices.movable))]
        if i != last[MACHINE] and _can_leave(placement, first, i, j):
            draw = uniform(dice)
            target = last[SOURCE] if draw < 0.6 else below(dice, cells) if draw < 0.9 else NO_CELL
            _write(change, i, j, target, first, end)
            if uniform(dice) < 0.7:
                return _fit(placement, change, first, last[FIRST], last[END])
            return _fit(placement, change, first, first, end if uniform(dice) < 0.5 else periods)
    return False


@called
def _undo_another(placement: Placement, choices: Choices, dice: Dice, change: Ints) -> bool:
    """Of the changes that weigh on a passed budget, drop one or put it off."""
    periods, cells = len(placement.copies), placement.today.shape[1]
    for k in range(periods):
        for _ in range(4 * len(choices.movable) if is_overspent(placement.tally, k) else 0):
            i = choices.movable[below(dice, len(choices.movable))]
            gained, lost = NO_CELL, NO_CELL
            for j in range(cells):
                before = placement.copies[k - 1, i, j] if k else placement.today[i, j]
                gained = j if placement.copies[k, i, j] > before else gained
                lost = j if placement.copies[k, i, j] < before else lost
            if (gained != NO_CELL and overspends(placement.tally, k, i, gained, 1)) or (
                lost != NO_CELL and overspends(placement.tally, k, i, lost, -1)
            ):
                _write(change, i, gained, lost, k, k)
                return _fit(placement, change, k, k, k + 1 if uniform(dice) < 0.3 else periods)
    return False
