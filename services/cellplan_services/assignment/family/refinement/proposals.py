"""Draws the moves of a step. These run inside the kernel.

A step has a lead move, and perhaps followers between the same two cells. Followers matter because
a large part and the machines that it keeps busy gain nothing by moving one at a time.

Most cells are hopeless for a given part or machine. So a lead mostly heads for the cell of a part
that uses the same machine.
"""

from cellplan_services.arrays import Ints
from cellplan_services.assignment.family.refinement.state import (
    Layout,
    Machines,
    Move,
    Parts,
    State,
)
from cellplan_services.kernels import Dice, below, inlined, other_than, uniform
from cellplan_services.shop.balance import NOWHERE

# The kinds of step. In a swap, one follower goes the other way. A part draws its machines after it,
# or a machine its parts, where each gains by following.
KINDS = 6
PART, PART_SWAP, PART_WITH_MACHINES, COPY, COPY_SWAP, COPY_WITH_PARTS = range(KINDS)

_WHOLE_RUN = 0.6  # the chance that a move is for as many periods as can be
_GUIDED = 0.85  # the chance that a lead heads for such a cell, and not for any
_TRIES_FOR_A_CELL = 3
_TRIES_FOR_A_PARTNER = 4


@inlined
def lead(state: State, kind: int, k: int, may_switch: bool, dice: Dice) -> Move:
    """A move whose run holds period k, as far as the rules allow."""
    cells, is_part = len(state.balance.load), kind < COPY
    first, last = 0, state.periods
    if (may_switch or not is_part) and uniform(dice) > _WHOLE_RUN:
        shape = uniform(dice)  # up to k, from k on, or from k for a while
        first = k if shape > 0.4 else 0
        last = k + 1 if shape < 0.4 else last if shape < 0.8 else last - below(dice, last - k)
    places = cells + (kind == COPY)  # The last place is the spares.
    if is_part:
        mover = state.parts.free[below(dice, len(state.parts.free))]
        old = state.cell_of[mover, k]
    else:
        mover, old = state.machines.free[below(dice, len(state.machines.free))], below(dice, places)
        for _ in range(places):
            if _can_give(state.machines, state.layout, mover, old if old < cells else NOWHERE, k):
                break
            old = old + 1 if old + 1 < places else 0
    new = _likely_cell(state, is_part, mover, old, k, dice) if uniform(dice) < _GUIDED else NOWHERE
    if new == NOWHERE:
        new = other_than(dice, places, old)
    old, new = old if old < cells else NOWHERE, new if new < cells else NOWHERE
    return Move(int(is_part), mover, old, new, first, last)


@inlined
def _likely_cell(state: State, is_part: bool, mover: int, old: int, k: int, dice: Dice) -> int:
    """The cell of some user of the machine, or of one of the part's. NOWHERE if none turns up."""
    parts, machines = state.parts, state.machines
    for _ in range(_TRIES_FOR_A_CELL):
        i = _any_of(parts.machine, parts.start, mover, dice) if is_part else mover
        user = _any_of(machines.user, machines.start, i, dice) if i >= 0 else -1
        if user >= 0 and state.cell_of[user, k] != old:
            return int(state.cell_of[user, k])
    return NOWHERE


@inlined
def _any_of(entries: Ints, start: Ints, owner: int, dice: Dice) -> int:
    """One of the owner's entries, or -1 if it has none."""
    count = start[owner + 1] - start[owner]
    return int(entries[start[owner] + below(dice, count)]) if count else -1


@inlined
def followers(state: State, kind: int, move: Move) -> int:
    if kind == PART_WITH_MACHINES:
        return int(state.parts.start[move.mover + 1] - state.parts.start[move.mover])
    if kind == COPY_WITH_PARTS:
        return int(state.machines.start[move.mover + 1] - state.machines.start[move.mover])
    return 1 if kind in (PART_SWAP, COPY_SWAP) else 0


@inlined
def follower(state: State, kind: int, move: Move, n: int, k: int, dice: Dice) -> Move:
    """The nth follower of a lead move."""
    if kind == PART_WITH_MACHINES:
        i = state.parts.machine[state.parts.start[move.mover] + n]
        return Move(0, i, move.old, move.new, move.first, move.last)
    if kind == COPY_WITH_PARTS:
        part = state.machines.user[state.machines.start[move.mover] + n]
        return Move(1, part, move.old, move.new, 0, state.periods)
    free, partner = state.parts.free if move.is_part else state.machines.free, move.mover
    for _ in range(_TRIES_FOR_A_PARTNER * len(state.balance.load)):
        partner = free[below(dice, len(free))]
        if move.is_part:
            if partner != move.mover and state.cell_of[partner, k] == move.new:
                break
        elif partner != move.mover and _can_give(
            state.machines, state.layout, partner, move.new, k
        ):
            break
    return Move(move.is_part, partner, move.new, move.old, move.first, move.last)


@inlined
def trimmed(state: State, move: Move, k: int) -> Move:
    """The move, for only those periods around k in which it is possible."""
    if move.is_part:
        first, last = _part_run(state.parts, state.cell_of, move, k)
    else:
        first, last = _copy_run(state.machines, state.layout, move, k)
    return Move(move.is_part, move.mover, move.old, move.new, first, last)


@inlined
def _part_run(parts: Parts, cell_of: Ints, move: Move, k: int) -> tuple[int, int]:
    part, first, last, made = move.mover, move.first, move.last, False
    if cell_of[part, k] != move.old:
        return k, k
    for n in range(first, last):
        if parts.active[part, n]:
            if cell_of[part, n] == move.old and parts.pinned[part, n] == NOWHERE:
                made = True
            elif n >= k:
                last = n
                break
            else:
                first, made = n + 1, False
    return (first, last) if made else (k, k)


@inlined
def _copy_run(machines: Machines, layout: Layout, move: Move, k: int) -> tuple[int, int]:
    i, first = move.mover, move.first
    if not _can_give(machines, layout, i, move.old, k):
        return k, k
    for n in range(first, move.last):
        needed = move.new == NOWHERE and layout.fleet[i, n] <= machines.least[i, n]
        if needed or not _can_give(machines, layout, i, move.old, n):
            if n >= k:
                return first, n
            first = n + 1
    return first, move.last


@inlined
def _can_give(machines: Machines, layout: Layout, i: int, cell: int, k: int) -> bool:
    if cell == NOWHERE:
        return bool(layout.fleet[i, k] < machines.most[i, k])
    return bool(layout.placed[i, cell, k] > machines.stays[i, cell])
