"""What one move would cost, and making it. These run inside the kernel."""

import math

from cellplan_services.arrays import Floats
from cellplan_services.assignment.family.refinement.state import (
    COST,
    SWITCH_WEIGHT,
    SWITCHES,
    Balance,
    Layout,
    Machines,
    Move,
    Parts,
    State,
    Work,
)
from cellplan_services.assignment.model.tally import (
    count_change,
    count_copies,
    is_overfull,
    is_overspent,
)
from cellplan_services.kernels import called, inlined
from cellplan_services.kernels.lanes import (
    WIDTH,
    Lanes,
    larger,
    read,
    total,
    write,
    zeros,
)
from cellplan_services.shop.balance import NOWHERE

_EMPTY_CELL = 0.1  # counts as this much load outside the band


@inlined
def price_part(state: State, move: Move, stiffness: float, bar: float) -> float:
    """The change in energy: cost, and the prices of imbalance and switches.

    It may stop adding up once the answer is sure to reach `bar`.
    """
    change: float = state.totals[SWITCH_WEIGHT] * _added_switches(state, move)
    change += _added_imbalance(state.before, state.parts, state.balance, move, stiffness)
    change += _shift_work(state.before, state.parts, state.work, move, -1, math.inf, False)
    return change + _shift_work(state.before, state.parts, state.work, move, 1, bar - change, False)


@called
def make(state: State, move: Move) -> None:
    if move.is_part:
        _move_part(state, move)
    else:
        _move_copy(state, move)


@inlined
def note(state: State, entry: int, move: Move) -> None:
    """Write the move in the journal."""
    for column in range(len(move)):
        state.journal[entry, column] = move[column]


@inlined
def noted(state: State, entry: int) -> Move:
    row = state.journal[entry]
    return Move(row[0], row[1], row[2], row[3], row[4], row[5])


@inlined
def within_limits(state: State, move: Move) -> bool:
    """Whether the budgets hold, and the limits on the move's two cells."""
    for k in range(state.periods):
        if is_overspent(state.tally, k):
            return False
        for cell in (move.old, move.new):
            if cell != NOWHERE and is_overfull(state.tally, k, cell):
                return False
    return True


@inlined
def keeps_homes(state: State, moves: int) -> bool:
    """Whether the journal's moves have put no part in a closed cell, and made none a stray."""
    for entry in range(moves):
        move = noted(state, entry)
        if move.is_part and state.homes.closed[move.new]:
            return False
        for k in range(move.first, move.last):
            if move.is_part:
                if _is_stray(state, move.mover, k):
                    return False
            elif move.old != NOWHERE and state.layout.placed[move.mover, move.old, k] == 0:
                start = state.machines.start
                for n in range(start[move.mover], start[move.mover + 1]):
                    part = state.machines.user[n]
                    if state.cell_of[part, k] == move.old and _is_stray(state, part, k):
                        return False
    return True


@inlined
def _is_stray(state: State, part: int, k: int) -> bool:
    for step in range(state.parts.start[part], state.parts.start[part + 1]):
        if state.layout.placed[state.parts.machine[step], state.cell_of[part, k], k]:
            return False
    return bool(state.homes.needs_machine[part, k])


@inlined
def _lanes_of(move: Move) -> range:
    """Where the lanes start that cover the move's run."""
    return range(move.first - move.first % WIDTH, move.last, WIDTH)


@inlined
def _within(before: Floats, move: Move, k: int) -> Lanes:
    """1 in the lanes from period k that lie in the move's run, and 0 in the others."""
    return read(before, (move.last, k)) - read(before, (move.first, k))


@inlined
def _transfer(stake: Lanes, hours: Lanes, supply: Lanes) -> Lanes:
    return stake * (larger(hours - supply, 0.0) / larger(hours, 1e-300))


# Parts


@inlined
def _added_switches(state: State, move: Move) -> int:
    """Only the part's nearest period with demand on either side of the run has a bearing."""
    active, cell_of = state.parts.active[move.mover], state.cell_of[move.mover]
    added = 0
    for k, end, step in ((move.first - 1, -1, -1), (move.last, state.periods, 1)):
        while k != end and not active[k]:
            k += step
        if k != end:
            added += (cell_of[k] != move.new) - (cell_of[k] != move.old)
    return added


@inlined
def _added_imbalance(
    before: Floats, parts: Parts, balance: Balance, move: Move, stiffness: float
) -> float:
    added = zeros()
    for k in _lanes_of(move):
        within = _within(before, move, k)
        load = within * read(parts.share, (move.mover, k))
        count = within * read(parts.active, (move.mover, k))
        low, width = read(balance.band, (k,)), read(balance.max_spread, (k,))
        for cell, sign in ((move.old, -1.0), (move.new, 1.0)):
            had_load = read(balance.load, (cell, k))
            lacked = read(balance.least_parts, (cell, k)) - read(balance.parts, (cell, k))
            was = _outside(had_load - low, width, lacked)
            now = _outside(had_load + sign * load - low, width, lacked - sign * count)
            added += (now - was) * (read(balance.wall, (k,)) + stiffness * (now + was))
            added += sign * load * read(balance.toll, (cell, k))
    return float(total(added))


@inlined
def _outside(above_band: Lanes, width: Lanes, parts_lacking: Lanes) -> Lanes:
    distance = larger(larger(0.0 - above_band, above_band - width), 0.0)
    return distance + _EMPTY_CELL * larger(parts_lacking, 0.0)


@inlined
def _shift_work(
    before: Floats, parts: Parts, work: Work, move: Move, sign: int, bar: float, keep: bool
) -> float:
    """The change in cost as the old cell loses (-1) or the new one gains (1) the part's work.

    More work never costs less, so it gives up once the change reaches `bar`.
    """
    part, cell, change = move.mover, move.new if sign > 0 else move.old, 0.0
    for k in _lanes_of(move):
        if change >= bar:
            break
        within, added = sign * _within(before, move, k), zeros()
        fare, pieces = within * read(parts.fare, (part, k)), within * read(parts.demand, (part, k))
        for step in range(parts.start[part], parts.start[part + 1]):
            at = parts.machine[step], cell, k
            stake = read(work.stake, at) + fare
            hours = read(work.hours, at) + parts.hours[step] * pieces
            transfer = _transfer(stake, hours, read(work.supply, at))
            added += transfer - read(work.transfer, at)
            if keep:
                write(work.stake, at, stake)
                write(work.hours, at, hours)
                write(work.transfer, at, transfer)
        change += total(added)
    return change


@inlined
def _move_part(state: State, move: Move) -> None:
    parts, balance = state.parts, state.balance
    state.totals[SWITCHES] += _added_switches(state, move)
    for sign in (-1, 1):
        state.totals[COST] += _shift_work(
            state.before, parts, state.work, move, sign, math.inf, True
        )
    for k in range(move.first, move.last):
        state.cell_of[move.mover, k] = move.new
    for k in _lanes_of(move):
        for sums, each in ((balance.load, parts.share), (balance.parts, parts.active)):
            moved = _within(state.before, move, k) * read(each, (move.mover, k))
            write(sums, (move.old, k), read(sums, (move.old, k)) - moved)
            write(sums, (move.new, k), read(sums, (move.new, k)) + moved)


# Copies of machines


@inlined
def price_copy(state: State, move: Move, part: int, step: int) -> float:
    """The change in cost. Unless `step` is -1, that step of the part has just gone the same way."""
    i, parts, work, change = move.mover, state.parts, state.work, 0.0
    for cell, sign in ((move.old, -1), (move.new, 1)):
        if cell == NOWHERE:
            continue
        for k, shift in ((move.first, sign), (move.last, -sign)):
            if k < state.periods:
                was = _gained(state.machines, state.layout, i, cell, k)
                change += (abs(was + shift) - abs(was)) * state.machines.relocation_cost[i, k]
        for k in _lanes_of(move):
            at = i, cell, k
            within = sign * _within(state.before, move, k)
            stake, hours, supply = read(work.stake, at), read(work.hours, at), read(work.supply, at)
            if step >= 0:
                pieces = within * read(parts.demand, (part, k))
                stake += within * read(parts.fare, (part, k))
                hours += parts.hours[parts.start[part] + step] * pieces
            extra = within * read(state.machines.capacity, (i, k))
            change += total(
                _transfer(stake, hours, supply + extra) - _transfer(stake, hours, supply)
            )
    return change


@inlined
def _gained(machines: Machines, layout: Layout, i: int, cell: int, k: int) -> int:
    """The copies that the cell gains at the start of period k."""
    had = layout.placed[i, cell, k - 1] if k else machines.today[i, cell]
    return int(layout.placed[i, cell, k] - had)


@inlined
def _move_copy(state: State, move: Move) -> None:
    i, machines, layout, work = move.mover, state.machines, state.layout, state.work
    for cell, sign in ((move.old, -1), (move.new, 1)):
        if cell == NOWHERE:
            continue
        for k, shift in ((move.first, sign), (move.last, -sign)):
            if k < state.periods:
                was = _gained(machines, layout, i, cell, k)
                count_change(state.tally, k, i, cell, was, was + shift)
                state.totals[COST] += (abs(was + shift) - abs(was)) * machines.relocation_cost[i, k]
        for k in range(move.first, move.last):
            layout.placed[i, cell, k] += sign
            layout.fleet[i, k] += sign
            count_copies(state.tally, k, i, cell, sign)
            work.supply[i, cell, k] = machines.capacity[i, k] * layout.placed[i, cell, k]
        for k in _lanes_of(move):
            at = i, cell, k
            transfer = _transfer(read(work.stake, at), read(work.hours, at), read(work.supply, at))
            state.totals[COST] += total(transfer - read(work.transfer, at))
            write(work.transfer, at, transfer)
