"""Fuzzy families against the definitions, and against every set of prototypes."""

import itertools
import random

import numpy as np
import pytest

from benchmarks.plants import made_up_plant
from cellplan import GeneticOptions, Part, Plant
from cellplan_services.clustering import genetic
from tests.plants import periods, random_plant


def distance(a, b):
    return 1 - len(a & b) / len(a | b)


def memberships(routing, prototypes, m):
    distances = [distance(routing, prototype) for prototype in prototypes]
    if 0 in distances:
        return [(d == 0) / distances.count(0) for d in distances]
    return [1 / sum((d / e) ** (2 / (m - 1)) for e in distances) for d in distances]


def objective(plant, prototypes, m):
    return sum(
        degree**m * distance(set(part.minutes), prototype) ** 2
        for part in plant.parts
        for degree, prototype in zip(
            memberships(set(part.minutes), prototypes, m), prototypes, strict=True
        )
    )


@pytest.mark.parametrize("local_search", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_least_objective(local, seed, local_search):
    cells, machines, m = (2, 6, 2.0) if seed % 2 else (3, 4, 1.3)
    plant = random_plant(seed, 12, machines, 1, cells)
    names = [machine.name for machine in plant.machines]
    subsets = [set(c) for n in range(machines + 1) for c in itertools.combinations(names, n)]
    every = itertools.combinations_with_replacement(subsets, cells)
    least = min(objective(plant, prototypes, m) for prototypes in every)
    found = local.families(plant, fuzziness=m, genetic=GeneticOptions(local_search=local_search))
    assert found.fuzzy_objective == pytest.approx(least)


def test_the_answer_follows_from_its_prototypes(planner):
    plant = made_up_plant(60, 15, 3, 4, seed=2)
    families = planner.families(plant, cells=4)
    prototypes, m = [set(f.prototype) for f in families.groups], families.fuzziness
    assert families.fuzzy_objective == pytest.approx(objective(plant, prototypes, m))
    assert list(families.history) == sorted(families.history, reverse=True)
    assert families.history[-1] == families.fuzzy_objective
    for part, member in zip(plant.parts, families.parts, strict=True):
        degrees = memberships(set(part.minutes), prototypes, m)
        assert member.degrees == pytest.approx(degrees)
        assert member.border == (sorted(degrees)[-2] >= 45 / 55 * max(degrees))
    for cell, machine in itertools.product(range(4), plant.machines):
        flipped = [p ^ {machine.name} if n == cell else p for n, p in enumerate(prototypes)]
        assert objective(plant, flipped, m) >= families.fuzzy_objective - 1e-9


def test_border_parts_go_to_the_lighter_cell_heaviest_first(planner):
    parts = [Part(f"a{n}", {"a": 1}, {"1": 50, "2": 10}) for n in range(5)]
    parts += [Part(f"b{n}", {"b": 1}, {"1": 30, "2": 30}) for n in range(5)]
    parts += [Part("big", {"a": 1, "b": 1}, {"1": 120, "2": 60})]
    parts += [Part("small", {"a": 1, "b": 1}, {"1": 30, "2": 20})]
    families = planner.families(Plant(parts, periods("1", "2")), cells=2, fuzziness=2)
    assert families.border_parts == ("big", "small")
    assert [[f.load for f in period.families] for period in families.periods] == [
        [250 + 30, 150 + 120],
        [50 + 60 + 20, 150],
    ]
    assert (families.imbalance, families.imbalance_without_balancing) == (10 + 20, 250 + 20)


def test_many_cells_keep_distinct_families(local):
    plant = made_up_plant(400, 60, 2, 10, seed=1)
    ours, papers = local.families(plant, cells=10), local.families(plant, cells=10, fuzziness=2)
    assert len({member.family for member in ours.parts}) == 10
    assert len(ours.border_parts) < len(papers.border_parts)
    assert len(ours.border_parts) < len(plant.parts) / 4


@pytest.mark.parametrize("lines", [2, 3, 5])
def test_auto_finds_planted_families_by_their_silhouette(local, lines):
    rng = random.Random(lines)
    parts = [
        Part(f"p{n}", {f"m{n % lines}-{i}": 1 for i in rng.sample(range(8), 6)})
        for n in range(8 * lines)
    ]
    families = local.families(Plant(parts), cells="auto")
    assert len(families.groups) == lines

    def width(n):
        def mean(line):
            others = [p for k, p in enumerate(parts) if k % lines == line and k != n]
            return np.mean([distance(set(parts[n].minutes), set(p.minutes)) for p in others])

        inside, outside = mean(n % lines), min(mean(k) for k in range(lines) if k != n % lines)
        return (outside - inside) / max(inside, outside)

    best = max(families.scores, key=lambda score: score.silhouette)
    assert best.cells == lines
    assert best.silhouette == pytest.approx(np.mean([width(n) for n in range(len(parts))]))


def test_the_limit_that_ended_the_search_is_told(local):
    plant = made_up_plant(40, 12, 1, 3, seed=0)
    capped = local.families(
        plant, cells=3, method="paper", genetic=GeneticOptions(max_generations=7)
    )
    assert (capped.stopped_by, len(capped.history)) == ("generations", 8)
    stalled = local.families(plant, cells=3, method="paper")
    assert stalled.stopped_by == "stall"
    assert stalled.history[-101] == pytest.approx(stalled.history[-1], rel=1e-4)


def test_selection_gives_each_rank_its_share_to_within_one():
    shares = 1 / np.sqrt(np.arange(1, 11))
    counts = np.bincount(genetic.select(10, 50, np.random.default_rng(0)), minlength=10)
    assert (abs(counts - 50 * shares / shares.sum()) < 1).all()


def test_crossover_deals_out_whole_prototypes():
    rng = np.random.default_rng(0)
    mother, father = np.split(np.eye(8, dtype=bool), 2)
    for _ in range(20):
        children = genetic.cross(mother, father, rng)
        assert sorted(np.concatenate(children).argmax(axis=1)) == list(range(8))
        assert all(1 <= (child.argmax(axis=1) < 4).sum() <= 3 for child in children)


def test_mutation_flips_bits_in_some_prototypes_at_the_rate():
    rng = np.random.default_rng(0)
    rates = np.array(
        [genetic.mutate(np.zeros((3, 2000), bool), 0.1, rng).mean(1) for _ in range(30)]
    )
    assert set((rates > 0).sum(axis=1)) == {1, 2, 3}
    assert rates[rates > 0].mean() == pytest.approx(0.1, abs=0.005)
