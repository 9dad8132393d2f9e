"""Work that vendors do, in both methods."""

from dataclasses import replace

import pytest

from cellplan import CellPeriod, Installation, InvalidInputError, Machine, Part
from tests.flow.shops import QUICK, as_it_stands, part, random_shop, shop, variant
from tests.flow.truth import Truth, placement

SAW, MILL = {"saw": 6}, {"mill": 12}
PLATER = {"plater": 1e9}  # more than the most copies of any machine could do


def plated(*more, **settings):
    parts = [part("shaft", 20, SAW, PLATER, MILL), part("nut", 5, MILL), *more]
    return shop(parts, ["saw", "mill"], [Machine("plater", kind="outside", **settings)])


def test_it_is_passed_over_in_trips_and_only_its_hours_have_a_price(planner):
    plant = plated(hourly_cost=6e-8, upkeep=7, price=9, available=0)
    plan = planner.evaluate(plant, as_it_stands(plant))
    assert (plan.costs.transfer, plan.total_cost) == (20 * 10, pytest.approx(200 + 20))
    assert [stop.cell for stop in plan.routes[1].stops] == ["A", "", "B"]


@pytest.mark.parametrize("method", ["flow", "families", "paper"])
def test_it_is_in_no_table_of_machines_whatever_the_call(planner, method):
    ways = [variant("sent", 3, PLATER), variant("seen", 4, {"saw": 0}, {"saw": 0})]
    plant = plated(part("tag", 7, PLATER), part("pin", 7, {"mill": 0}), Part("lid", variants=ways))
    plant = replace(
        plant,
        periods=[replace(period, relocation_cost=None) for period in plant.periods],
        machines=[m if m.kind else replace(m, relocation_cost=500) for m in plant.machines],
        layout=[*plant.layout, Installation("plater", "Town")],
    )
    options = {"method": method, "effort": 0.02}
    plan = planner.plan(plant, **options)
    compared = planner.compare(plant, cells=[2], **options).scenarios[0].plan
    for each in plan, compared, planner.evaluate(plant, plan), planner.improve(plant, plan):
        assert (each.cells, each.shortages, each.broken_rules) == (("A", "B"), (), ())
        assert sorted(p for e in each.schedule for p in e.parts) == sorted(
            p.name for p in plant.parts
        )
        assert "plater" not in each.summary()
        rows = *each.machine_loads, *each.shared_loads, *each.purchases, *each.moves
        assert {row.machine for row in rows} == {"saw", "mill"}
    assert all("plater" not in family.machines for family in plan.families.groups)
    stressed = planner.stress(plant, plan, swing=1, draws=5)
    assert {row.machine for row in stressed.bottlenecks} == {"saw", "mill"}
    assert not any(draw.hours_short for draw in stressed.draws)
    assert planner.check(plant) == ()


@pytest.mark.parametrize("seed", range(8))
def test_it_costs_what_a_shared_machine_with_hours_to_spare_does(local, seed):
    plant = random_shop(seed, *((7, 5, 3, 3) if seed % 2 else (10, 6, 6, 2)))
    *own, last = plant.machines
    vendor = Machine(last.name, kind="outside", hourly_cost=last.hourly_cost)
    plan = local.plan(replace(plant, machines=[*own, vendor]), **QUICK)
    truth = Truth(replace(plant, machines=[*own, replace(vendor, kind="shared", available=999)]))
    outcome = pytest.approx((sum(s.hours for s in plan.shortages), plan.total_cost), abs=1e-4)
    assert truth.walk(plan) == outcome
    assert truth.cheapest(placement(plan.schedule)) == outcome


@pytest.mark.parametrize(
    ("hourly_cost", "cost", "codes"), [(None, 0, ["outside_is_free"]), (4, 80, []), (11, 200, [])]
)
def test_as_an_alternative_it_is_weighed_by_its_price(local, hourly_cost, cost, codes):
    vendor = Machine("jobber", kind="outside", hourly_cost=hourly_cost)
    plant = shop([part("shaft", 20, SAW, MILL | {"jobber": 60})], ["saw", "mill"], [vendor])
    plan = local.evaluate(plant, as_it_stands(plant), with_saving=False)
    assert (plan.total_cost, [warning.code for warning in plan.warnings]) == (cost, codes)


def test_a_plan_that_places_it_is_refused(local):
    with pytest.raises(InvalidInputError, match="is outside work, so it stands in no cell"):
        local.evaluate(plated(), [CellPeriod("A", "Q1", machines={"plater": 1})])
