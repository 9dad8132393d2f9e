"""How long and how hot the search runs. It follows from the plant's size, never from the clock."""

from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search.coarse import run_starts

# A plant's size is its routing steps, counted in each period with demand. Each thread does this
# much work (see Router.work) times the size to this power.
_WORK, _GROWTH = 2.6e7, 0.54
# Past this size there is time for only a few changes a machine, so the search keeps cooler.
_AMPLE_SIZE = 15_000
_MOST_ROUNDS = 8
# Heats are shares of what one machine in the right place is worth, over all periods.
_HOT, _COLD = 0.3, 0.008
_REHEAT = 0.4  # of the first heat

# Where there is nothing to reroute: work for each machine type, cell and period, and in all.
_SHUFFLING_WORK, _MOST_SHUFFLING_WORK = 6e6, 6e9


@dataclass(frozen=True)
class Stage:
    hot: float  # money
    cold: float  # money
    work: int


@dataclass(frozen=True)
class Round:
    """What each thread does before they compare."""

    is_fresh: bool  # It starts from the seeds or the level before, and not from the best so far.
    shuffling: Stage
    rerouting: Stage

    @property
    def work(self) -> int:
        return self.shuffling.work + self.rerouting.work


@dataclass(frozen=True)
class Level:
    starts: Ints  # of its runs of periods
    varies: bool  # The second thread goes on from the second best, and not from the best.
    rounds: tuple[Round, ...]


def levels(problem: FlowProblem, effort: float) -> list[Level]:
    """All periods as one, then as three, and then each by itself."""
    if _has_one_route(problem):
        return [_mostly_shuffling(problem, effort)]
    periods = problem.periods
    size = int((problem.demand[problem.routings.part_of_way] > 0).sum())
    runs = sorted({1, 3 if periods >= 6 else 1, periods})
    rounds = int(np.clip(_MOST_ROUNDS * (1_000 / size) ** 0.3, 2, _MOST_ROUNDS))
    work = max(effort * _WORK * size**_GROWTH / len(runs) / rounds, 1_000)
    worth = problem.money_scale * periods
    ease = min(1, (_AMPLE_SIZE / size) ** 0.6)

    def round_(count: int, n: int) -> Round:
        hot = _HOT * worth * ease / count ** (1 - 0.6 * ease) / (2 if count > 1 else 1)
        cold = _COLD * worth / count
        hot = max(hot, cold / _REHEAT)
        is_early, is_last = n < rounds / 2, n == rounds - 1
        return Round(
            is_fresh=is_early if count == 1 else n == 0,
            shuffling=Stage(_HOT * worth / count, cold, int(0.05 * work)),
            rerouting=Stage(
                hot if is_early else hot * _REHEAT, cold / 3 if is_last else cold, int(0.95 * work)
            ),
        )

    return [
        Level(
            run_starts(periods, count), rounds > 2, tuple(round_(count, n) for n in range(rounds))
        )
        for count in runs
    ]


def _has_one_route(problem: FlowProblem) -> bool:
    """Whether a placement leaves no part any choice."""
    return bool(
        len(problem.routings.machine) == len(problem.operations)
        and np.isinf(problem.subcontract_cost).all()
        and problem.floor.most.max() <= 1
    )


def _mostly_shuffling(problem: FlowProblem, effort: float) -> Level:
    """Rerouting then only decides in which periods a machine is on the floor at all."""
    worth, periods = problem.money_scale, problem.periods
    rounds = 24 if periods == 1 else 4
    all_work = min(_SHUFFLING_WORK * np.prod(problem.floor.shape), _MOST_SHUFFLING_WORK)
    work = max(effort * all_work / rounds, 1_000)
    hot, cold = _HOT * worth * periods**0.5, 0.01 * worth
    return Level(
        np.arange(periods),
        varies=True,
        rounds=tuple(
            Round(
                is_fresh=n < rounds / 2,
                shuffling=Stage(hot if n < rounds / 2 else hot / 4, cold, int(0.97 * work)),
                rerouting=Stage(cold / 10, cold / 100, int(0.03 * work)),
            )
            for n in range(rounds)
        ),
    )
