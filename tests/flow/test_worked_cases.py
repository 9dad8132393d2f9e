"""Each kind of cost and each rule, on a case worked out on paper. See `shop` for the floor."""

from dataclasses import asdict, replace

import pytest

from cellplan import Cell, ConflictError, Distance, Machine, Part, Pin
from tests.flow.shops import QUICK, as_it_stands, part, shop

SAW_THEN_MILL = {"saw": 6}, {"mill": 6}


def costs(plan):
    return {kind: round(cost, 6) for kind, cost in asdict(plan.costs).items() if cost}


def priced(planner, plant):
    return planner.evaluate(plant, as_it_stands(plant), method="flow")


def ways(plan, period="Q1"):
    routes = (route for route in plan.routes if route.period == period)
    return {tuple((s.machine, s.cell) for s in r.stops): round(r.pieces, 6) for r in routes}


def codes(notices):
    return [notice.code for notice in notices]


def test_trips_are_pieces_over_the_load_of_one_times_distance(planner):
    there_and_back = part("shaft", 60, *SAW_THEN_MILL, {"saw": 6}, pieces_per_trip=20)
    plan = priced(planner, shop([there_and_back], ["saw", "", "mill"]))
    assert costs(plan) == {"transfer": 3 * 2 * 20}
    assert [(t.from_cell, t.to_cell, t.trips, t.cost) for t in plan.traffic] == [
        ("A", "C", 3, 60),
        ("C", "A", 3, 60),
    ]


@pytest.mark.parametrize(
    ("distances", "length"),
    [([("A", "B", 3)], 3 + 3), ([("B", "A", 4)], 4 + 4), ([("A", "B", 3), ("B", "A", 7)], 3 + 7)],
)
def test_a_distance_overrides_coordinates_and_serves_both_ways(local, distances, length):
    parts = [part("shaft", 1, *SAW_THEN_MILL, {"saw": 6})]
    plant = shop(parts, ["saw", "mill"], distances=[Distance(*row) for row in distances])
    assert costs(priced(local, plant)) == {"transfer": length}


def test_with_no_geometry_cells_are_one_apart(local):
    plant = shop([part("shaft", 50, *SAW_THEN_MILL)], ["saw", "", "mill"])
    plant = replace(plant, cells=[Cell(name, max_space=9) for name in "ABC"])
    assert costs(priced(local, plant)) == {"transfer": 50}


@pytest.mark.parametrize(
    ("pieces", "expected"), [(99, {"transfer": 990}), (101, {"relocation": 1000})]
)
def test_a_machine_moves_only_if_that_pays(planner, pieces, expected):
    plan = planner.plan(shop([part("shaft", pieces, *SAW_THEN_MILL)], ["saw", "mill"]), **QUICK)
    assert costs(plan) == expected
    assert plan.saving == pytest.approx(max(10 * pieces - 1000, 0))
    assert plan.placement.status == "optimal"
    assert plan.lower_bound == pytest.approx(plan.total_cost, rel=1e-4)


def test_upkeep_and_running_are_paid_by_the_copy_and_the_hour(local):
    mill = Machine("mill", upkeep=70, hourly_cost=3)
    parts = [part("shaft", {"Q1": 100, "Q2": 300}, {"mill": 6})]
    plant = shop(parts, ["mill mill"], [mill], ("Q1", "Q2"))
    assert costs(priced(local, plant)) == {"upkeep": 2 * 2 * 70, "running": 40 * 3}


@pytest.mark.parametrize(
    ("settings", "buying", "expected"),
    [
        ({"overtime_cost": 40, "max_overtime": 0.2}, None, {"overtime": 400}),
        ({"overtime_cost": 400, "max_overtime": 0.2}, None, {"purchase": 2000, "relocation": 500}),
        ({"overtime_cost": 40, "max_overtime": 0.05}, None, {"purchase": 2000, "relocation": 500}),
        ({"overtime_cost": 40, "max_overtime": 0.05}, 6, {"overtime": 200, "subcontract": 300}),
        ({}, 3, {"subcontract": 300}),
    ],
)
def test_ten_hours_too_many_go_the_cheapest_way(local, settings, buying, expected):
    parts = [part("shaft", 1100, {"mill": 6}, subcontract_cost=buying)]
    plan = local.plan(shop(parts, ["mill"], [Machine("mill", price=2000, **settings)]), **QUICK)
    assert costs(plan) == expected
    assert [(p.count, p.cost) for p in plan.purchases] == [(1, 2000)] * ("purchase" in expected)


def test_a_copy_is_bought_once_and_when_it_is_needed(local):
    demand = {"Q1": 500, "Q2": 1500, "Q3": 500, "Q4": 1500}
    mill = Machine("mill", price=2000, upkeep=1200)
    plan = local.plan(shop([part("shaft", demand, {"mill": 6})], ["mill"], [mill], demand), **QUICK)
    assert costs(plan) == {"purchase": 2000, "relocation": 3 * 500, "upkeep": 6 * 1200}
    assert [period.costs.purchase for period in plan.periods] == [0, 2000, 0, 0]


def test_an_alternative_takes_only_what_the_nearer_machine_cannot(planner):
    parts = [part("shaft", 1200, {"saw": 1}, {"far": 3, "near": 6})]
    plan = priced(planner, shop(parts, ["saw near", "far"]))
    assert ways(plan) == {(("saw", "A"), ("near", "A")): 1000, (("saw", "A"), ("far", "B")): 200}
    assert plan.periods[0].loads == pytest.approx({"A": 120, "B": 10})
    assert [entry.parts for entry in plan.schedule] == [("shaft",), ()]


def test_a_shared_machine_is_passed_over_and_its_load_is_checked(local):
    parts = [part("shaft", 15, {"saw": 6}, {"oven": 600}, {"mill": 6})]
    plan = priced(local, shop(parts, ["saw", "oven", "mill"], [Machine("oven", kind="shared")]))
    assert costs(plan) == {"transfer": 10 * 20}
    assert ways(plan) == {(("saw", "A"), ("oven", ""), ("mill", "C")): 10}
    assert [(s.machine, s.hours) for s in plan.shortages] == [("oven", pytest.approx(50))]


def test_a_stop_with_no_load_still_needs_its_machine(local):
    parts = [part("shaft", 10, {"saw": 6}, {"bench": 0})]
    plan = local.plan(shop(parts, ["saw", "bench"], [Machine("bench", upkeep=900)]), **QUICK)
    assert costs(plan) == {"transfer": 100, "upkeep": 900}


def test_demand_that_cannot_be_met_is_reported_and_kept_least(planner):
    parts = [part("shaft", {"Q1": 900, "Q2": 1600}, {"mill": 6, "old": 12})]
    plant = shop(parts, ["mill", "old"], [Machine("old", hourly_cost=1e6)], ("Q1", "Q2"))
    plan = planner.plan(plant, **QUICK)
    assert [(s.period, s.machine, round(s.hours, 6)) for s in plan.shortages] == [
        ("Q2", "mill", 10)
    ]
    assert "shortage" in codes(plan.warnings)
    assert (plan.broken_rules, plan.lower_bound) == ((), None)


def test_space_that_is_too_small_leaves_work_undone(local):
    plant = shop([part("shaft", 1500, {"mill": 6})], ["mill"], [Machine("mill", price=1)], room=1)
    plan = local.plan(plant, **QUICK)
    assert [(s.hours, s.needed, s.available) for s in plan.shortages] == [(pytest.approx(50), 2, 1)]


def test_fixed_machines_that_do_not_fit_are_a_conflict(local):
    fixed = [Machine(name, kind="fixed") for name in ("saw", "mill")]
    with pytest.raises(ConflictError, match='cell "A" needs 2 of space'):
        local.plan(shop([part("shaft", 1, *SAW_THEN_MILL)], ["saw mill"], fixed, room=1), **QUICK)


def test_the_movable_machine_goes_to_the_fixed_one_when_the_budget_allows(local):
    parts = [part("shaft", {"Q1": 500, "Q2": 500}, *SAW_THEN_MILL)]
    plant = shop(parts, ["saw", "mill"], [Machine("mill", kind="fixed")], ("Q1", "Q2"))
    first, second = plant.periods
    plan = local.plan(replace(plant, periods=[replace(first, max_changes=1), second]), **QUICK)
    assert [(m.period, m.machine, m.to_cell) for m in plan.moves] == [("Q2", "saw", "B")]


def test_a_pin_holds_the_operations_that_its_cell_has_machines_for(local):
    plant = shop(
        [part("shaft", 10, *SAW_THEN_MILL)], ["saw mill", "mill"], pins=[Pin("shaft", "B")]
    )
    assert ways(priced(local, plant)) == {(("saw", "A"), ("mill", "B")): 10}


def test_with_no_space_given_one_cell_cannot_take_every_machine(local):
    line = part("shaft", 900, *({name: 1} for name in "abcdefgh"))
    plant = shop([line], ["a b c d", "e f g h"], room=None)
    plan = local.plan(plant, **QUICK)
    assert max(plan.periods[0].space_used.values()) <= 5
    assert '"A" 5 and "B" 5' in plan.warnings[codes(plan.warnings).index("default_space")].message


def test_among_equal_routes_a_part_has_one_and_keeps_it(local):
    quarters = "Q1", "Q2", "Q3", "Q4"
    sizes = [(600, 300, 500, 200), (300, 600, 400, 300), (500, 500, 300, 900)]
    parts = [
        part(f"p{n}", dict(zip(quarters, s, strict=True)), {"mill": 6}) for n, s in enumerate(sizes)
    ]
    plan = priced(local, shop(parts, ["mill", "mill"], periods=quarters))
    assert (len(plan.routes), plan.part_switches) == (12, 0)


def test_nothing_moves_when_nothing_costs(local):
    plant = shop([part("shaft", 10, *SAW_THEN_MILL)], ["saw", "mill", "spare"])
    free = replace(plant.periods[0], transfer_cost=0, relocation_cost=0)
    assert local.plan(replace(plant, periods=[free]), **QUICK).moves == ()


def test_a_shutdown_costs_nothing(local):
    parts = [part("shaft", {"Q1": 10, "Q3": 10}, *SAW_THEN_MILL)]
    plant = shop(parts, ["saw mill", ""], periods=("Q1", "Q2", "Q3"))
    periods = [replace(p, hours=0) if p.name == "Q2" else p for p in plant.periods]
    assert local.plan(replace(plant, periods=periods), **QUICK).total_cost == 0


def test_an_unknown_order_is_said_to_be_a_guess(local):
    plant = shop([part("shaft", 10, *SAW_THEN_MILL)], ["saw", "mill drill"])
    plant = replace(plant, parts=[Part("shaft", {"saw": 1, "mill": 1, "drill": 1}, {"Q1": 10})])
    assert "order_unknown" in codes(priced(local, plant).warnings)


@pytest.mark.parametrize(
    ("step", "buying", "expected"),
    [
        ({"oven": 6}, 1, {"subcontract": 500}),
        ({"oven": 6}, 9, {"purchase": 2000}),
        ({"kiln": 6, "oven": 6}, None, {"purchase": 2000}),
    ],
)
def test_a_shared_machine_is_bought_where_that_pays_or_is_needed(local, step, buying, expected):
    parts = [part("shaft", 500, {"saw": 1}, step, subcontract_cost=buying)]
    plant = shop(parts, ["saw"], [Machine("oven", kind="shared", price=2000)])
    plan = local.plan(plant, **QUICK)
    assert (costs(plan), plan.shortages, plan.lower_bound) == (expected, (), None)
    assert costs(local.evaluate(plant, plan.schedule)) == expected


def test_a_pinned_part_may_still_be_bought(local):
    parts = [part("shaft", 1500, {"mill": 6}, subcontract_cost=1)]
    plan = local.plan(shop(parts, ["mill"], pins=[Pin("shaft", "A")]), **QUICK)
    assert (costs(plan), plan.broken_rules) == ({"subcontract": 500}, ())


@pytest.mark.parametrize("cells", [[Cell("B")], [Cell("A", max_space=1), Cell("B")]])
def test_the_space_that_is_assumed_leaves_no_work_undone(local, cells):
    plant = shop([part("shaft", 7500, {"mill": 6})], ["", "mill"], [Machine("mill", price=5)])
    assert local.plan(replace(plant, cells=cells), **QUICK).shortages == ()


def test_a_plan_that_leaves_work_undone_is_not_called_optimal(local):
    plan = local.plan(shop([part("shaft", 1500, {"mill": 6})], ["mill"]), **QUICK)
    assert (plan.total_cost, plan.placement.status) == (0, "feasible")
