"""Runs many anneals, two at a time, from the broad layout down to single periods."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.router import together
from cellplan_services.assignment.flow.search import coarse
from cellplan_services.assignment.flow.search.schedule import Level, Round, levels
from cellplan_services.assignment.flow.search.seeds import from_plan
from cellplan_services.assignment.flow.search.walker import Cooling, Priced, Walker
from cellplan_services.kernels import THREADS, Dice, new_dice
from cellplan_services.watch import Watch

Seed = Callable[[FlowProblem], Ints]
"""Makes a first placement, for the problem or for one with its periods merged."""


@dataclass(frozen=True)
class Course:
    effort: float
    seed: int
    shown: tuple[float, float] = (0, 1)  # Progress goes from the first to the second.


class Search:
    """Holds the best placements found."""

    def __init__(self, problem: FlowProblem, watch: Watch) -> None:
        self.problem, self._watch = problem, watch
        self.walkers = [Walker(problem, watch) for _ in range(THREADS)]
        self.routers = [walker.router for walker in self.walkers]
        self.history: list[float] = []
        self.work = 0  # that each thread was given
        self._found: list[Priced] = []

    @property
    def best(self) -> Priced:
        return self._found[0]

    @property
    def has_choices(self) -> bool:
        floor = self.problem.floor
        return bool((floor.most.max(axis=1) > floor.stays.sum(axis=1)).any())

    def keep(self, *priced: Priced) -> None:
        self._found = _best_of([*self._found, *priced])

    def offer(self, *placements: Ints) -> None:
        """Price at most THREADS placements, whatever the time."""
        pairs = zip(self.walkers, placements, strict=False)
        tasks = [partial(walker.price, placed) for walker, placed in pairs]
        self.keep(*together(tasks, self.routers, self._watch))

    def run(self, seeds: Sequence[Seed], course: Course) -> None:
        """Some placement that the floor allows must have been offered."""
        problem = self.problem
        if not self.has_choices:
            return
        *broad, last = schedule = levels(problem, course.effort)
        progress = _Progress(self._watch, schedule, course.shown)
        for depth, level in enumerate(broad):
            smaller = coarse.sampled(coarse.merged(problem, level.starts), level.parts)
            walkers = [Walker(smaller, self._watch) for _ in self.walkers]
            rounds = [*self._rounds(walkers, level, seeds, [], progress, (course.seed, depth))]
            if not rounds:
                return
            seeds = [from_plan(coarse.in_full(each.placed, problem.periods)) for each in rounds[-1]]
            if self._watch.time_is_up():
                self.offer(seeds[0](problem))
                return
        dice = course.seed, len(broad)
        for found in self._rounds(self.walkers, last, seeds, self._found, progress, dice):
            self._found = found
            self.history.append(self.best.cost)

    def _rounds(
        self,
        walkers: Sequence[Walker],
        level: Level,
        seeds: Sequence[Seed],
        found: list[Priced],
        progress: "_Progress",
        dice: tuple[int, int],
    ) -> Iterator[list[Priced]]:
        """The best that a level has found, after each of its rounds."""
        problem, routers = walkers[0].problem, [walker.router for walker in walkers]
        fresh = itertools.cycle([seed(problem) for seed in seeds])
        # If the floor's limits defeat the seeds, the best so far is always there to start from.
        fallback = from_plan(self.best.placed)(problem)
        for n, round_ in enumerate(level.rounds):
            if self._watch.time_is_up():
                return
            seconds, tasks = progress.begin(round_), []
            known = [priced.placed for priced in found if priced.is_allowed] or [fallback]
            for lane, walker in enumerate(walkers):
                placed = next(fresh) if round_.is_fresh else known[lane * level.varies % len(known)]
                tasks.append(
                    partial(_anneal, walker, placed, round_, seconds, new_dice(*dice, n, lane))
                )
            tell = partial(progress.tell, self.best.cost)
            tell()
            found = _best_of([*found, *together(tasks, routers, self._watch, tell)])
            self.work += round_.work
            yield found


def _anneal(walker: Walker, placed: Ints, round_: Round, seconds: float, dice: Dice) -> Priced:
    first, second = (
        Cooling(stage.hot, stage.cold, stage.work, seconds * stage.work / round_.work)
        for stage in (round_.shuffling, round_.rerouting)
    )
    shuffled = walker.shuffle(placed, first, dice)
    return walker.reroute(shuffled.placed, second, dice) if shuffled.is_allowed else shuffled


def _best_of(found: Sequence[Priced]) -> list[Priced]:
    """The best few that differ in cost."""
    best: list[Priced] = []
    for priced in sorted(found, key=lambda priced: priced.rank):
        if not any(math.isclose(priced.cost, other.cost) for other in best):
            best.append(priced)
    return best[:THREADS]


class _Progress:
    """Shares a time limit among the rounds by their work, and tells how far they have come."""

    def __init__(self, watch: Watch, schedule: Sequence[Level], shown: tuple[float, float]) -> None:
        self._watch, self._shown, self._fraction = watch, shown, shown[0]
        self._all = self._left = sum(each.work for level in schedule for each in level.rounds)

    def begin(self, round_: Round) -> float:
        """The seconds that the round may take."""
        self._fraction = float(np.interp(1 - self._left / self._all, [0, 1], self._shown))
        seconds = self._watch.seconds_left() * round_.work / self._left
        self._left -= round_.work
        return seconds

    def tell(self, best: float) -> bool:
        """Report, and say whether the time is up."""
        self._watch.report("refinement", self._fraction, best)
        is_up = self._watch.seconds_left() <= 0
        self._watch.cut_short |= is_up
        return is_up
