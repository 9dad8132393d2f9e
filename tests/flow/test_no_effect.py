"""Input that a plan gets round, overrules or cannot use is named."""

from dataclasses import replace

import pytest

from cellplan import Machine, MachinePeriod, Pin
from tests.flow.shops import QUICK, part, shop

SHAFT = part("shaft", {"Q1": 500}, {"saw": 6}, {"mill": 6})
EITHER = part("shaft", {"Q1": 500}, {"mill": 6, "oven": 6})


def told(notices):
    return {notice.code: notice.message for notice in notices}


@pytest.mark.parametrize(
    ("shaft", "kind", "is_idle"),
    [
        (SHAFT, "fixed", False),
        (SHAFT, "movable", True),
        (replace(SHAFT, subcontract_cost=1), "fixed", True),
    ],
)
def test_a_pinned_part_with_no_work_in_its_cell_is_named(local, shaft, kind, is_idle):
    machines = [Machine("saw", kind="fixed"), Machine("mill", kind=kind)]
    plan = local.plan(shop([shaft], ["saw", "mill"], machines, pins=[Pin("shaft", "B")]), **QUICK)
    assert any(stop.cell == "B" for route in plan.routes for stop in route.stops) != is_idle
    said = told(plan.warnings).get("pin_without_work", "")
    assert ('"shaft" is pinned to cell "B"' in said) == is_idle


@pytest.mark.parametrize("kind", ["movable", "shared"])
def test_what_stands_in_the_layout_is_not_bought(local, kind):
    mill = Machine("mill", kind=kind, available=1, price=9000)
    plan = local.plan(
        shop([part("shaft", 1500, {"saw": 1}, {"mill": 6})], ["saw mill mill"], [mill]), **QUICK
    )
    assert (plan.total_cost, plan.saving, plan.purchases) == (0, 0, ())
    assert "on hand" in told(plan.warnings)["fewer_available"]


def test_a_copy_that_is_given_up_later_must_be_bought_to_stay(local):
    mill = Machine("mill", price=9000, by_period=[MachinePeriod("Q2", available=1)])
    plan = local.plan(shop([SHAFT], ["saw mill mill"], [mill], ("Q1", "Q2")), **QUICK)
    assert (plan.total_cost, plan.staying_put.total_cost) == (500, 9000)
    assert 'period "Q2"' in told(plan.warnings)["fewer_available"]


@pytest.mark.parametrize(
    ("plant", "code", "name"),
    [
        (shop([EITHER], ["mill"], [Machine("oven", kind="shared")]), "alternative_unused", "oven"),
        (shop([EITHER], ["mill"]), "alternative_unused", "oven"),
        (shop([SHAFT], ["saw mill"], [Machine("laser", price=9)]), "price_unused", "laser"),
        (
            shop([SHAFT], ["saw mill"], [Machine("saw", kind="fixed", available=2)]),
            "fixed_not_added",
            "saw",
        ),
        (
            shop([SHAFT], ["mill"], [Machine("saw", kind="outside", price=9)]),
            "outside_settings_unused",
            "saw",
        ),
        (
            shop([SHAFT], ["saw mill mill"], [Machine("mill", available=1)]),
            "fewer_available",
            "mill",
        ),
        (
            shop(
                [SHAFT], ["saw mill"], periods=("Q1", "Q2"), pins=[Pin("shaft", "A", period="Q2")]
            ),
            "pin_without_demand",
            "shaft",
        ),
    ],
)
def test_a_setting_with_no_effect_is_named_by_check_and_by_the_plan(local, plant, code, name):
    for notices in (local.check(plant), local.plan(plant, **QUICK).warnings):
        assert told(notices).keys() - {"cannot_stay"} == {code}
        assert f'"{name}"' in told(notices)[code]


@pytest.mark.parametrize(("pieces", "is_idle"), [(500, True), (1500, False)])
def test_a_shared_alternative_that_gets_no_work_is_named(local, pieces, is_idle):
    oven = Machine("oven", kind="shared", available=1, hourly_cost=9)
    plan = local.plan(shop([replace(EITHER, demand={"Q1": pieces})], ["mill"], [oven]), **QUICK)
    assert ('"oven"' in told(plan.warnings).get("alternative_unused", "")) == is_idle
