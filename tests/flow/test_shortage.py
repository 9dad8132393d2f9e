"""Plants that cannot meet their demand: what is made, and what the plan says is in the way."""

import csv
import random
from dataclasses import replace

import pytest

from cellplan import Comparison, Machine, Pin, Route, Scenario, Stop
from cellplan.report import write_plan
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.search.search import Search
from cellplan_services.assignment.flow.shortage import delivery_model
from tests.flow.shops import QUICK, as_it_stands, part, random_shop, shop, variant, with_variants
from tests.flow.truth import Truth, placement

SHAFT = part("shaft", 1250, {"saw": 3}, {"mill": 6})  # One mill makes 1,000.
MILL = Machine("mill", price=100)


def unmade(plan):
    return {(row.part, row.variant): round(row.pieces, 4) for row in plan.unmade}


def causes(plan):
    return [notice.message for notice in plan.warnings if notice.code == "shortage"]


def with_budget(plant, changes):
    return replace(plant, periods=[replace(p, max_changes=changes) for p in plant.periods])


def cramped(seed):
    """Far more demand than usual, hardly any room, and more pins."""
    plant, rng = random_shop(seed, 3, *((3, 1) if seed % 2 else (2, 2)), 2), random.Random(seed)
    more, homes = rng.choice([2.5, 4]), {p.name: rng.choice(plant.cells).name for p in plant.parts}
    return replace(
        plant,
        parts=[replace(p, demand={t: n * more for t, n in p.demand.items()}) for p in plant.parts],
        cells=[
            replace(
                c, max_space=max(rng.randint(1, 2), sum(r.cell == c.name for r in plant.layout))
            )
            for c in plant.cells
        ],
        pins=[Pin(*home) for home in homes.items() if rng.random() < 0.3],
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_plan_makes_the_most_that_any_placement_can(local, monkeypatch, seed):
    if seed % 4 < 2:  # As for a plant that is too large to be solved whole.
        monkeypatch.setattr(proof, "is_within_reach", lambda _: False)
    plant = cramped(seed)
    plan, truth = local.plan(plant, **QUICK), Truth(plant)
    hours, cost = truth.walk(plan)
    assert (hours, cost) == pytest.approx(truth.optimum(most=4), rel=1e-4, abs=1e-4)
    assert hours <= truth.cheapest(placement(as_it_stands(plant)))[0] + 1e-4
    assert (sum(row.hours for row in plan.unmade), plan.total_cost) == pytest.approx((hours, cost))
    assert any("cannot be added" in text or "pin" in text for text in causes(plan)) == (hours > 0)
    again = local.evaluate(plant, plan, with_saving=False)
    assert (unmade(again), again.broken_rules, plan.broken_rules) == (unmade(plan), (), ())


@pytest.mark.parametrize("options", [QUICK, {"time_limit": 1e-6}])
def test_the_only_saw_does_not_give_way_to_a_second_mill(local, options):
    shaft = part("shaft", 1250, {"saw": 1}, {"mill": 6})  # It needs 21 h of the saw in all.
    plan = local.plan(shop([shaft], ["saw", "mill"], [MILL], room=1), **options)
    assert (plan.moves, unmade(plan), round(plan.total_cost)) == ((), {("shaft", ""): 250}, 10_000)
    assert [(s.machine, round(s.hours, 6)) for s in plan.shortages] == [("mill", 25)]
    assert "unmade: 250 of shaft" in plan.summary()


def test_two_machines_are_bought_where_neither_helps_alone(local, monkeypatch):
    monkeypatch.setattr(proof, "is_within_reach", lambda _: False)
    parts = [part("pair", 900, {"a": 2}, {"b": 2}), part("trio", 900, *({m: 6} for m in "cdef"))]
    plant = shop(parts, ["a"], [Machine(name, price=1) for name in "abcdef"], room=3)
    assert unmade(local.plan(plant, **QUICK)) == {("trio", ""): 900}


def test_copies_that_make_more_are_added_where_the_searches_miss_them(local, monkeypatch):
    monkeypatch.setattr(proof, "is_within_reach", lambda _: False)
    monkeypatch.setattr(delivery_model, "_MOST_PLACES", 0)
    monkeypatch.setattr(Search, "run", lambda *_: None)
    parts = [part("shaft", 2500, {"old": 6, "mill": 5})]
    plan = local.plan(shop(parts, ["old mill"], [MILL], room=3), **QUICK)
    assert (plan.unmade, plan.broken_rules) == ((), ())


def test_the_scarce_machine_goes_to_the_variant_with_most_work_of_our_own(local, tmp_path):
    variants = [
        variant("turned", 800, {"mill": 6}, {"lathe": 3}),
        variant("plated", 800, {"mill": 6}, {"plater": 600}),
    ]
    shaft = with_variants("shaft", variants)
    plan = local.plan(shop([shaft], ["mill lathe"], [Machine("plater", kind="outside")]), **QUICK)
    write_plan(plan, tmp_path)
    _, row = csv.reader((tmp_path / "unmade.csv").read_text().splitlines())
    assert (*row[:3], *map(float, row[3:])) == pytest.approx(("Q1", "shaft", "plated", 600, 60))
    assert "shaft (plated)" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_plant_that_can_make_nothing_has_a_plan_and_a_report(local, tmp_path):
    plan = local.plan(shop([SHAFT], ["saw", ""]), **QUICK)
    write_plan(plan, tmp_path)
    assert (plan.routes, unmade(plan)) == ((), {("shaft", ""): 1250})
    assert [s.machine for s in plan.shortages] == ["mill"]


@pytest.mark.parametrize(
    ("plant", "cell", "rules"),
    [
        (shop([SHAFT], ["saw", "mill"]), "B", {"available"}),
        (shop([SHAFT], ["saw", "mill"], [MILL], room=1), "B", {"space"}),
        (with_budget(shop([SHAFT], ["saw", "mill"], [MILL]), 0), "B", {"changes"}),
        (
            with_budget(shop([SHAFT], ["saw", "mill"], room=1), 0),
            "B",
            {"available", "space", "changes"},
        ),
        (shop([SHAFT], ["saw", "mill"], [replace(MILL, kind="fixed")]), "B", {"fixed"}),
        (  # The other mill stands idle.
            shop(
                [SHAFT],
                ["saw mill", "mill"],
                [Machine("mill", kind="fixed")],
                pins=[Pin("shaft", "B")],
            ),
            "B",
            {"pin", "fixed"},
        ),
        (  # Without the pin, no more would be made.
            shop(
                [SHAFT], ["saw", "mill"], [Machine("mill", kind="fixed")], pins=[Pin("shaft", "B")]
            ),
            "B",
            {"fixed"},
        ),
        (  # The laser would need fewer hours, but there is none.
            shop([part("shaft", 1250, {"mill": 6, "laser": 1})], ["mill"]),
            "A",
            {"available"},
        ),
    ],
)
def test_the_machine_its_cell_and_the_rules_in_the_way_are_named(local, plant, cell, rules):
    (said,) = causes(local.plan(plant, **QUICK))
    assert f'"mill" is 25 hours short in cell "{cell}"' in said
    assert {
        rule for rule in ("pin", "fixed", "available", "space", "changes") if rule in said
    } == rules


def test_a_machine_that_would_not_help_yet_is_neither_bought_nor_blamed(local):
    shaft = part("shaft", 1250, {"drill": 6}, {"mill": 6})
    plan = local.plan(shop([shaft], ["drill mill"], [Machine("drill", price=1)]), **QUICK)
    mill, drill = causes(plan)
    assert ('"mill"' in mill, "available" in mill, "other shortages" in drill) == (True,) * 3
    assert (plan.purchases, plan.broken_rules) == ((), ())


def test_one_free_place_is_too_little_space_for_two_machines_that_are_lacking(local):
    shaft = part("shaft", 1250, {"drill": 6}, {"mill": 6})
    plant = shop([shaft], ["drill mill"], [MILL, Machine("drill", price=1)], room=3)
    plan = local.plan(plant, **QUICK)
    assert ("max_space" in causes(plan)[0], plan.purchases, plan.broken_rules) == (True, (), ())


def test_a_shared_alternative_is_bought_if_the_floor_has_no_room(local):
    machines = [MILL, Machine("oven", kind="shared", price=9000)]
    plant = shop([part("shaft", 2500, {"mill": 6, "oven": 6})], ["mill"], machines, room=1)
    plan = local.plan(plant, **QUICK)
    assert (plan.unmade, [(p.machine, p.count) for p in plan.purchases]) == ((), [("oven", 2)])


@pytest.mark.parametrize(
    ("pieces", "broken"), [(900, ["demand"]), (1000, []), (1250, ["overload"])]
)
def test_given_routes_make_neither_less_nor_more_than_the_machines_can(local, pieces, broken):
    plant = shop([SHAFT], ["saw mill"])
    route = Route("shaft", "Q1", pieces, [Stop("10", "saw", "A"), Stop("20", "mill", "A")])
    given = replace(local.evaluate(plant, as_it_stands(plant)), routes=[route])
    assert [rule.code for rule in local.evaluate(plant, given).broken_rules] == broken


def test_a_plan_that_makes_less_wins_no_draw_and_no_comparison(local):
    plant = shop([part("shaft", 1250, {"saw": 1}, {"mill": 6})], ["saw", "mill"], [MILL], room=1)
    two_mills = [replace(entry, machines={"mill": 1}) for entry in as_it_stands(plant)]
    result = local.stress(plant, two_mills, swing=0, draws=1)
    assert result.forecast.hours_short < result.forecast.staying_put_hours_short
    assert (result.wins, result.losses) == (0, 1)
    idle, busy = (
        Scenario(cells=2, max_spread=0.2, plan=local.evaluate(plant, schedule))
        for schedule in (two_mills, as_it_stands(plant))
    )
    assert idle.plan.total_cost < busy.plan.total_cost
    assert Comparison([idle, busy]).efficient == (busy,)
