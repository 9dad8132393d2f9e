"""Runs many anneals, two at a time, from the broad layout down to single periods."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.router import together
from cellplan_services.assignment.flow.search import coarse
from cellplan_services.assignment.flow.search.annealer import Annealer, Cooling, Priced
from cellplan_services.assignment.flow.search.initial import Initial, from_plan
from cellplan_services.assignment.flow.search.rounds import Level, Round, levels
from cellplan_services.kernels import THREADS, Dice, new_dice
from cellplan_services.watch import Watch


@dataclass(frozen=True)
class SearchOptions:
    effort: float
    seed: int
    shown: tuple[float, float] = (0, 1)  # Progress goes from the first to the second.


class Search:
    """Holds the best placements found."""

    def __init__(self, problem: FlowProblem, watch: Watch) -> None:
        self.problem, self._watch = problem, watch
        self.annealers = [Annealer(problem, watch) for _ in range(THREADS)]
        self.routers = [annealer.router for annealer in self.annealers]
        self.history: list[float] = []
        self.work = 0  # that each thread was given
        self._found: list[Priced] = []

    @property
    def best(self) -> Priced:
        return self._found[0]

    def keep(self, *priced: Priced) -> None:
        self._found = _best_of([*self._found, *priced])

    def offer(self, *placements: Ints) -> None:
        """Price at most THREADS placements, whatever the time."""
        pairs = zip(self.annealers, placements, strict=False)
        tasks = [partial(annealer.price, placed) for annealer, placed in pairs]
        self.keep(*together(tasks, self.routers, self._watch))

    def run(self, initials: Sequence[Initial], options: SearchOptions) -> None:
        """Some placement that the floor allows must have been offered."""
        problem = self.problem
        if not problem.has_choices:
            return
        *broad, last = all_levels = levels(problem, options.effort)
        progress = _Progress(self._watch, all_levels, options.shown)
        for depth, level in enumerate(broad):
            smaller = coarse.sampled(coarse.merged(problem, level.starts), level.parts)
            annealers = [Annealer(smaller, self._watch) for _ in self.annealers]
            rounds = [
                *self._rounds(annealers, level, initials, [], progress, (options.seed, depth))
            ]
            if not rounds:
                return
            initials = [
                from_plan(coarse.in_full(each.placed, problem.periods)) for each in rounds[-1]
            ]
            if self._watch.time_is_up():
                self.offer(initials[0](problem))
                return
        dice = options.seed, len(broad)
        for found in self._rounds(self.annealers, last, initials, self._found, progress, dice):
            self._found = found
            self.history.append(self.best.cost)

    def polish(self, placed: Ints, options: SearchOptions) -> None:
        """Only the last and coolest round, from a placement that may be a little past a limit."""
        level = levels(self.problem, options.effort)[-1]
        level = replace(level, rounds=(replace(level.rounds[-1], is_fresh=True),))
        progress, dice = _Progress(self._watch, [level], options.shown), (options.seed, 0)
        starts = [from_plan(placed), from_plan(self.best.placed)]
        for found in self._rounds(self.annealers, level, starts, self._found, progress, dice):
            self._found = found

    def _rounds(
        self,
        annealers: Sequence[Annealer],
        level: Level,
        initials: Sequence[Initial],
        found: list[Priced],
        progress: "_Progress",
        dice: tuple[int, int],
    ) -> Iterator[list[Priced]]:
        """The best that a level has found, after each of its rounds."""
        problem, routers = annealers[0].problem, [annealer.router for annealer in annealers]
        fresh = itertools.cycle([make(problem) for make in initials])
        # If the floor's limits defeat all of those, the best so far is there to start from.
        fallback = from_plan(self.best.placed)(problem)
        for n, round_ in enumerate(level.rounds):
            if self._watch.time_is_up():
                return
            seconds, tasks = progress.begin(round_), []
            known = [priced.placed for priced in found if priced.is_allowed] or [fallback]
            for lane, annealer in enumerate(annealers):
                placed = next(fresh) if round_.is_fresh else known[lane * level.varies % len(known)]
                tasks.append(
                    partial(_anneal, annealer, placed, round_, seconds, new_dice(*dice, n, lane))
                )
            tell = partial(progress.tell, self.best.cost)
            tell()
            found = _best_of([*found, *together(tasks, routers, self._watch, tell)])
            self.work += round_.work
            yield found


def _anneal(annealer: Annealer, placed: Ints, round_: Round, seconds: float, dice: Dice) -> Priced:
    first, second = (
        Cooling(stage.hot, stage.cold, stage.work, seconds * stage.work / round_.work)
        for stage in (round_.relocating, round_.rerouting)
    )
    relocated = annealer.relocate(placed, first, dice)
    return annealer.reroute(relocated.placed, second, dice) if relocated.is_allowed else relocated


def _best_of(found: Sequence[Priced]) -> list[Priced]:
    """The best few that differ in cost."""
    best: list[Priced] = []
    for priced in sorted(found, key=lambda priced: priced.rank):
        if not any(math.isclose(priced.cost, other.cost) for other in best):
            best.append(priced)
    return best[:THREADS]


class _Progress:
    """Shares a time limit among the rounds by their work, and tells how far they have come."""

    def __init__(
        self, watch: Watch, all_levels: Sequence[Level], shown: tuple[float, float]
    ) -> None:
        self._watch, self._shown, self._fraction = watch, shown, shown[0]
        self._all = self._left = sum(each.work for level in all_levels for each in level.rounds)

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
