"""The limit on a station's load, on cases worked out on paper. See `shop` for the floor."""

from dataclasses import replace

import pytest

from cellplan import InvalidInputError, Machine, Pin
from tests.flow.shops import as_it_stands, part, shop

DEFAULT = {"method": "flow", "effort": 0.02}


def loads(plan, machine="bench"):
    return {s.cell: round(s.load, 4) for s in plan.stations if s.machine == machine}


def said(notices, code):
    return " ".join(notice.message for notice in notices if notice.code == code)


def two_benches(pieces=114, bench=Machine("bench"), **more):  # noqa: B008
    """A piece takes an hour on a bench. The saw stands with one, and the other is a trip away."""
    shaft = part("shaft", pieces, {"saw": 6}, {"bench": 60})
    return shop([shaft], ["saw bench", "bench"], [bench], room=2, **more)


def test_a_plan_leaves_a_tenth_free_and_says_what_that_costs(planner):
    plan = planner.plan(two_benches(), **DEFAULT)
    assert loads(plan) == {"A": 0.9, "B": 0.24}
    assert (plan.rules.max_load, plan.total_cost) == (0.9, pytest.approx(24 * 10))
    assert plan.max_load_cost == pytest.approx(10 * 10)
    assert not said(plan.warnings, "full_station") + said(plan.warnings, "max_load")


def test_with_a_limit_of_one_it_fills_a_station_and_names_it(local):
    plan = local.plan(two_benches(), **DEFAULT, max_load=1)
    assert (loads(plan), plan.max_load_cost) == ({"A": 1, "B": 0.14}, None)
    assert [(s.machine, s.cell) for s in plan.stations if s.full] == [("bench", "A")]
    assert '"bench" in "A"' in said(plan.warnings, "full_station")


def test_overtime_counts_among_the_hours_that_the_limit_is_a_share_of(local):
    plant = two_benches(bench=Machine("bench", max_overtime=0.2, overtime_cost=1))
    plan = local.plan(plant, **DEFAULT)
    assert loads(plan) == {"A": 0.9, "B": 0.05}
    assert (plan.costs.overtime, plan.costs.transfer) == pytest.approx((8, 6 * 10))


def test_a_busier_type_is_shared_evenly_and_none_is_bought(local):
    plan = local.plan(two_benches(190, Machine("bench", price=1, relocation_cost=1e4)), **DEFAULT)
    assert loads(plan) == {"A": 0.95, "B": 0.95}
    assert not plan.purchases
    assert not plan.broken_rules
    assert "even share" in said(plan.warnings, "max_load")


def test_copies_that_must_be_bought_anyway_keep_the_limit(local):
    plant = two_benches(bench=Machine("bench", price=50, available=0))
    plant = replace(plant, layout=plant.layout[:1])
    assert loads(local.plan(plant, **DEFAULT)) == {"A": 0.9, "B": 0.24}


def test_it_gives_way_to_a_pin_that_would_leave_work_undone(local):
    plant = two_benches(96, Machine("bench", kind="fixed"), pins=[Pin("shaft", "A")])
    plan = local.plan(plant, **DEFAULT)
    assert (loads(plan), plan.unmade, plan.broken_rules) == ({"A": 0.96, "B": 0}, (), ())
    assert "gives way" in said(plan.warnings, "max_load")


def test_a_plan_that_is_dearer_for_the_limit_says_so(local):
    plan = local.plan(two_benches(96, pins=[Pin("shaft", "A")]), **DEFAULT)
    assert max(loads(plan).values()) <= 0.9
    assert plan.saving < 0
    assert "load limit" in said(plan.warnings, "dearer_than_staying")


def test_a_given_plan_is_judged_by_its_own_limit_or_else_at_one(local):
    plant = two_benches()
    assert loads(local.evaluate(plant, as_it_stands(plant), method="flow")) == {"A": 1, "B": 0.14}
    full = local.plan(plant, **DEFAULT, max_load=1)
    unruled = replace(full, rules=replace(full.rules, max_load=None))
    assert not local.evaluate(plant, unruled).broken_rules
    assert local.improve(plant, unruled, effort=0.01).total_cost == pytest.approx(full.total_cost)
    assert '"bench" in "A"' in said(
        local.evaluate(plant, full, max_load=0.9).broken_rules, "max_load"
    )
    limited = local.plan(plant, **DEFAULT)
    assert local.stress(plant, limited, draws=1).forecast.total_cost == pytest.approx(240)


def test_the_family_method_warns_of_a_full_station_and_of_the_limit_that_it_ignores(local):
    plan = local.plan(two_benches(), method="families", effort=0.02, max_load=0.8)
    assert '"bench" in "A"' in said(plan.warnings, "full_station")
    assert "no account" in said(plan.warnings, "max_load")
    assert plan.rules.max_load is None


@pytest.mark.parametrize("max_load", [0, 90, float("nan")])
def test_a_limit_out_of_range_is_refused(local, max_load):
    with pytest.raises(InvalidInputError, match="max_load"):
        local.plan(two_benches(), max_load=max_load)


def test_work_that_has_another_machine_goes_there_before_its_own_is_filled(local):
    plant = shop([part("shaft", 120, {"bench": 60, "vice": 60})], ["bench vice"])
    plan = local.plan(plant, **DEFAULT)
    assert (loads(plan), said(plan.warnings, "max_load")) == ({"A": 0.9}, "")


@pytest.mark.parametrize("cause", ["pin", "overflow"])
def test_it_gives_way_before_a_machine_is_bought_for_it(local, cause):
    bench = Machine("bench", price=1e6)
    if cause == "pin":
        plant = two_benches(96, bench, pins=[Pin("shaft", "A")])
        plant = replace(plant, cells=[replace(cell, max_space=9) for cell in plant.cells])
        plan = local.plan(plant, **DEFAULT, max_moves=0)
    else:
        shaft = part("shaft", 196, {"vice": 60, "bench": 60})
        plan = local.plan(shop([shaft], ["bench vice"], [bench]), **DEFAULT)
    assert (loads(plan)["A"], plan.purchases, plan.total_cost, plan.saving) == (0.96, (), 0, 0)
    assert "gives way" in said(plan.warnings, "max_load")
