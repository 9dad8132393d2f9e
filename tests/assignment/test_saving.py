"""Staying put is the best that can be done by staying put, under every flag."""

import math
import random
from dataclasses import replace

import pytest

from cellplan import CellPeriod, Installation, Machine, Part, Plant
from tests.assignment.test_worked_cases import DRILL_ASTRAY, IN_ORDER, QUICK
from tests.plants import periods, random_plant, two_lines
from tests.truth import Truth

FLAGS = [
    {},
    {"refine": False},
    {"max_spread": 0.1},
    {"max_spread": 0.1, "refine": False},
    {"forbid_switches": True, "cells": 3},
    {"switch_cost": 20, "balance_by": "hours"},
]


def with_a_layout(seed):
    """A plant whose fleet stands at random in its two cells, each with some of it."""
    plant, rng = random_plant(seed, 5, 4, 1 + seed % 2, 2), random.Random(seed)
    truth = Truth(plant, ["c0", "c1"])
    copies = [
        m.name for m in plant.machines for _ in range(max(truth.need(m, t) for t in plant.periods))
    ]
    cells = ["c0", "c1"] + [rng.choice(["c0", "c1"]) for _ in copies]
    return replace(plant, layout=[*map(Installation, copies, cells)])


def cheapest_without_moving(plant, flags):
    """The schedule, from all that there are."""
    truth = Truth(plant, ["c0", "c1"], switch_cost=flags.get("switch_cost"))
    today = {c: {m.name: truth.today(m, c) for m in plant.machines} for c in truth.cells}
    placed = {(m, c, t.name): n for c in today for m, n in today[c].items() for t in plant.periods}

    def cost(homes):
        barred = flags.get("forbid_switches") and truth.switches(homes)
        return math.inf if barred else truth.cost(homes, placed)

    homes = min(truth.every_homes(), key=cost)
    return [
        CellPeriod(c, t.name, [p for (p, u), j in homes.items() if (j, u) == (c, t.name)], today[c])
        for t in plant.periods
        for c in today
    ]


@pytest.mark.parametrize("seed", range(24))
def test_no_plan_claims_a_saving_that_evaluate_does_not_confirm(local, seed):
    plant, flags = with_a_layout(seed), FLAGS[seed // 2 % len(FLAGS)]
    plan = local.plan(plant, effort=0.05, **flags)
    schedule = cheapest_without_moving(plant, flags)
    staying = local.evaluate(
        plant, schedule, switch_cost=flags.get("switch_cost"), with_saving=False
    )
    assert not staying.moves + staying.broken_rules
    saving = staying.total_cost - local.evaluate(plant, plan, with_saving=False).total_cost
    assert plan.saving == pytest.approx(saving, abs=1e-6)
    assert (plan.saving < 0) == any(w.code == "dearer_than_staying" for w in plan.warnings)


def test_an_unrefined_plan_is_no_dearer_than_staying_put_unless_it_says_why(planner):
    parts = [Part(name, {"saw": 30}, {"Q1": 100}) for name in ("pin", "rod")]
    parts.append(Part("plate", {"mill": 1}, {"Q1": 1}))
    plant = Plant(parts, periods("Q1"), layout=[*map(Installation, ("saw", "saw", "mill"), "ABB")])
    assert planner.plan(plant, refine=False).total_cost == 0
    plan = planner.plan(plant, refine=False, max_spread=2)
    assert (plan.staying_put.total_cost, plan.saving < 0) == (0, True)
    assert "because of the lack of refinement" in plan.summary()


def test_installing_a_copy_that_is_on_hand_is_no_saving_by_moving(local):
    plant = two_lines(layout=IN_ORDER[:3])
    assert local.plan(plant, method="paper").saving == 0
    parts = [replace(part, minutes={**part.minutes, "saw": 1}) for part in plant.parts]
    machines = [Machine("saw", available=2), *plant.machines[1:]]
    plan = local.plan(two_lines(parts=parts, machines=machines, layout=IN_ORDER), **QUICK)
    assert (plan.total_cost, plan.saving) == (50, 0)


def test_no_machine_moves_for_a_saving_of_nothing(local):
    # Carrying plates and covers to the drill costs 400, and so does moving it.
    plant = two_lines(layout=DRILL_ASTRAY, periods=periods("Q1", "Q2", relocation_cost=200))
    plan = local.plan(plant, **QUICK)
    assert (plan.total_cost, plan.moves) == (400, ())


def test_a_hurried_search_claims_no_saving(local):
    plant = with_a_layout(1)
    plan = local.improve(plant, local.plan(plant, **QUICK), time_limit=1e-6)
    assert not plan.saving
