"""One run of annealing: how it cools, and how it keeps to a time limit."""

import math
from collections.abc import Callable

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement import kernel, proposals
from cellplan_services.assignment.family.refinement.levelling import Goal, level
from cellplan_services.assignment.family.refinement.state import BEST, Machines, State, StateMaker
from cellplan_services.kernels import Dice, new_dice
from cellplan_services.watch import Watch

# Money here is in fares: the mean cost of carrying all of a part's pieces once.
_LEAST_GAIN = 0.01
_MOST_SWITCH_WEIGHT = 20.0
_FEWEST_SWITCHES, _PARTS_A_SWITCH = 3, 10

# The course of a run, by the share of it that is done. Until _FIRM, balance is only encouraged.
# Then walls rise and fall to keep it just within reach, and from _FINAL they only rise.
_FIRM, _FINAL = 0.75, 0.94
_COOLING = (_FIRM, 0.04), (0.96, 0.008), (1.0, 0.002)  # in fares, after the run's own heat
_STIFFENING = (0.0, 1.0), (_FIRM, 8.0)  # in cell fares
_FIRST_WALL = 0.05  # in cell fares
_WALL_STEP, _FINAL_WALL_STEP = 1.02, 1.2

# The chances of the kinds of step. The rest of the steps re-home one part.
_PART_SWAP, _PART_WITH_MACHINES, _COPY, _COPY_SWAP = 0.04, 0.52, 0.17, 0.1
_USERS_A_STEP = 0.5  # A copy with its parts looks at all of its type's users; this is the mean.

_DESCENT_STEPS = 50  # for each part and cell

_FEWEST_SLICES = 60
_WORK_A_SLICE = 6_000_000  # routing steps x periods; about a twentieth of a second


class Annealer:
    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self._goal, self._maker = problem, goal, StateMaker(problem, goal)
        parts, rules = max(int(problem.active.any(axis=1).sum()), 1), problem.rules
        self.free_parts = len(self._maker.free_parts) if problem.cells > 1 else 0
        self._fare = float(self._maker.parts.fare.sum()) / parts or 1.0
        # What it costs to carry a cell's even share of one period's pieces once.
        self._cell_fare = self._fare * parts / problem.cells / len(problem.shop.periods)
        priced = rules.HasField("switch_cost")
        budget = float(max(_FEWEST_SWITCHES, parts // _PARTS_A_SWITCH))
        self.stability = kernel.Stability(
            may_switch=not rules.forbid_switches,
            least_gain=rules.switch_cost + (1e-9 if priced else _LEAST_GAIN) * self._fare,
            most_switches=math.inf if priced else budget,
        )
        self._mix = _mix_of_steps(self._maker.machines)
        all_parts, _, periods = problem.shop.shape
        step_work = (problem.shop.hours.nnz / all_parts + 2) * (periods + 4)
        self._most_steps_a_slice = max(1, int(_WORK_A_SLICE / step_work))

    def rank(self, figures: plan_pb2.Figures) -> float:
        """What the search minimises, among plans that meet the goal."""
        unpaid = self.stability.least_gain - self._problem.rules.switch_cost
        rank = figures.total_cost + unpaid * figures.part_switches
        too_many = figures.part_switches > self.stability.most_switches
        return rank * (kernel.TOO_MANY_SWITCHES if too_many else 1)

    def run(
        self,
        start: Solution,
        heat: float,
        steps: int,
        dice: Dice,
        watch: Watch,
        report: Callable[[float], None],
    ) -> Solution:
        """Cool from `heat`, in fares. The answer meets the goal unless the run failed."""
        state = self._maker.state(start)
        slices = max(_FEWEST_SLICES, steps // self._most_steps_a_slice)
        sweep = min(max(16, min(self.free_parts, steps // 1000)), self._most_steps_a_slice)
        sweeps = max(1, round(steps / slices / sweep))
        began, seconds, done = watch.seconds_used(), watch.seconds_left(), 0.0
        while done < 1 and not watch.time_is_up():
            climate = self._climate(state, heat, done)
            kernel.anneal(state, self.stability, climate, self._mix, sweeps, sweep, dice)
            done += 1 / slices
            # A run that is stopped while hot is worthless, so one that is late cools faster.
            due = ((watch.seconds_used() - began) / seconds - 0.1) / 0.85
            if due > done:
                done, watch.cut_short = due, True
            report(min(done, 1))
        if math.isfinite(state.totals[BEST]):
            return Solution(state.best_cell_of, state.best_placed)
        if state.homes.guarded:  # Levelling knows nothing of machines.
            return Solution(state.cell_of, state.layout.placed)
        return Solution(level(self._problem, state.cell_of, self._goal, watch), state.layout.placed)

    def descend(self, start: Solution, watch: Watch) -> Solution:
        """Take only steps that gain, with no thought of balance.

        Even at its coldest, a run is too hot to find the cells of the very smallest parts.
        """
        state, dice, gain = self._maker.state(start), new_dice(0), self.stability.least_gain
        climate = kernel.Climate(1e-12 * self._fare, 0.0, 1.0, 1.0, gain, gain, math.inf)
        steps = _DESCENT_STEPS * self.free_parts * self._problem.cells
        while steps > 0 and not watch.time_is_up():
            sweep = min(steps, self._most_steps_a_slice)
            kernel.anneal(state, self.stability, climate, self._mix, 1, sweep, dice)
            steps -= sweep
        if not self._problem.floor.allows(state.layout.placed):
            return start
        return min(start, Solution(state.cell_of, state.layout.placed), key=self._problem.price)

    def _climate(self, state: State, heat: float, done: float) -> kernel.Climate:
        if done >= _FIRM and not state.balance.wall.any():
            state.balance.wall[:] = _FIRST_WALL * self._cell_fare
        temperature = self._fare * _between(done, (0, heat), *_COOLING)
        # A switch that weighed less than the temperature would be made all over, by chance.
        least_weight = max(self.stability.least_gain, temperature)
        target = self.stability.most_switches
        if done < _FIRM and math.isfinite(target):
            target -= math.sqrt(target) - 1  # Enforcing balance will take a few more.
        return kernel.Climate(
            temperature=temperature,
            stiffness=self._cell_fare * _between(done, *_STIFFENING),
            wall_rise=_WALL_STEP if done < _FINAL else _FINAL_WALL_STEP,
            wall_fall=1 / _WALL_STEP if done < _FINAL else 1.0,
            least_switch_weight=least_weight,
            most_switch_weight=max(_MOST_SWITCH_WEIGHT * self._fare, least_weight),
            switch_target=target,
        )


def _mix_of_steps(machines: Machines) -> Floats:
    chances = np.zeros(proposals.KINDS)
    chances[proposals.PART_SWAP] = _PART_SWAP
    if len(machines.free):
        users = np.diff(machines.start)[machines.free].mean()
        chances[proposals.PART_WITH_MACHINES] = _PART_WITH_MACHINES
        chances[proposals.COPY] = _COPY
        chances[proposals.COPY_SWAP] = _COPY_SWAP * machines.joined  # for cells that are full
        chances[proposals.COPY_WITH_PARTS] = _USERS_A_STEP / max(users, 15)
    chances[proposals.PART] = 1 - chances.sum()
    mix = chances.cumsum()
    mix[np.flatnonzero(chances)[-1] :] = 1.0
    return mix


def _between(done: float, *marks: tuple[float, float]) -> float:
    """The value at `done`, changing by a constant factor from each (done, value) to the next."""
    places, values = zip(*marks, strict=True)
    return math.exp(np.interp(done, places, [math.log(value) for value in values]))
