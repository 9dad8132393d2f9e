"""A proposal's figures, recounted from its routes, and what it assumes."""

import itertools
from collections import Counter
from dataclasses import replace

import pytest

from cellplan import Installation, InvalidInputError, Machine, Period, Plant
from tests.flow.shops import part, random_shop, variant, with_variants
from tests.proposal.shops import planted


@pytest.fixture(scope="module")
def shop():
    return planted(3, (4, 5, 3), parts=60, everywhere=("packing",))[0]


@pytest.fixture(scope="module")
def proposal(local, shop):
    return local.propose(shop)


def with_costs(plant):
    return replace(plant, periods=[replace(plant.periods[0], transfer_cost=1, relocation_cost=0)])


def codes(proposal):
    return [notice.code for notice in proposal.warnings]


def test_the_figures_of_the_design_and_of_each_month_follow_from_the_routings(shop, proposal):
    cell_of = {machine: cell.name for cell in proposal.cells for machine in cell.machines}
    between, whole, orders, from_to = Counter(), Counter(), Counter(), Counter()
    for each in shop.parts:
        machines = [step.alternatives[0].machine for step in each.operations]
        cells = [cell_of[name] for name in machines if name in cell_of]
        crossings = sum(a != b for a, b in itertools.pairwise(cells))
        for month, pieces in each.demand.items():
            between[month] += crossings * pieces
            whole[month], orders[month] = whole[month] + (not crossings), orders[month] + 1
            for pair in itertools.pairwise(machines):
                from_to[pair] += pieces * (pair[0] != pair[1])
    assert proposal.design.trips_between == pytest.approx(between.total())
    assert proposal.design.one_cell_share == pytest.approx(whole.total() / orders.total())
    for row in proposal.periods:
        expected = between[row.period], whole[row.period] / orders[row.period]
        assert (row.trips_between, row.one_cell_share) == pytest.approx(expected)
    flows = {(f.from_machine, f.to_machine): f.trips for f in proposal.plan.machine_flows}
    assert flows == pytest.approx(+from_to)


def test_its_plan_is_one_period_with_all_demand_and_no_money(local, shop, proposal):
    assert [(p.name, p.transfer_cost) for p in proposal.plant.periods] == [
        ("2027-01 to 2027-03", None)
    ]
    pieces = sum(sum(each.demand.values()) for each in shop.parts)
    assert sum(route.pieces for route in proposal.plan.routes) == pytest.approx(pieces)
    assert (proposal.plan.total_cost, proposal.plan.broken_rules) == (0, ())
    priced = local.evaluate(with_costs(proposal.plant), proposal.plan)
    assert local.plan(with_costs(proposal.plant), effort=0.001).method == "flow"
    assert (priced.total_cost, priced.broken_rules) == (proposal.design.trips_between, ())


def test_runners_make_four_fifths_of_the_pieces(local):
    sizes = {"a": 50, "b": 30, "c": 10, "d": 6, "e": 3, "f": 1, "none": 0}
    parts = [part(name, n, {"saw": 6}, {"mill": 12}) for name, n in sizes.items()]
    rows = local.propose(Plant(parts, [Period("Q1")])).parts
    assert "".join(row.part for row in rows) == "abcdef"
    assert [row.volume for row in rows] == ["runner"] * 2 + ["repeater"] * 2 + ["stranger"] * 2
    assert (rows[1].share_so_far, rows[1].hours) == pytest.approx((0.8, 9))


@pytest.mark.parametrize(
    ("hours_of_work", "a_week", "mills"), [(28, 40, 1), (29, 80, 1), (120, 168, 1), (170, 40, 6)]
)
def test_the_fewest_shifts_that_do_the_work_are_assumed(local, hours_of_work, a_week, mills):
    """A machine may run for 0.8 x 0.9 of the working hours."""
    shaft = part("shaft", {"2027-W01": hours_of_work}, {"saw": 1}, {"mill": 60})
    proposal = local.propose(Plant([shaft], [Period("2027-W01")]))
    assert proposal.plant.periods[0].hours == a_week
    assert {m.name: m.available for m in proposal.plant.machines} == {"mill": mills, "saw": 1}
    assert codes(proposal) == ["assumed_hours", *["assumed_copies"] * (mills > 1)]


def test_the_thin_ends_of_a_history_do_not_thin_its_load(local):
    months = [Period(f"2027-{n:02}", hours=100) for n in range(1, 13)]
    shaft = part("shaft", {"2027-01": 1, "2027-11": 50, "2027-12": 50}, {"saw": 1}, {"mill": 60})
    proposal = local.propose(Plant([shaft], months))
    assert proposal.design.highest_load == pytest.approx(50 / 80)
    assert (codes(proposal), len(proposal.periods)) == ([], 3)


def test_todays_layout_is_measured_alike(local, shop, proposal):
    layout = [Installation(m, cell.name) for cell in proposal.cells for m in cell.machines]
    again = local.propose(replace(shop, layout=layout))
    assert again.today.trips_between == again.design.trips_between
    assert (again.today.recommended, again.design.recommended) == (True, False)
    assert "not_weighed" in codes(again)


def test_variants_keep_their_own_demand_and_vendors_stay_outside(local):
    routes = [
        variant("plain", {"Q1": 60, "Q2": 30}, {"saw": 1}, {"mill": 1}),
        variant("hard", {"Q2": 10}, {"saw": 1}, {"harden": 0}, {"mill": 1}),
    ]
    machines = [Machine("saw"), Machine("mill"), Machine("harden", kind="outside")]
    plant = Plant([with_variants("shaft", routes)], [Period("Q1"), Period("Q2")], machines)
    proposal = local.propose(plant)
    assert {route.variant: route.pieces for route in proposal.plan.routes} == {
        "plain": 90,
        "hard": 10,
    }
    assert (proposal.design.trips_shared, proposal.cells_help) == (20, False)


@pytest.mark.parametrize("seed", range(8))
def test_any_plant_gets_a_plan_that_its_own_plant_accepts(local, seed):
    proposal = local.propose(random_shop(seed, 12, 4 + seed, 2, 2))
    assert proposal.plan.total_cost == 0
    assert not local.evaluate(with_costs(proposal.plant), proposal.plan).broken_rules


def test_the_order_of_rows_has_no_bearing(local, shop, proposal):
    assert local.propose(replace(shop, parts=shop.parts[::-1])).designs == proposal.designs


@pytest.mark.parametrize(
    ("steps", "pieces", "options", "cause"),
    [
        ([{"saw": 1}, {"mill": 1}], 0, {}, "no part has any demand"),
        ([{"saw": 1}], 5, {}, "at least two machine types"),
        ([{"saw": 1}, {"mill": 1}], 5, {"cells": 3}, "at most 2 cells"),
        ([{"saw": 1}, {"mill": 1}], 5, {"duplicates": -1}, "options.duplicates"),
    ],
)
def test_what_cannot_be_proposed_is_refused_with_its_cause(local, steps, pieces, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        local.propose(Plant([part("shaft", pieces, *steps)], [Period("Q1")]), **options)


def test_only_the_missing_hours_are_assumed(local):
    shaft = part("shaft", {"Q1": 10, "Q2": 10}, {"saw": 1}, {"mill": 60})
    proposal = local.propose(Plant([shaft], [Period("Q1", hours=500), Period("Q2")]))
    assert (proposal.plant.periods[0].hours, codes(proposal)) == (1000, ["assumed_hours"])


def test_a_vendor_that_could_do_the_work_hides_no_trip(local):
    shaft = part("shaft", 10, {"saw": 1}, {"mill": 1, "vendor": 1})
    machines = [Machine("saw"), Machine("mill"), Machine("vendor", kind="outside")]
    design = local.propose(Plant([shaft], [Period("Q1")], machines)).design
    assert (design.trips_between, design.trips_shared) == (10, 0)


def test_separate_lines_are_cells_however_few_their_parts(local):
    parts = [part(line, 10, {f"{line}1": 1}, {f"{line}2": 1}) for line in "abc"]
    proposal = local.propose(Plant(parts, [Period("Q1")]))
    assert (proposal.design.cells, proposal.cells_help) == (3, True)


def test_a_machine_that_did_its_work_in_the_given_hours_is_not_taken_for_two(local):
    shaft = part("shaft", 85, {"saw": 1}, {"mill": 60})
    proposal = local.propose(Plant([shaft], [Period("Q1", hours=100)]))
    [mill] = (machine for machine in proposal.plant.machines if machine.name == "mill")
    assert (mill.available, mill.availability, codes(proposal)) == (
        1,
        0.95,
        ["assumed_availability"],
    )
