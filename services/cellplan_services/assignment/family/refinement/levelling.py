"""How even the loads can be made, whatever the cost. Refinement is then held to that."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Bools2D, Floats, Floats1D, Floats2D, Ints, Ints1D
from cellplan_services.assignment.family.part_rules import unavoidably_empty
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.assignment.family.spread_bound import SpreadBound
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.kernels import Dice, below, inlined, kernel, new_dice, other_than, uniform
from cellplan_services.shop.balance import NOWHERE, cell_loads
from cellplan_services.watch import Watch

# Where the limit is out of reach, a period may be this much less even than the best found. The
# last few per cent of an impossible balance can cost more than all the rest.
LEEWAY = 1.05

# A first pass only descends, so that a nearly level start is barely changed.
_TEMPERATURES = (0.0, 0.0, *np.tile(np.geomspace(0.3, 1e-4, 8), 12))
_STEPS, _STEPS_A_PART, _MOST_WORK = 2_000, 10, 50_000_000
_SMOOTHING = 0.1
# Where periods compete, one that must break the limit anyway gives way to those that can keep it.
_HOPELESS_WEIGHT = 0.01


@dataclass(frozen=True)
class Goal:
    """What each period is held to."""

    spread: Floats
    empty_cells: Ints
    idle: Bools  # cell x period: where nothing draws a part into an empty cell
    closed: Bools  # by cell: those that no part may enter
    real: bool = False  # whether no part may become a stray

    @classmethod
    def for_all_cells(cls, problem: Problem, spread: Floats, empty_cells: Ints) -> "Goal":
        nowhere = np.zeros(problem.floor.shape[1:], bool)
        return cls(spread, empty_cells, idle=nowhere, closed=nowhere[:, 0])

    @classmethod
    def any_balance(cls, problem: Problem, closed: Bools) -> "Goal":
        _, cells, periods = problem.floor.shape
        everywhere = np.ones((cells, periods), bool)
        return cls(np.full(periods, 2.0 * cells), np.full(periods, cells), everywhere, closed)

    def is_met(self, problem: Problem, cell_of: Ints) -> bool:
        even = problem.spreads(cell_of) <= self.spread + TOLERANCE
        return bool((even & (_empty_cells(problem, cell_of) <= self.empty_cells)).all())


def reachable_goal(problem: Problem, start: Ints, watch: Watch) -> tuple[Goal, Ints]:
    """The rules' own goal or the nearest to it, and cells for the parts that meet it."""
    limit, least = problem.rules.max_spread, SpreadBound(problem).least
    spread = np.where(least <= limit, limit, least * LEEWAY)
    hoped = Goal.for_all_cells(problem, spread, unavoidably_empty(problem))
    witness = level(problem, start, hoped, watch)
    reached = problem.spreads(witness)
    spread = np.where(reached <= hoped.spread + TOLERANCE, hoped.spread, reached * LEEWAY)
    return Goal.for_all_cells(problem, spread, _empty_cells(problem, witness)), witness


def level(problem: Problem, start: Ints, goal: Goal, watch: Watch) -> Ints:
    """Move parts until the goal is met, or as nearly as can be found."""
    shares, cell_of, periods = SpreadBound(problem).shares, start.copy(), start.shape[1]
    hopeless = goal.spread > problem.rules.max_spread
    separate = [slice(k, k + 1) for k in range(periods)]
    for span in [slice(0, periods)] if problem.rules.forbid_switches else separate:
        active = np.ascontiguousarray(problem.active[:, span])
        free = active.any(axis=1) & (problem.pinned[:, span] == NOWHERE).all(axis=1)
        task = _Task(
            np.ascontiguousarray(shares[:, span]),
            active,
            np.flatnonzero(free),
            goal.spread[span],
            goal.empty_cells[span],
            np.where(hopeless[span] & ~hopeless[span].all(), _HOPELESS_WEIGHT, 1.0),
        )
        if len(task.free) and problem.cells > 1:
            levelled = _level(task, cell_of[:, span.start], problem.cells, watch)
            cell_of[:, span] = levelled[:, None]
    return cell_of


def _empty_cells(problem: Problem, cell_of: Ints) -> Ints:
    empty: Ints = (problem.part_counts(cell_of) == 0).sum(axis=0)
    return empty


class _Task(NamedTuple):
    """Periods over which each part keeps one cell."""

    shares: Floats2D  # part x period
    active: Bools2D  # part x period
    free: Ints1D  # the parts that may move
    spread: Floats1D  # by period
    empty_cells: Ints1D  # by period
    weight: Floats1D  # by period, of its spread


class _Scales(NamedTuple):
    cell_of: Ints1D  # by part
    loads: Floats2D  # cell x period
    parts: Floats2D  # cell x period


def _level(task: _Task, start: Ints, cells: int, watch: Watch) -> Ints:
    kept, periods = start.copy(), len(task.spread)
    scales = _Scales(
        start.copy(),
        cell_loads(task.shares, start[:, None], cells),
        cell_loads(task.active.astype(float), start[:, None], cells),
    )
    steps = min(
        periods * (_STEPS + _STEPS_A_PART * len(task.free)), _MOST_WORK // scales.loads.size
    )
    dice, miss = new_dice(0), math.inf
    for temperature in _TEMPERATURES:
        miss = _anneal(task, scales, kept, miss, temperature, steps, dice)
        if miss == 0 or watch.time_is_up():
            break
    return kept


@kernel
def _anneal(
    task: _Task,
    scales: _Scales,
    kept: Ints1D,
    best: float,
    temperature: float,
    steps: int,
    dice: Dice,
) -> float:
    """Move and swap parts. The state that misses the goal least is copied to `kept`."""
    miss, roughness = _judge(task, scales)
    between_copies = 1 + len(kept) // 64
    for step in range(steps):
        if miss < best and (miss == 0 or step % between_copies == 0):
            best = miss
            for part in range(len(kept)):
                kept[part] = scales.cell_of[part]
            if best == 0:
                break
        part, partner = task.free[below(dice, len(task.free))], -1
        old = scales.cell_of[part]
        new = other_than(dice, len(scales.loads), old)
        if uniform(dice) < 0.5:
            partner = task.free[below(dice, len(task.free))]
            new = scales.cell_of[partner]
        _exchange(task, scales, part, new, partner, old)
        new_miss, new_roughness = _judge(task, scales)
        rise = new_miss - miss + _SMOOTHING * (new_roughness - roughness)
        if rise < -temperature * math.log(uniform(dice)):
            miss, roughness = new_miss, new_roughness
        else:
            _exchange(task, scales, part, old, partner, new)
    return best


@inlined
def _exchange(
    task: _Task, scales: _Scales, part: int, cell: int, partner: int, theirs: int
) -> None:
    for mover, new in ((part, cell), (partner, theirs)):
        if mover >= 0:
            old, scales.cell_of[mover] = scales.cell_of[mover], new
            for k in range(len(task.spread)):
                scales.loads[old, k] -= task.shares[mover, k]
                scales.loads[new, k] += task.shares[mover, k]
                scales.parts[old, k] -= task.active[mover, k]
                scales.parts[new, k] += task.active[mover, k]


@inlined
def _judge(task: _Task, scales: _Scales) -> tuple[float, float]:
    """How far the goal is missed, and the sum of squared loads.

    Spread alone is blind to all but two cells; the squares lead the search across its plateaus.
    """
    miss, roughness, cells = 0.0, 0.0, len(scales.loads)
    for k in range(len(task.spread)):
        lowest, highest, empty = math.inf, 0.0, 0
        for j in range(cells):
            load = scales.loads[j, k]
            lowest, highest = min(lowest, load), max(highest, load)
            roughness += task.weight[k] * load * load
            empty += scales.parts[j, k] == 0
        miss += task.weight[k] * max(highest - lowest - task.spread[k] - TOLERANCE / 10, 0.0)
        miss += cells * max(empty - task.empty_cells[k], 0)
    return miss, roughness
