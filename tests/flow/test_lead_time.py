"""The simulation, against queueing theory and SimPy. See `shop` for the floor."""

from dataclasses import replace

import pytest

from cellplan import CellPeriod, Machine
from tests.flow.queueing import simulated_lead_times
from tests.flow.shops import as_it_stands, part, shop, variant, with_setups


def priced(planner, plant, schedule=None):
    return planner.evaluate(plant, schedule or as_it_stands(plant), method="flow")


def standing(*layout):
    return [
        CellPeriod(cell, "Q1", machines={m: names.split().count(m) for m in names.split()})
        for cell, names in zip("ABC", layout, strict=False)
    ]


def by_part(plan):
    return {row.part: row.planned for row in plan.lead_times.parts}


def said(plan, code):
    return " ".join(notice.message for notice in plan.warnings if notice.code == code)


@pytest.mark.parametrize(
    ("lots", "copies", "variability", "wait"),
    [
        (70, 1, 1, 0.7 / 0.3),  # M/M/1
        (80, 1, 0, 0.8 / 0.2 / 2),  # M/D/1
        (150, 2, 1, 0.75**2 / (1 - 0.75**2)),  # M/M/2
        (60, 1, None, 0.6 / 0.4 * 1.25 / 2),  # M/G/1, by Pollaczek and Khinchine
        (50, 1, 2.5, 0.5 / 0.5 * 7.25 / 2),
    ],
)
def test_one_station_waits_as_theory_says(planner, lots, copies, variability, wait):
    """A lot takes an hour."""
    shaft = part("shaft", 10 * lots, {"mill": 6}, lot_size=10, holding_cost=3)
    plant = shop([shaft], ["mill " * copies], [Machine("mill", variability=variability)])
    plan = priced(planner, plant)
    stay = plan.lead_times.overall.planned
    assert abs(stay.hours - (1 + wait)) <= 1.5 * stay.margin < 0.06 * stay.hours
    assert plan.stations[0].wait_hours == pytest.approx(stay.hours - 1)
    assert stay.work_in_progress == pytest.approx(10 * lots / 100 * stay.hours)
    assert (plan.holding_cost, plan.total_cost) == (pytest.approx(3 * stay.work_in_progress), 0)
    assert (plan.lead_times.overall.today, plan.lead_times.change) == (stay, 0)


def test_the_margin_holds_the_true_mean_about_as_often_as_it_says(local):
    """Each period has its own random numbers."""
    periods = [f"T{n}" for n in range(60)]
    shaft = part("shaft", dict.fromkeys(periods, 50), {"mill": 60}, lot_size=1)
    plant = shop([shaft], ["mill"], [Machine("mill", variability=1)], periods)
    stays = [row.planned for row in priced(local, plant).lead_times.periods]
    assert sum(abs(stay.hours - 2) <= stay.margin for stay in stays) >= 52
    assert sum(abs(stay.hours - 2) <= stay.margin / 2 for stay in stays) <= 50


def test_a_small_shop_agrees_with_simpy(local):
    shaft = part("shaft", 200, {"saw": 6}, {"lathe": 24}, {"saw": 3}, lot_size=10)
    pin = part("pin", 600, {"saw": 2}, {"lathe": 4}, {"mill": 2}, lot_size=50)
    gear = part("gear", 90, {"mill": 30}, {"lathe": 20}, lot_size=3)
    parts = [
        with_setups(shaft, 20, "bar", 2),
        with_setups(pin, 60, "bar", 5),
        with_setups(gear, 45, "disc", 10),
    ]
    machines = [Machine("saw", variability=1.2), Machine("mill", max_overtime=0.25)]
    plant = shop(parts, ["saw lathe lathe", "mill"], machines, move_hours=1.5)
    plan = priced(local, plant)
    own = {name: stay.hours for name, stay in by_part(plan).items()}
    assert own == pytest.approx(simulated_lead_times(plant, plan, 20_000), rel=0.04)


def test_availability_trips_and_vendors_add_their_hours_to_a_lot_that_never_waits(local):
    steps = {"saw": 6}, {"paint": 3}, {"harden": 120}, {"mill": 12}
    machines = [Machine("paint", kind="shared", available=1), Machine("harden", kind="outside")]
    plant = shop([part("shaft", 1e-4, *steps, pieces_per_trip=10)], ["saw", "mill"], machines)
    plant = replace(
        plant,
        periods=[replace(plant.periods[0], move_hours=7)],
        machines=[replace(m, availability=0.5) if m.name == "mill" else m for m in plant.machines],
    )
    assert by_part(priced(local, plant))["shaft"].hours == pytest.approx(1 + 0.5 + 20 + 7 + 4, 1e-3)


def test_a_full_station_gets_no_figure_and_other_parts_keep_theirs(local):
    parts = [
        part("shaft", 99, {"mill": 60}, lot_size=1, holding_cost=1),
        part("pin", 33, {"saw": 60}, lot_size=1),
    ]
    plan = priced(local, shop(parts, ["mill saw"]))
    assert (by_part(plan)["shaft"].hours, by_part(plan)["shaft"].full_share) == (None, 1)
    assert by_part(plan)["pin"].hours == pytest.approx(1 + 0.33 / 0.67 * 1.25 / 2, rel=0.03)
    overall = plan.lead_times.overall.planned
    assert (overall.hours, overall.full_share, plan.holding_cost) == (None, 0.75, None)
    assert [s.machine for s in plan.stations if s.wait_hours is None] == ["mill"]
    assert '"mill" in "A"' in said(plan, "full_station")


def test_a_part_with_no_lot_has_no_figure_and_nor_has_one_behind_it(local):
    parts = [
        part("shaft", 40, {"mill": 60}),
        part("gear", 10, {"mill": 60}, lot_size=1),
        part("pin", 50, {"saw": 60}, lot_size=1),
    ]
    plan = priced(local, shop(parts, ["mill saw"]))
    assert [name for name, stay in by_part(plan).items() if stay.hours] == ["pin"]
    assert plan.lead_times.overall.planned.unknown_share == 0.5
    assert '"shaft"' in said(plan, "no_lead_time")
    bare = priced(local, shop(parts[:1], ["mill"]))
    assert (bare.lead_times, bare.holding_cost, said(bare, "no_lead_time")) == (None, 0, "")


def test_a_part_is_the_mean_over_its_variants_and_a_cell_over_its_parts(local):
    routes = [
        variant("short", 3e-4, {"saw": 60}, lot_size=1),
        variant("long", 1e-4, {"saw": 60}, {"mill": 30}),
    ]
    shaft = replace(part("shaft", {}), lot_size=2, variants=routes, recorded_lead_time=80)
    plant = shop([shaft, part("pin", 4e-4, {"mill": 30}, lot_size=1)], ["saw", "mill"])
    times = priced(local, plant).lead_times
    cells = {row.cell: row.planned.hours for row in times.cells}
    assert cells == pytest.approx({"A": (3 * 1 + 3) / 4, "B": 0.5}, rel=1e-3)
    assert (times.overall.planned.hours, times.recorded_hours) == pytest.approx((1, 80), rel=1e-3)


def test_splitting_a_pool_lengthens_lead_time_and_the_plan_says_where(local):
    """Two M/M/1 queues at 70 % take 3.33 hours, and one M/M/2 queue 1.96."""
    parts = [
        part("shaft", 70, {"saw": 0}, {"mill": 60}, lot_size=1),
        part("gear", 70, {"hob": 0}, {"mill": 60}, lot_size=1),
    ]
    plant = shop(parts, ["saw mill mill", "hob"], [Machine("mill", variability=1)])
    plan = priced(local, plant, standing("saw mill", "hob mill"))
    delay = plan.lead_times.delays[0]
    assert plan.lead_times.change == pytest.approx(3.333 / 1.961 - 1, abs=0.06)
    assert (delay.hours, delay.today_hours) == pytest.approx((2.333, 0.961), rel=0.05)
    assert 'at "mill"' in said(plan, "longer_lead_time")


def test_a_layout_that_cannot_do_the_work_today_shows_how_far_it_is_over(local):
    plant = shop(
        [part("shaft", 130, {"mill": 60}, lot_size=1)], ["mill"], [Machine("mill", price=9)]
    )
    plan = priced(local, plant, standing("mill mill"))
    assert [(s.load, s.full) for s in plan.today_stations] == [(1.3, True)]
    assert (plan.lead_times.overall.today.hours, plan.lead_times.change) == (None, None)


def test_people_follow_the_attended_hours_of_each_cell(local):
    shaft = part("shaft", 80, {"saw": 60}, {"mill": 60}, {"oven": 30})
    machines = [Machine("mill", attendance=0.5), Machine("oven", kind="shared", available=1)]
    plan = priced(local, shop([shaft], ["saw", "mill"], machines), standing("saw mill", ""))
    assert [
        (s.cell, s.attended_hours, s.operators, s.today_attended_hours, s.today_operators)
        for s in plan.staffing
    ] == [("A", 120, 2, 80, 1), ("B", 0, 0, 40, 1), ("", 40, 1, 40, 1)]


def test_stress_gives_each_draw_its_lead_time(local):
    shaft = part("shaft", 50, {"mill": 60}, lot_size=1, holding_cost=2)
    plant = shop([shaft], ["mill"], [Machine("mill", variability=1)])
    result = local.stress(plant, as_it_stands(plant), method="flow", draws=6, swing=0.4)
    assert result.forecast.lead_time.hours == pytest.approx(2, rel=0.08)
    for draw in result.draws:
        load = draw.lead_time.work_in_progress / draw.lead_time.hours
        assert draw.lead_time.hours == pytest.approx(1 / (1 - load), rel=0.15)
        assert draw.holding_cost == pytest.approx(2 * draw.lead_time.work_in_progress)
        assert draw.staying_put_lead_time == draw.lead_time
    assert len({draw.lead_time.hours for draw in result.draws}) == 6


def test_a_flood_of_small_lots_never_hides_a_queue(local):
    """The mill is M/M/1 at 80 %. The washers would use up the whole run."""
    shaft, mill = part("shaft", 80, {"mill": 60}, lot_size=1), Machine("mill", variability=1)
    for lot_size, hours in (None, pytest.approx(5, rel=0.08)), (1, None):
        washer = part("washer", 1e7, {"press": 1e-4}, lot_size=lot_size)
        plan = priced(local, shop([shaft, washer], ["mill press"], [mill]))
        assert by_part(plan)["shaft"].hours == hours
    assert "too few" in said(plan, "no_lead_time")


def test_work_left_undone_does_not_count_as_a_shorter_lead_time(local):
    parts = [
        part("shaft", 150, {"saw": 20}, {"mill": 60}, lot_size=1),
        part("pin", 30, {"saw": 60}, lot_size=1),
    ]
    plan = priced(local, shop(parts, ["saw mill"]))
    assert (plan.lead_times.change, max(s.load for s in plan.today_stations)) == (None, 1.5)
