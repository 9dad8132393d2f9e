"""Runs many anneals, two at a time: first afresh, and then reheating the best plans so far."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.assignment.family.place import is_quick, place
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement.annealer import Annealer
from cellplan_services.assignment.family.refinement.levelling import Goal
from cellplan_services.assignment.family.strays import settle, unpinned_strays
from cellplan_services.kernels import THREADS, kernel_threads, new_dice
from cellplan_services.watch import Watch

# The steps of all runs together at an effort of 1, as (steps for each part, up to this many parts),
# added up. Few parts make a rugged landscape, in which it pays to start again more often.
_STEPS_A_PART = (40_000, 150), (1_500, math.inf)
_STEPS_A_PART_AND_RUN = 2_500  # A longer run gains less than a second one does.
_FEWEST_PARTS = 20  # Shorter runs can all agree on a poor plan, and would save little time.
_FEWEST_STEPS = 2_000

# The search has settled once this many runs have ended at the best plan's rank, or as many times
# more as the effort is above 1.
_AGREEING_RUNS = 4
_SAME_RANK = 1e-6

# In fares; see Annealer. Each of a round's runs takes the next.
_FRESH_HEATS = (3.0, 2.0)
_REHEATS = (1.5, 1.0, 1.2, 0.7, 0.8, 0.5, 0.5, 0.3)


@dataclass(frozen=True)
class Settings:
    refine: bool
    effort: float
    seed: int
    keep_parts: bool  # whether the caller chose the parts' cells, and wants no refinement


@dataclass(frozen=True)
class Found:
    """A plan, and how it was come by."""

    solution: Solution
    gap: float  # of its placement
    start: Solution  # the plan before refinement
    searched: bool = False
    history: Sequence[float] = ()
    others: Sequence[Solution] = ()  # that it was compared with


@dataclass(frozen=True)
class _Candidate:
    rank: float
    figures: plan_pb2.Figures
    solution: Solution


class Search:
    """Holds the best plans found. All of them meet the goal."""

    def __init__(self, problem: Problem, goal: Goal, watch: Watch) -> None:
        self._problem, self._goal, self._watch = problem, goal, watch
        self._annealer = Annealer(problem, goal)
        self._best: list[_Candidate] = []
        self.history: list[float] = []

    @property
    def best(self) -> Solution | None:
        return self._best[0].solution if self._best else None

    @property
    def has_choices(self) -> bool:
        return self._annealer.free_parts > 0

    def offer(self, solution: Solution) -> float:
        """Keep the plan if it is among the best. Gives its rank: infinite if it misses the goal."""
        problem = self._problem
        if self._goal.real and unpinned_strays(problem, solution).any():
            return math.inf
        if not (
            problem.floor.allows(solution.placed) and self._goal.is_met(problem, solution.cell_of)
        ):
            return math.inf
        figures = problem.figures(solution)
        rank = self._annealer.rank(figures)
        if not any(math.isclose(rank, other.rank, rel_tol=1e-12) for other in self._best):
            self._best.append(_Candidate(rank, figures, solution))
            self._best = sorted(self._best, key=lambda candidate: candidate.rank)[:THREADS]
        return rank

    def run(
        self, start: Solution, effort: float, seed: int, shown: tuple[float, float] | None
    ) -> None:
        """Progress goes from the first of `shown` to the last, or is not reported."""
        if not self.has_choices:
            return
        parts = max(self._annealer.free_parts, _FEWEST_PARTS)
        all_steps = effort * sum(each * min(parts, most) for each, most in _STEPS_A_PART)
        rounds = max(1, round(all_steps / (THREADS * _STEPS_A_PART_AND_RUN * parts)))
        steps = max(int(all_steps / (THREADS * rounds)), _FEWEST_STEPS)
        fresh, reheats = itertools.cycle(_FRESH_HEATS), itertools.cycle(_REHEATS)
        ranks: list[float] = []
        with kernel_threads() as pool:
            for n in range(rounds):
                if self._has_settled(ranks, effort) or self._watch.time_is_up():
                    break
                span = None if shown is None else np.interp([n, n + 1], [0, rounds], shown)
                afresh = n < rounds / 2 or not self._best
                runs = [
                    pool.submit(
                        self._anneal,
                        start if afresh else self._best[lane % len(self._best)].solution,
                        next(fresh if afresh else reheats),
                        steps,
                        (seed, n, lane),
                        span if lane == 0 else None,
                    )
                    for lane in range(THREADS)
                ]
                ranks += [self.offer(solution) for solution in [run.result() for run in runs]]
                if self._best:
                    self.history.append(self._best[0].figures.total_cost)
                if span is not None:
                    self._watch.report("refinement", span[1], self._best_cost())

    def _has_settled(self, ranks: list[float], effort: float) -> bool:
        if not self._best:
            return False
        agreeing = sum(rank <= self._best[0].rank * (1 + _SAME_RANK) for rank in ranks)
        return agreeing >= _AGREEING_RUNS * max(effort, 1)

    def _best_cost(self) -> float | None:
        return self._best[0].figures.total_cost if self._best else None

    def _anneal(
        self,
        start: Solution,
        heat: float,
        steps: int,
        seeds: tuple[int, ...],
        span: np.ndarray | None,
    ) -> Solution:
        problem, watch, best = self._problem, self._watch, self._best_cost()
        reported = watch.seconds_used()

        def report(done: float) -> None:
            nonlocal reported
            if span is not None and watch.seconds_used() > reported + 0.25:
                reported = watch.seconds_used()
                watch.report("refinement", span[0] + done * (span[1] - span[0]), best)

        cell_of, placed = self._annealer.run(start, heat, steps, new_dice(*seeds), watch, report)
        if is_quick(problem.floor) and problem.floor.allows(placed):
            if self._goal.real:
                return settle(problem, Solution(cell_of, placed), self._goal.closed, watch)[0]
            placed = place(problem.floor, problem.work(cell_of), placed, watch).placed
        return Solution(cell_of, placed)
