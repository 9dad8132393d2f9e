"""Tiny plants under random mixes of constraints, against every plan that there is."""

import math
from collections import Counter

import pytest

from cellplan import ConflictError
from tests.plants import random_plant, with_constraints
from tests.truth import Truth, decisions

SHAPES = [(4, 2, 2, 2), (3, 3, 3, 2), (3, 2, 2, 3), (5, 3, 1, 3)]  # parts, machines, periods, cells


def compare_with_every_plan(planner, seed):
    plant, rules = with_constraints(random_plant(seed, *SHAPES[seed % len(SHAPES)]), seed)
    truth = Truth(plant, [cell.name for cell in plant.cells], **rules)
    judged = [(homes, truth.part_faults(homes)) for homes in truth.every_homes()]
    allowed = [homes for homes, faults in judged if not faults & {"pin", "switch"}]
    try:
        plan = planner.plan(plant, effort=0.3, **rules)
    except ConflictError:
        assert truth.least_cost(allowed[:1]) == math.inf or pins_clash(plant)
        return "refused"

    homes, placed = decisions(plan.schedule)
    assert plan.total_cost == pytest.approx(truth.cost(homes, placed))
    assert plan.placement.status == "optimal"
    assert plan.total_cost == pytest.approx(truth.least_cost([homes]))
    valid = [homes for homes, faults in judged if not faults]
    if not valid:
        assert truth.faults(homes, placed) <= {"spread", "empty_cell"}
        return "as near as can be"
    assert not truth.faults(homes, placed)
    assert not plan.broken_rules
    assert plan.total_cost == pytest.approx(truth.least_cost(valid))
    return "optimal"


def pins_clash(plant):
    """Pins that contradict each other are refused even for a period without demand."""
    return any(
        a.part == b.part
        and a.cell != b.cell
        and (a.period == b.period or not (a.period and b.period))
        for a in plant.pins
        for b in plant.pins
    )


@pytest.mark.parametrize("first", [0, 40])
def test_plans_are_optimal_and_refusals_are_true_conflicts(local, first):
    outcomes = Counter(compare_with_every_plan(local, seed) for seed in range(first, first + 40))
    assert set(outcomes) == {"optimal", "refused", "as near as can be"}


@pytest.mark.parametrize("seed", range(10))
def test_unconstrained_plants_reach_the_optimum(local, seed):
    plant = random_plant(seed, 5, 3, 2, 2)
    truth = Truth(plant, ["c0", "c1"], max_spread=0.7)
    best = truth.least_cost(homes for homes in truth.every_homes() if not truth.part_faults(homes))
    plan = local.plan(plant, max_spread=0.7, switch_cost=0)
    assert (math.inf if plan.broken_rules else plan.total_cost) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(15))
def test_a_limit_out_of_reach_is_approached_within_a_twentieth(local, seed):
    plant = random_plant(seed, 6, 2, 1, 3)
    truth = Truth(plant, ["c0", "c1", "c2"])
    nearest = min(truth.spread(homes, plant.periods[0]) for homes in truth.every_homes())
    plan = local.plan(plant, max_spread=0, effort=0.1)
    assert nearest - 1e-9 <= plan.worst_spread <= 1.05 * nearest + 1e-9
