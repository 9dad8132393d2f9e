"""Grouping efficacy against its definition, and against every cut of small matrices."""

import itertools
import random

import pytest

from cellplan import Machine, Part, Plant

MACHINES = "abcd"


def random_matrix(seed):
    rng = random.Random(seed)
    rows = [{m: 1 for m in MACHINES if rng.random() < 0.45} for _ in range(6)]
    return Plant(
        [Part(str(n), row) for n, row in enumerate(rows)], (), list(map(Machine, MACHINES))
    )


def measures(plant, of_part, of_machine):
    pairs = [
        (of_part[part.name] == of_machine[machine], machine in part.minutes)
        for part in plant.parts
        for machine in MACHINES
    ]
    inside, voids, exceptional = map(pairs.count, [(True, True), (True, False), (False, True)])
    return inside / (inside + exceptional + voids), exceptional, voids


def every_cut(plant, blocks):
    for machines in itertools.product(range(blocks), repeat=len(MACHINES)):
        if list(dict.fromkeys(machines)) == list(range(blocks)):
            for parts in itertools.product(range(blocks), repeat=len(plant.parts)):
                if len(set(parts)) == blocks:
                    yield (
                        dict(zip("012345", parts, strict=True)),
                        dict(zip(MACHINES, machines, strict=True)),
                    )


def cut_of(families):
    of_machine = {m: family.name for family in families.groups for m in family.machines}
    return {member.part: member.family for member in families.parts}, of_machine


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_the_highest_efficacy(local, seed):
    plant = random_matrix(seed)
    best = {n: max(measures(plant, *cut)[0] for cut in every_cut(plant, n)) for n in (1, 2, 3, 4)}
    for cells, expected in (("auto", max(best.values())), (3, best[3])):
        families = local.families(plant, objective="efficacy", cells=cells)
        of_part, of_machine = cut_of(families)
        assert families.grouping_efficacy == pytest.approx(expected)
        assert (
            set(of_part.values()) == set(of_machine.values()) == {f.name for f in families.groups}
        )


@pytest.mark.parametrize("objective", ["fuzzy", "efficacy"])
def test_both_objectives_report_the_measures_of_their_blocks(planner, objective):
    plant = random_matrix(7)
    families = planner.families(plant, objective=objective, cells=2)
    reported = families.grouping_efficacy, families.exceptional_elements, families.voids
    assert reported == pytest.approx(measures(plant, *cut_of(families)))
