"""The paper's genetic algorithm over sets of prototypes, with optional local search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cellplan.v1 import common_pb2
from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.clustering.fuzzy import FuzzyObjective
from cellplan_services.watch import Watch

# Local search gets about this many routings x cells a generation, but always a few children.
_DESCENT_BUDGET = 20_000
_FEWEST_DESCENTS, _MOST_DESCENTS = 3, 8


@dataclass(frozen=True, kw_only=True)
class GeneticSettings:
    """The paper's settings. Where its text is silent, they are those of MATLAB's `ga`."""

    population: int = 40
    real_part_share: float = 0.5
    crossover_share: float = 0.8
    mutation_rate: float = 0.1
    elites: int = 2
    stall_generations: int = 100
    tolerance: float = 1e-6
    max_generations: int = 2000
    local_search: bool = False


WITH_LOCAL_SEARCH = GeneticSettings(stall_generations=15, max_generations=60, local_search=True)


@dataclass(frozen=True)
class Evolved:
    prototypes: Bools  # cell x machine
    history: list[float]  # the best J of the first generation, and after each further one
    stopped_by: common_pb2.Limit.ValueType


def evolve(
    objective: FuzzyObjective,
    settings: GeneticSettings,
    seed: int,
    watch: Watch,
    report: Callable[[float, float], None] = lambda fraction, best: None,
) -> Evolved:
    rng = np.random.default_rng(seed)
    judge = _Judge(objective, settings.local_search, rng, watch)
    people = _first_generation(objective, settings, rng, watch)
    scores = judge.score(people)
    best, history = people[0], list[float]()
    while True:
        order = np.argsort(scores, kind="stable")
        people, scores = people[order], scores[order]
        if not history or scores[0] < history[-1]:
            best = people[0]
        history.append(min([float(scores[0]), *history[-1:]]))
        report(_fraction_done(history, settings), history[-1])
        if limit := _limit_reached(history, settings, watch):
            return Evolved(best, history, limit)
        children = _breed(people, settings, rng)
        scores = np.concatenate([scores[: settings.elites], judge.score(children)])
        people = np.concatenate([people[: settings.elites], children])


def select(population: int, count: int, rng: np.random.Generator) -> Ints:
    """Stochastic uniform selection: the ranks under `count` equally spaced pointers on a wheel."""
    wheel = np.cumsum(1 / np.sqrt(np.arange(1, population + 1)))
    pointers = (rng.random() + np.arange(count)) / count
    return rng.permutation(np.searchsorted(wheel / wheel[-1], pointers))


def cross(mother: Bools, father: Bools, rng: np.random.Generator) -> tuple[Bools, Bools]:
    """Deal the parents' whole prototypes out to two children."""
    cut = rng.integers(1, max(len(mother), 2))
    hers, his = rng.permutation(mother), rng.permutation(father)
    return np.concatenate([hers[:cut], his[cut:]]), np.concatenate([his[:cut], hers[cut:]])


def mutate(parent: Bools, rate: float, rng: np.random.Generator) -> Bools:
    """Flip bits, each with the given chance, in a random number of the prototypes."""
    child = parent.copy()
    chosen = rng.permutation(len(child))[: rng.integers(1, len(child) + 1)]
    child[chosen] ^= rng.random(child[chosen].shape) < rate
    return child


def _first_generation(
    objective: FuzzyObjective, settings: GeneticSettings, rng: np.random.Generator, watch: Watch
) -> Bools:
    people = rng.integers(2, size=(settings.population, *objective.shape), dtype=bool)
    for person in people[: round(settings.real_part_share * settings.population)]:
        watch.check()
        person[:] = objective.routings.draw(len(person), rng)
    return people


def _breed(ranked: Bools, settings: GeneticSettings, rng: np.random.Generator) -> Bools:
    count = settings.population - settings.elites
    pairs = round(settings.crossover_share * count) // 2
    parents = ranked[select(len(ranked), count, rng)]
    crossed = [c for n in range(pairs) for c in cross(parents[2 * n], parents[2 * n + 1], rng)]
    mutants = [mutate(parent, settings.mutation_rate, rng) for parent in parents[2 * pairs :]]
    return np.array(crossed + mutants)


def _limit_reached(
    history: list[float], settings: GeneticSettings, watch: Watch
) -> common_pb2.Limit.ValueType | None:
    span = settings.stall_generations
    if watch.cut_short:
        return common_pb2.LIMIT_TIME
    if len(history) > span:
        gain = history[-span - 1] - history[-1]
        if gain <= settings.tolerance * span * history[-1]:
            return common_pb2.LIMIT_STALL
    if len(history) > settings.max_generations:
        return common_pb2.LIMIT_GENERATIONS
    return common_pb2.LIMIT_TIME if watch.time_is_up() else None


def _fraction_done(history: list[float], settings: GeneticSettings) -> float:
    """Rises steadily, though nobody knows when the search will stall."""
    done = len(history) - 1
    return max(done / settings.max_generations, done / (done + settings.stall_generations))


class _Judge:
    """Scores a generation, and improves some of it in place by local search."""

    def __init__(
        self, objective: FuzzyObjective, local_search: bool, rng: np.random.Generator, watch: Watch
    ) -> None:
        self._objective, self._rng, self._watch = objective, rng, watch
        affordable = _DESCENT_BUDGET // (len(objective.routings) * objective.shape[0])
        self._descents = min(max(affordable, _FEWEST_DESCENTS), _MOST_DESCENTS) * local_search
        self._descended: set[float] = set()

    def score(self, people: Bools) -> Floats:
        scores = np.full(len(people), np.inf)
        for n, person in enumerate(people):
            if n and self._watch.time_is_up():
                return scores
            scores[n] = self._objective.value(person)
        for n in np.argsort(scores, kind="stable")[: self._descents]:
            if self._watch.time_is_up():
                break
            if round(scores[n], 9) in self._descended:
                # It would only come to rest where it did before, so start one prototype afresh.
                cell = self._rng.integers(len(people[n]))
                people[n, cell] = self._objective.routings.draw(1, self._rng)[0]
            self._descended.add(round(scores[n], 9))
            scores[n] = self._objective.descend(people[n], self._watch)
            self._descended.add(round(scores[n], 9))
        return scores
