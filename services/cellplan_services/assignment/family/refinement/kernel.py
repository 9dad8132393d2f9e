"""The inner loop of refinement: simulated annealing over parts and machines.

Pins, the limits on machines and the goal's rules on homes are never broken. Balance and the number
of switches may be, at prices that are steered after each sweep, so that the search can pass through
uneven plans on its way to cheaper even ones.
"""

import math
from typing import NamedTuple

from cellplan_services.arrays import Floats, Floats1D
from cellplan_services.assignment.family.refinement import proposals
from cellplan_services.assignment.family.refinement.moves import (
    keeps_homes,
    make,
    note,
    noted,
    price_copy,
    price_part,
    within_limits,
)
from cellplan_services.assignment.family.refinement.state import (
    BEST,
    COST,
    SWITCH_WEIGHT,
    SWITCHES,
    Balance,
    Move,
    State,
)
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.kernels import Dice, below, inlined, large_kernel, uniform

# A plan with too many switches ranks as if it cost this much more.
TOO_MANY_SWITCHES = 1.05

_HEAT_OF_COPIES = 0.3  # A step that a copy leads takes less risk than one that a part leads.
_TOLL_RATE = 0.1
_PRICE_STEP = 1.02
_HIGHEST_WALL = 1e9  # times the stiffness


class Stability(NamedTuple):
    may_switch: bool
    least_gain: float  # money that a switch must earn
    most_switches: float


class Climate(NamedTuple):
    """The settings that change as a run cools."""

    temperature: float  # money
    stiffness: float  # money for the square of a cell's load outside the band
    wall_rise: float  # what a period's wall is multiplied by after a sweep that misses the goal
    wall_fall: float  # and after one that meets it
    least_switch_weight: float
    most_switch_weight: float
    switch_target: float


@large_kernel
def anneal(
    state: State,
    stability: Stability,
    climate: Climate,
    mix: Floats1D,
    sweeps: int,
    steps: int,
    dice: Dice,
) -> None:
    """Take `sweeps` x `steps` steps. `mix` has the running total of the chances of each kind."""
    for _ in range(sweeps):
        _steer_switches(state.totals, climate)
        for _ in range(steps):
            kind, drawn = 0, uniform(dice)
            while drawn > mix[kind]:
                kind += 1
            _step(state, stability, climate, kind, dice)
        if _steer_balance(state.balance, state.periods, climate):
            _keep_if_best(state, stability)


@inlined
def _step(state: State, stability: Stability, climate: Climate, kind: int, dice: Dice) -> None:
    """Try a lead move and its followers, and keep them if they fit in the allowance.

    A part's machines have no bearing on each other, so such a step is priced before it is made.
    In the others each move is made before the next is priced, and may have to be taken back.
    """
    k = below(dice, state.periods)
    lead = proposals.lead(state, kind, k, stability.may_switch, dice)
    allowance = -climate.temperature * math.log(uniform(dice))
    allowance *= 1.0 if lead.is_part else _HEAT_OF_COPIES
    count, chosen, made = proposals.followers(state, kind, lead), 0, 0
    for n in range(-1, count):
        if n < 0:
            move, bar = lead, math.inf if count else allowance
        else:
            move = proposals.follower(state, kind, lead, n, k, dice)
            bar = allowance if move.is_part == lead.is_part else 0.0
        move = proposals.trimmed(state, move, k)
        if move.first >= move.last:
            change = math.inf
        elif move.is_part:
            change = price_part(state, move, climate.stiffness, bar)
        else:
            change = price_copy(state, move, lead.mover, n if lead.is_part else -1)
        if change < bar:
            allowance -= change
            note(state, chosen, move)
            chosen += 1
            if kind != proposals.PART_WITH_MACHINES:
                make(state, move)
                made += 1
        if not chosen:
            return
        if n < 0:
            lead = move
    if allowance > 0:
        for n in range(made, chosen):
            make(state, noted(state, n))
        made = chosen
        if (not state.machines.joined or within_limits(state, lead)) and (
            not state.homes.guarded or keeps_homes(state, made)
        ):
            return
    for n in range(made - 1, -1, -1):
        move = noted(state, n)
        make(state, Move(move.is_part, move.mover, move.new, move.old, move.first, move.last))


@inlined
def _steer_switches(totals: Floats, climate: Climate) -> None:
    factor = _PRICE_STEP if totals[SWITCHES] > climate.switch_target else 1 / _PRICE_STEP
    weight = min(totals[SWITCH_WEIGHT] * factor, climate.most_switch_weight)
    totals[SWITCH_WEIGHT] = max(weight, climate.least_switch_weight)


@inlined
def _steer_balance(balance: Balance, periods: int, climate: Climate) -> bool:
    """Centre each band on its loads and adjust the prices. Says whether the goal is met.

    Tolls are the multipliers of an augmented Lagrangian. They even out loads on average, without
    the barrier that a wall puts in the way of every large part.
    """
    met, rate = True, _TOLL_RATE * climate.stiffness
    for k in range(periods):
        lowest, highest, empty = math.inf, 0.0, 0
        for j in range(len(balance.load)):
            lowest, highest = min(lowest, balance.load[j, k]), max(highest, balance.load[j, k])
            empty += balance.parts[j, k] == 0
        excess = highest - lowest - balance.max_spread[k]
        balance.band[k] = lowest + excess / 2
        for j in range(len(balance.load)):
            toll = balance.toll[j, k] + rate * (balance.load[j, k] - balance.band[k])
            balance.toll[j, k] = max(toll - rate * balance.max_spread[k], 0.0) + min(toll, 0.0)
        fine = excess <= TOLERANCE / 10 and empty <= balance.max_empty[k]
        wall = balance.wall[k] * (climate.wall_fall if fine else climate.wall_rise)
        balance.wall[k] = min(wall, _HIGHEST_WALL * climate.stiffness)
        met &= fine
    return met


@inlined
def _keep_if_best(state: State, stability: Stability) -> None:
    rank = state.totals[COST] + stability.least_gain * state.totals[SWITCHES]
    if state.totals[SWITCHES] > stability.most_switches:
        rank *= TOO_MANY_SWITCHES
    if rank < state.totals[BEST]:
        state.totals[BEST] = rank
        for n, cell in enumerate(state.cell_of.flat):
            state.best_cell_of.flat[n] = cell
        for n, copies in enumerate(state.layout.placed.flat):
            state.best_placed.flat[n] = copies
