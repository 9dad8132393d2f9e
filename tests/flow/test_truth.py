"""Seeded plants with every feature, against a plain restatement of the model."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from cellplan import CellPeriod
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.routing import exact
from tests.flow.shops import QUICK, random_shop
from tests.flow.truth import Truth, placement


def max_load(seed):
    """Some plants of each test have a limit, and the others none."""
    return (1, 0.9, 0.6)[seed % 3]


def outcome(plan):
    return pytest.approx((sum(u.hours for u in plan.unmade), plan.total_cost), abs=1e-4)


@pytest.fixture
def search_alone(monkeypatch):
    monkeypatch.setattr(proof, "is_within_reach", lambda _: False)


@pytest.mark.parametrize("seed", range(8))
def test_a_tiny_plant_is_proven_at_the_best_of_all_placements(local, seed):
    plant = random_shop(seed, parts=3, machines=2, spans=2, cells=2)
    plan = local.plan(plant, **QUICK | {"max_load": max_load(seed)})
    best = Truth(plant, max_load(seed)).optimum()
    assert outcome(plan).expected <= (best[0] + 1e-4, best[1] * 1.0001)
    assert Truth(plant, max_load(seed)).cheapest(placement(plan.schedule)) == outcome(plan)
    assert plan.shortages or plan.lower_bound == pytest.approx(plan.total_cost, rel=1e-4)


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize("seed", [26, 43, 68, 85, 104, 105])
def test_the_search_alone_finds_it_too_and_claims_no_bound(local, seed):
    plant = random_shop(seed, parts=3, machines=2, spans=2, cells=2)
    plan = local.plan(plant, method="flow", effort=0.1, max_load=max_load(seed))
    assert plan.total_cost <= Truth(plant, max_load(seed)).optimum()[1] + 1e-4
    assert (plan.lower_bound, plan.placement.status) == (None, "feasible")


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize("seed", range(12))
def test_a_plan_keeps_every_rule_and_costs_what_it_says(local, seed):
    plant = random_shop(seed, *((7, 5, 3, 3) if seed % 2 else (10, 6, 6, 2)))
    rules = {"method": "flow", "max_load": max_load(seed)}
    plan, truth = local.plan(plant, **QUICK | rules), Truth(plant, max_load(seed))
    assert truth.walk(plan) == outcome(plan)
    assert truth.cheapest(placement(plan.schedule)) == outcome(plan)
    assert not plan.broken_rules
    assert sum(row.cost for row in plan.traffic) == pytest.approx(plan.costs.transfer)
    for given in (plan, plan.schedule):
        again = local.evaluate(plant, given, with_saving=False, **rules)
        assert (again.total_cost, again.broken_rules) == (pytest.approx(plan.total_cost), ())
    if plan.staying_put:
        stayed = truth.cheapest(placement(plan.staying_plan.schedule))
        assert plan.saving == pytest.approx(stayed[1] - plan.total_cost, abs=1e-4)
        assert plan.saving >= 0 or "dearer_than_staying" in {each.code for each in plan.warnings}
    improved = local.improve(plant, plan, effort=0.001, seed=9)
    assert plan.shortages or improved.total_cost <= plan.total_cost * (1 + 1e-9)


@pytest.mark.parametrize("checked_by_highs", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_any_placement_gets_its_cheapest_routes(local, monkeypatch, seed, checked_by_highs):
    """Our simplex method must be right by itself, as the worth of moves rests on it."""
    if not checked_by_highs:
        monkeypatch.setattr(exact._Program, "routes", lambda _: None)
    plant, rng = random_shop(seed, 25, 5, 3, 3), random.Random(seed)
    truth = Truth(plant, max_load(seed))
    schedule = [
        CellPeriod(c, t.name, machines={m.name: rng.choice([0, 1, 1]) for m in truth.movers})
        for t in plant.periods
        for c in truth.cells
    ]
    plan = local.evaluate(
        plant, schedule, method="flow", max_load=max_load(seed), with_saving=False
    )
    truth.machine_cost = lambda _: plan.costs.relocation + plan.costs.purchase + plan.costs.upkeep
    assert truth.cheapest(Counter(placement(schedule))) == outcome(plan)


@pytest.mark.parametrize("seed", range(3))
def test_names_and_the_order_of_rows_change_no_cost(local, seed):
    plant = random_shop(seed, 5, 4, 2, 2, rules=False)

    def other(name):
        return f"{name[0]}{9 - int(name[1:])}"

    def rerouted(part):
        steps = [
            replace(o, alternatives=[replace(w, machine=other(w.machine)) for w in o.alternatives])
            for o in part.operations
        ]
        return replace(part, name=other(part.name), operations=steps)

    renamed = replace(
        plant,
        parts=[*map(rerouted, plant.parts[::-1])],
        machines=[replace(m, name=other(m.name)) for m in plant.machines[::-1]],
        cells=[replace(c, name=other(c.name)) for c in plant.cells],
        layout=[replace(r, machine=other(r.machine), cell=other(r.cell)) for r in plant.layout],
        distances=[
            replace(d, from_cell=other(d.from_cell), to_cell=other(d.to_cell))
            for d in plant.distances
        ],
    )
    one, two = (local.plan(each, **QUICK).total_cost for each in (plant, renamed))
    assert one == pytest.approx(two, rel=1e-4)


@pytest.mark.usefixtures("search_alone")
def test_the_order_of_the_cells_has_no_bearing_on_the_search(local):
    plant = random_shop(1, 20, 6, 3, 3)
    one, two = (local.plan(replace(plant, cells=plant.cells[::way]), **QUICK) for way in (1, -1))
    assert (placement(one.schedule), one.routes) == (placement(two.schedule), two.routes)
