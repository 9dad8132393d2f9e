"""Parts whose orders take several routes: against the same plant spelt out, and on paper."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from cellplan import InvalidInputError, Part, Pin, Plant
from tests.flow.shops import QUICK, as_it_stands, part, random_shop, shop, variant, with_variants
from tests.flow.truth import Truth, placement

SAW, MILL, DRILL = {"saw": 6}, {"mill": 12}, {"drill": 30}


def shafts(*, plain=90, drilled=10, periods=("Q1",), **settings):
    """The saw and the mill stand in A, and the drill in B, 10 away."""
    variants = [variant("plain", plain, SAW, MILL), variant("drilled", drilled, SAW, DRILL, MILL)]
    return shop([Part("shaft", variants=variants, **settings)], ["saw mill", "drill"], (), periods)


def priced(planner, plant):
    return planner.evaluate(plant, as_it_stands(plant))


def pieces(plan):
    found = Counter()
    for route in plan.routes:
        found[route.variant, route.period] += route.pieces
    return found


def grouped(seed, *size):
    """A random plant whose parts are variants of a few, and the same with each as its own part."""
    flat, rng = random_shop(seed, *size), random.Random(seed)
    owner = {each.name: f"g{rng.randrange(3)}" for each in flat.parts}
    bought = {owner[each.name]: each.subcontract_cost for each in flat.parts}
    pins = {owner[pin.part]: pin.cell for pin in flat.pins}
    flat = replace(
        flat,
        parts=[replace(each, subcontract_cost=bought[owner[each.name]]) for each in flat.parts],
        pins=[Pin(name, pins[group]) for name, group in owner.items() if group in pins],
    )
    parts = [
        with_variants(group, [p for p in flat.parts if owner[p.name] == group], subcontract_cost=c)
        for group, c in bought.items()
    ]
    return replace(flat, parts=parts, pins=[Pin(*pin) for pin in pins.items()]), flat


@pytest.mark.parametrize("seed", range(5))
def test_a_plan_costs_what_it_does_with_each_variant_as_a_part(local, seed):
    plant, flat = grouped(seed, 8, 5, 3, 3)
    plan, truth = local.plan(plant, effort=0.02), Truth(flat, 0.9)
    outcome = pytest.approx((sum(s.hours for s in plan.shortages), plan.total_cost), abs=1e-4)
    assert (plan.method, plan.broken_rules) == ("flow", ())
    assert truth.cheapest(placement(plan.schedule)) == outcome
    renamed = [replace(route, part=route.variant) for route in plan.routes]
    assert truth.walk(replace(plan, routes=renamed)) == outcome
    machines = [replace(entry, parts=()) for entry in plan.schedule]
    for same, given in (flat, machines), (plant, machines), (plant, plan):
        again = local.evaluate(same, given, method="flow", max_load=0.9, with_saving=False)
        assert (again.total_cost, again.broken_rules) == (pytest.approx(plan.total_cost), ())

    wanted = {(p.name, t) for p in plant.parts for each in p.variants for t in each.demand}
    assert sorted((p, e.period) for e in plan.schedule for p in e.parts) == sorted(wanted)
    assert sum(row.cost for row in plan.carried_parts) == pytest.approx(plan.costs.transfer)
    assert {row.name for row in plan.carried_parts} <= {p.name for p in plant.parts}
    improved = local.improve(plant, plan, effort=0.001)
    assert plan.shortages or improved.total_cost <= plan.total_cost * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_a_tiny_plant_reaches_the_best_of_all_placements(local, seed):
    plant, flat = grouped(seed, 4, 2, 2, 2)
    plan = local.plan(plant, **QUICK)
    assert plan.total_cost == pytest.approx(Truth(flat).optimum()[1], rel=1e-4)


@pytest.mark.parametrize("method", ["families", "paper"])
@pytest.mark.parametrize("seed", range(2))
def test_families_plan_the_mean_and_say_so(local, seed, method):
    plant, _ = grouped(seed, 8, 5, 3, 2)

    def merged(each):
        demand, minutes = Counter(), Counter()
        for one in each.variants:
            demand.update(one.demand)
        for one in each.variants:
            for way in (step.alternatives[0] for step in one.operations):
                minutes[way.machine] += way.minutes * sum(one.demand.values()) / demand.total()
        return replace(each, minutes=minutes, demand=demand, variants=())

    plain = replace(plant, parts=[merged(each) for each in plant.parts])
    plan, same = (local.plan(p, method=method, effort=0.02) for p in (plant, plain))
    assert (plan.schedule, plan.total_cost) == (same.schedule, pytest.approx(same.total_cost))
    assert plan.families.parts == same.families.parts
    for answer, warns in (plan, True), (same, False), (local.stress(plant, plan, draws=1), True):
        assert ("variants_merged" in [warning.code for warning in answer.warnings]) == warns


def test_only_the_pieces_that_take_a_route_make_its_trips(planner):
    plan = priced(planner, shafts())
    assert plan.total_cost == 10 * 2 * 10
    assert [(r.part, r.variant, r.pieces, [s.cell for s in r.stops]) for r in plan.routes] == [
        ("shaft", "drilled", 10, ["A", "B", "A"]),
        ("shaft", "plain", 90, ["A", "A"]),
    ]
    assert {m.machine: m.hours_run for m in plan.machine_loads} == pytest.approx(
        {"saw": 10, "mill": 20, "drill": 5}
    )
    assert planner.evaluate(shafts(), plan).routes == plan.routes


def test_a_variant_without_its_own_trip_size_takes_the_parts(local):
    plant = shafts(pieces_per_trip=5)
    assert priced(local, plant).total_cost == 2 * 2 * 10
    (shaft,) = plant.parts
    own = replace(shaft, variants=[replace(each, pieces_per_trip=10) for each in shaft.variants])
    assert priced(local, replace(plant, parts=[own])).total_cost == 1 * 2 * 10


def test_the_parts_demand_has_the_last_word(local):
    periods = "Q1", "Q2", "Q3", "Q4"
    plant = shafts(
        plain={"Q1": 90, "Q2": 30, "Q4": 30},
        drilled={"Q1": 10, "Q2": 40},
        demand={"Q1": 130, "Q2": 70, "Q3": 8},
        periods=periods,
    )
    assert pieces(priced(local, plant)) == pytest.approx(
        {
            ("plain", "Q1"): 117,
            ("drilled", "Q1"): 13,
            ("plain", "Q2"): 30,
            ("drilled", "Q2"): 40,
            ("plain", "Q3"): 6,
            ("drilled", "Q3"): 2,
        }
    )
    evenly = priced(local, shafts(plain={}, drilled={"Q1": 0}, demand={"Q1": 8}))
    assert pieces(evenly) == {("plain", "Q1"): 4, ("drilled", "Q1"): 4}


def test_minutes_that_are_not_the_mean_are_planned_by_families_alone(local):
    mean = shafts(minutes={"saw": 6, "mill": 12, "drill": 3})
    slower = shafts(minutes={"saw": 6, "mill": 24, "drill": 3})
    assert not priced(local, mean).warnings
    plan = priced(local, slower)
    assert (plan.total_cost, [w.code for w in plan.warnings]) == (200, ["minutes_unused"])
    loads = local.evaluate(slower, plan.schedule, method="families").machine_loads
    assert sum(load.hours_required for load in loads if load.machine == "mill") == 40


def test_a_part_is_listed_where_most_of_its_hours_are_and_switches_as_one(local):
    """In Q1, A works 9 + 6 hours, though each of its variants has less than the 10 in B."""
    variants = [
        variant("sawn", {"Q1": 90, "Q2": 10}, SAW),
        variant("milled", {"Q1": 30}, MILL),
        variant("drilled", {"Q1": 20, "Q2": 20}, DRILL),
    ]
    plant = shop([Part("shaft", variants=variants)], ["saw mill", "drill"], (), ("Q1", "Q2"))
    plan = priced(local, plant)
    assert [(e.period, e.cell, e.parts) for e in plan.schedule if e.parts] == [
        ("Q1", "A", ("shaft",)),
        ("Q2", "B", ("shaft",)),
    ]
    assert plan.part_switches == 1


def test_a_stress_test_draws_once_for_a_part(planner):
    """So two variants on one routing are the part with their sum."""
    halves = [variant(name, 50, SAW, DRILL) for name in "ab"]
    split = shop([Part("shaft", variants=halves), part("nut", 9, MILL)], ["saw mill", "drill"])
    whole = replace(split, parts=[part("shaft", 100, SAW, DRILL), split.parts[1]])
    one, other = (
        [draw.total_cost for draw in planner.stress(p, as_it_stands(p), draws=4).draws]
        for p in (split, whole)
    )
    assert one == pytest.approx(other)
    assert len(set(one)) == 4


def test_the_order_of_variants_has_no_bearing(local):
    plant, _ = grouped(1, 8, 5, 3, 3)
    turned = replace(plant, parts=[replace(p, variants=p.variants[::-1]) for p in plant.parts])
    assert replace(local.plan(turned, **QUICK), plant=plant) == local.plan(plant, **QUICK)


def test_given_routes_are_judged_by_variant_and_pins_by_part(local):
    plan = priced(local, shafts())
    drilled, plain = plan.routes
    fewer = replace(plan, routes=[replace(drilled, pieces=4), plain])
    again = local.evaluate(plan.plant, fewer)
    assert again.total_cost == 4 * 2 * 10
    assert [rule.message for rule in again.broken_rules] == [
        'In period "Q1", variant "drilled" of part "shaft" has routes for 4 pieces, and a demand '
        "of 10."
    ]
    two_saws = shop(plan.plant.parts, ["saw mill", "drill saw"], pins=[Pin("shaft", "B")])
    pinned = priced(local, two_saws)
    assert [route.stops[0].cell for route in pinned.routes] == ["B", "B"]
    (rule,) = local.evaluate(two_saws, replace(pinned, routes=plan.routes)).broken_rules
    assert rule.message.startswith('In period "Q1", part "shaft" is pinned to cell "B"')


@pytest.mark.parametrize(
    ("name", "field", "words"),
    [
        ("", "routes[0].variant", 'is required, as part "shaft" has the variants'),
        ("bored", "routes[0].variant", 'no variant "bored"'),
        ("plain", "routes[0].stops", 'variant "plain" of part "shaft" in period "Q1" has 3 stops'),
    ],
)
def test_a_route_must_be_of_one_of_its_parts_variants(planner, name, field, words):
    plan = priced(planner, shafts())
    with pytest.raises(InvalidInputError) as refusal:
        planner.evaluate(plan.plant, replace(plan, routes=[replace(plan.routes[0], variant=name)]))
    (fault,) = refusal.value.faults
    assert (fault.field, words in fault.description) == (field, True)


@pytest.mark.parametrize(
    ("settings", "method"),
    [
        ({"pieces_per_trip": 20, "lot_size": 20}, "families"),
        ({"lot_size": 20}, "families"),
        ({"pieces_per_trip": 20, "lot_size": 40}, "flow"),
        ({"pieces_per_trip": 20}, "flow"),
        ({"variants": [variant("only", 9, SAW)]}, "flow"),
    ],
)
def test_variants_choose_the_flow_method_and_lots_do_not(local, settings, method):
    plant = Plant([Part("shaft", SAW, {"Q1": 9}, **settings)], shafts().periods)
    plan = local.plan(plant, effort=0.01)
    assert plan.method == method
    assert "flow_inputs_unused" not in [warning.code for warning in plan.warnings]
