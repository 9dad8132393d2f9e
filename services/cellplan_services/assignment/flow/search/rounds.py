"""How long and how hot the search runs. It follows from the plant's size, never from the clock."""

from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search.coarse import run_starts

# Each thread does this much work (see Router.work) times the problem's size to this power.
_WORK, _GROWTH = 2.8e7, 0.49
# Past this size there is time for only a few changes a machine, so the search keeps cooler.
_AMPLE_SIZE = 15_000
_MOST_ROUNDS = 8
_LEAST_ROUND = 1e6  # Setting a round up takes several times this work, so a short search has fewer.
_SAMPLES = 600, 1_500  # parts, on the levels before the last
# Heats are shares of what one machine in the right place is worth, over all periods.
_HOT, _COLD = 0.3, 0.008
_REHEAT = 0.4  # of the first heat

# Where there is nothing to reroute: work for each machine type, cell and period, and in all.
_RELOCATING_WORK, _MOST_RELOCATING_WORK = 5e6, 3.5e9


@dataclass(frozen=True)
class Stage:
    hot: float  # money
    cold: float  # money
    work: int


@dataclass(frozen=True)
class Round:
    """What each thread does before they compare."""

    is_fresh: bool  # It starts from `initial` or the level before, and not from the best so far.
    relocating: Stage
    rerouting: Stage

    @property
    def work(self) -> int:
        return self.relocating.work + self.rerouting.work


@dataclass(frozen=True)
class Level:
    starts: Ints  # of its runs of periods
    parts: int  # that it samples, if there are many more
    varies: bool  # The second thread goes on from the second best, and not from the best.
    rounds: tuple[Round, ...]


def levels(problem: FlowProblem, effort: float) -> list[Level]:
    """All periods as one, then as three, and then each by itself. Only the last has every part."""
    if _has_one_route(problem):
        return [_mostly_relocating(problem, effort)]
    periods, parts, size = problem.periods, problem.parts, problem.size
    coarse = [(1, _SAMPLES[0])] if periods > 1 or parts > 2 * _SAMPLES[0] else []
    coarse += [(3, _SAMPLES[1])] if periods >= 6 else []
    later = [limit.bound[..., 1:] for limit in problem.floor.change_limits if limit.bound.ndim]
    if size <= _AMPLE_SIZE and any(np.isfinite(budgets).any() for budgets in later):
        coarse = []  # Budgets spread the changes over the periods, which merging them would hide.
    rounds = int(np.clip(_MOST_ROUNDS * (1_000 / size) ** 0.3, 2, _MOST_ROUNDS))
    rounds, work = _in_rounds(effort * _WORK * size**_GROWTH / (len(coarse) + 1), rounds)
    worth = problem.money_scale * periods

    def level(depth: int, runs: int, sample: int) -> Level:
        ease = min(1, (_AMPLE_SIZE / (size * min(sample / parts, 1))) ** 0.6)
        hot = _HOT * worth * ease / runs ** (1 - 0.6 * ease) / (2 if depth else 1)
        cold = _COLD * worth / runs
        hot = max(hot, cold / _REHEAT)
        return Level(
            run_starts(periods, runs),
            sample,
            varies=rounds > 2,
            rounds=tuple(
                Round(
                    is_fresh=n < (1 if depth else rounds / 2),
                    relocating=Stage(_HOT * worth / runs, cold, int(0.05 * work)),
                    rerouting=Stage(
                        hot if n < rounds / 2 else hot * _REHEAT,
                        cold if n + 1 < rounds else cold / 3,
                        int(0.95 * work),
                    ),
                )
                for n in range(rounds)
            ),
        )

    return [level(depth, *each) for depth, each in enumerate([*coarse, (periods, parts)])]


def _in_rounds(work: float, most: int) -> tuple[int, float]:
    """Their number, and the work of each."""
    rounds = int(np.clip(work / _LEAST_ROUND, 2, most))
    return rounds, max(work / rounds, 1_000)


def _has_one_route(problem: FlowProblem) -> bool:
    """Whether a placement leaves no part any choice."""
    return bool(
        len(problem.routings.machine) == len(problem.operations)
        and np.isinf(problem.subcontract_cost).all()
        and problem.floor.most.max() <= 1
    )


def _mostly_relocating(problem: FlowProblem, effort: float) -> Level:
    """Rerouting then only decides in which periods a machine is on the floor at all."""
    worth, periods = problem.money_scale, problem.periods
    all_work = min(_RELOCATING_WORK * np.prod(problem.floor.shape), _MOST_RELOCATING_WORK)
    rounds, work = _in_rounds(effort * all_work, 24 if periods == 1 else 4)
    hot, cold = _HOT * worth * periods**0.5, 0.01 * worth
    return Level(
        np.arange(periods),
        problem.parts,
        varies=True,
        rounds=tuple(
            Round(
                is_fresh=n < rounds / 2,
                relocating=Stage(hot if n < rounds / 2 else hot / 4, cold, int(0.97 * work)),
                rerouting=Stage(cold / 10, cold / 100, int(0.03 * work)),
            )
            for n in range(rounds)
        ),
    )
