"""What the search does for a holding cost, on cases worked out on paper. See `shop`."""

import random
from dataclasses import replace

import numpy as np
import pytest

from cellplan import Machine
from cellplan._codec import to_message
from cellplan.v1.assignment_pb2 import CheckPlantRequest
from cellplan_services.assignment.flow.load_limit import with_load_limit
from cellplan_services.assignment.flow.request.plant import read_problem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.shop.shop import read_shop
from cellplan_services.watch import Watch
from tests.flow.shops import part, random_shop, shop, with_setups
from tests.flow.truth import Truth

QUICK = {"effort": 0.05}
RANDOM_MILL = Machine("mill", variability=1, relocation_cost=0)


def mills(plan):
    return {s.cell: s.count for s in plan.stations if s.machine == "mill"}


@pytest.mark.parametrize(("price", "copies"), [(250, 2), (350, 1)])
def test_a_machine_is_bought_if_the_shorter_queue_pays_for_it(planner, price, copies):
    """At 80 %, M/M/1 holds 4 lots, and M/M/2 for the same work 0.95."""
    shaft = part("shaft", 80, {"mill": 60}, lot_size=1, holding_cost=100)
    plan = planner.plan(shop([shaft], ["mill"], [replace(RANDOM_MILL, price=price)]), **QUICK)
    assert (plan.method, mills(plan), plan.lower_bound) == ("flow", {"A": copies}, None)
    assert plan.holding_cost == pytest.approx((400, 95.2)[copies - 1], rel=0.04)
    assert plan.lead_times.overall.today.work_in_progress == pytest.approx(4, rel=0.04)
    if copies == 2:
        assert plan.moves[0].saves == pytest.approx(400 - 95.2 - price, abs=10)


@pytest.mark.parametrize(("holding_cost", "expected"), [(1, {"A": 1, "B": 1}), (1000, {"A": 2})])
def test_a_pool_is_split_only_if_the_trips_cost_more_than_the_queue(local, holding_cost, expected):
    """Splitting saves 700 in trips, and holds 4.67 lots where the pool holds 2.75."""
    parts = [
        part(name, 70, {first: 0}, {"mill": 60}, lot_size=1, holding_cost=holding_cost)
        for name, first in (("shaft", "saw"), ("gear", "hob"))
    ]
    fixed = [Machine(name, kind="fixed") for name in ("saw", "hob")]
    mill = replace(RANDOM_MILL, relocation_cost=1)
    assert (
        mills(local.plan(shop(parts, ["saw mill mill", "hob"], [*fixed, mill]), **QUICK))
        == expected
    )


@pytest.mark.parametrize(("move_hours", "moves"), [(1, 0), (30, 1)])
def test_a_machine_moves_if_the_hours_on_the_way_pay_for_it(local, move_hours, moves):
    """The trips cost 100, and each of their hours holds a tenth of a piece. A move costs 1,000."""
    shaft = part("shaft", 10, {"saw": 6}, {"mill": 6}, lot_size=1, holding_cost=400)
    plan = local.plan(shop([shaft], ["saw", "mill"], move_hours=move_hours), **QUICK)
    assert len(plan.moves) == moves


@pytest.mark.parametrize(("minor", "expected"), [(55, {"A": 2}), (0, {"A": 1, "B": 1})])
def test_set_up_families_make_cells_pay(local, minor, expected):
    """A lot's hour is nearly all set-up. A mill with one family has none, and a pool has half."""
    parts = [
        with_setups(
            part(name, 70, {first: 0}, {"mill": 60}, lot_size=1, holding_cost=5000), 55, name, minor
        )
        for name, first in (("shaft", "saw"), ("gear", "hob"))
    ]
    fixed = [Machine(name, kind="fixed") for name in ("saw", "hob")]
    mill = replace(RANDOM_MILL, relocation_cost=500)
    assert (
        mills(local.plan(shop(parts, ["saw mill mill", "hob"], [*fixed, mill]), **QUICK))
        == expected
    )


def with_lots(plant, seed):
    rng = random.Random(seed)
    parts = [
        replace(
            with_setups(each, 4, rng.choice(["x", "y", None]), 1),
            lot_size=rng.randint(1, 6),
            holding_cost=rng.choice([0, 5, 40]),
        )
        for each in plant.parts
    ]
    return replace(plant, parts=parts, periods=[replace(t, move_hours=2) for t in plant.periods])


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_with_holding_costs_keeps_every_rule_and_is_priced_alike_again(local, seed):
    plant = with_lots(random_shop(seed, 7, 5, 2, 3), seed)
    plan = local.plan(plant, effort=0.02)
    assert Truth(plant).walk(plan)[1] == pytest.approx(plan.total_cost, abs=1e-4)
    again = local.evaluate(plant, plan)
    assert (again.broken_rules, again.holding_cost) == ((), pytest.approx(plan.holding_cost))
    assert again.lead_times.overall == plan.lead_times.overall


@pytest.mark.parametrize("seed", range(4))
def test_the_search_prices_its_routes_as_the_plan_does(seed):
    plant = with_lots(random_shop(seed, 20, 5, 2, 3, rules=False), seed)
    message = to_message(CheckPlantRequest, plant=plant).plant
    names = read_shop(message)
    problem = with_load_limit(read_problem(message, names, names.cells), 0.5)
    placed, router = np.ones(problem.floor.shape, np.int64), Router(problem)
    own = router.solve_all(problem.with_shared(placed), Watch())
    assert own == pytest.approx(RoutedPlan(placed, router.all_routes()).outcome, abs=1e-6)


def test_nothing_is_bought_for_a_queue_that_only_the_formula_sees(local):
    """Behind a saw that takes exactly as long, no lot ever waits for the mill."""
    shaft = part("shaft", 80, {"saw": 60}, {"mill": 60}, lot_size=1, holding_cost=100)
    mill = Machine("mill", variability=0, price=5, relocation_cost=0)
    plant = shop([shaft], ["saw mill"], [Machine("saw", variability=0), mill])
    plan = local.plan(plant, **QUICK)
    assert (mills(plan), mills(local.improve(plant, plan, **QUICK))) == ({"A": 1}, {"A": 1})
