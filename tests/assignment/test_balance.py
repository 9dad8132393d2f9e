"""What a plan says of balance is true of the floor."""

from contextlib import suppress
from dataclasses import replace

import pytest

from cellplan import Cell, CellPeriod, ConflictError, Installation, Machine, Part, Plant
from tests.assignment.test_worked_cases import DRILL_ASTRAY, IN_ORDER, QUICK, with_machine
from tests.plants import perfect_layout, periods, random_plant, two_lines, with_constraints
from tests.truth import Truth, decisions


def said(plan, code):
    return " ".join(warning.message for warning in plan.warnings if warning.code == code)


def uneven_lines(**changes):
    """Three shafts of 150 pieces and three plates of 100, so 60 % and 40 % of the load."""
    parts = [Part(f"shaft {n}", {"saw": 3, "lathe": 3}, {"Q1": 150}) for n in range(3)]
    parts += [Part(f"plate {n}", {"mill": 3, "drill": 3}, {"Q1": 100}) for n in range(3)]
    return two_lines(parts=parts, periods=periods("Q1"), **changes)


@pytest.mark.parametrize("seed", range(12, 36))
def test_a_perfect_layout_is_left_alone(local, seed):
    plant = perfect_layout(seed)
    flags = [{}, {"refine": False}, {"balance_by": "hours"}, {"forbid_switches": True}][seed % 4]
    plan = local.plan(plant, effort=0.02, **flags)
    for each in (plan, local.improve(plant, plan, effort=0.02)):
        assert (each.total_cost, each.saving, each.moves, each.purchases) == (0, 0, (), ())
        assert not any(load.deficit_hours for load in each.machine_loads)
        assert not any(e.parts for e in each.schedule if e.cell in ("store", "hall"))
        assert not local.evaluate(plant, each, with_saving=False).broken_rules


def planned_with_no_limit(planner, seeds):
    for seed in seeds:
        plant, rules = with_constraints(random_plant(seed, 9, 7, 1 + seed % 3, 2 + seed % 3), seed)
        del rules["max_spread"]
        with suppress(ConflictError):
            yield plant, rules, planner.plan(plant, effort=0.02, refine=seed % 4 > 0, **rules)


def test_with_no_limit_no_part_is_a_stray_and_no_rule_is_broken(local):
    cases = list(planned_with_no_limit(local, range(16)))
    assert len(cases) >= 10
    for plant, rules, plan in cases:
        truth, judged = (
            Truth(plant, plan.cells, **rules),
            local.evaluate(plant, plan, with_saving=False),
        )
        strays = {part for part, _ in truth.strays(*decisions(plan.schedule))}
        assert strays <= {pin.part for pin in plant.pins}
        assert not truth.faults(*decisions(plan.schedule))
        assert plan.broken_rules == judged.broken_rules == ()
        assert local.improve(plant, plan, effort=0.01).total_cost <= plan.total_cost + 1e-9


@pytest.mark.parametrize(
    ("layout", "cost"),
    [(IN_ORDER, 0), (DRILL_ASTRAY, 100), ((), 200)],
    ids=["right", "off", "bare"],
)
def test_uneven_lines_stay_uneven_and_the_plan_says_so(planner, layout, cost):
    plan = planner.plan(uneven_lines(layout=layout), cells=2, **QUICK)
    assert (plan.total_cost, plan.worst_spread, plan.rules.max_spread) == (cost, 0.4, None)
    assert "has 60% of the load" in said(plan, "uneven_loads")
    assert (plan.method, plan.rules.method, plan.rules.balance_by) == ("families", "best", "pieces")


def test_a_limit_is_kept_and_the_parts_that_keep_it_on_paper_are_named(planner):
    plant = uneven_lines(layout=IN_ORDER)
    plant = replace(plant, periods=periods("Q1", relocation_cost=1e4))
    plan = planner.plan(plant, max_spread=0.2, **QUICK)
    assert plan.worst_spread <= 0.2
    strays = {part for part, _ in Truth(plant, plan.cells).strays(*decisions(plan.schedule))}
    for each in (plan, planner.evaluate(plant, plan)):
        assert {p.name for p in plant.parts if p.name in said(each, "balance_on_paper")} == strays
        assert (each.periods[0].hours_run, each.periods[0].hours_spread) == (
            {"A": 45, "B": 30},
            0.4,
        )
    assert (len(strays), plan.staying_put.total_cost, plan.saving) == (2, 0, -500)
    assert "the limit of 0.2 on the spread" in said(plan, "dearer_than_staying")


@pytest.mark.parametrize("seed", range(4))
def test_real_balance_is_preferred_at_the_same_cost(local, seed):
    # One part must go to B, and either is carried once: the pin to the saw, or the shaft to it.
    parts = [
        Part("pin", {"saw": 1}, {"Q1": 100}),
        Part("shaft", {"saw": 1, "lathe": 1}, {"Q1": 100}),
    ]
    layout = [*map(Installation, ("saw", "lathe", "lathe"), "AAB")]
    plant = Plant(parts, periods("Q1", relocation_cost=1e4), layout=layout)
    plan = local.plan(plant, max_spread=0, seed=seed, **QUICK)
    assert (plan.total_cost, decisions(plan.schedule)[0]["shaft", "Q1"]) == (100, "B")


def test_balance_that_is_real_and_free_is_taken(local):
    parts = [Part(f"p{n}", {"saw": 1, "lathe": 1}, {"Q1": 10 * n}) for n in range(1, 8)]
    layout = [*map(Installation, ("saw", "lathe") * 2, "AABB")]
    plan = local.plan(Plant(parts, periods("Q1"), layout=layout), **QUICK)
    assert (plan.total_cost, plan.worst_spread <= 0.2) == (0, True)


def test_a_part_on_shared_machines_alone_sways_nothing(local):
    plant = two_lines(layout=DRILL_ASTRAY)
    plant = replace(
        plant,
        parts=[*plant.parts, Part("kit", {"bench": 0.1}, {"Q1": 9000, "Q2": 9000})],
        machines=[*plant.machines, Machine("bench", kind="shared", available=1)],
    )
    plan = local.plan(plant, **QUICK)
    assert (plan.total_cost, plan.part_switches) == (100, 0)
    assert [warning.code for warning in plan.warnings] == ["shared_only"]
    assert plan.worst_spread == pytest.approx(9000 / 4700)
    assert [period.spread for period in plan.families.periods] == [0, 0]


def test_a_faulty_layout_is_mended_without_its_store_room_or_empty_hall(local):
    layout = [*IN_ORDER[:3], Installation("drill", "A"), Installation("saw", "Store")]
    plan = local.plan(two_lines(layout=layout, cells=[*map(Cell, ("A", "B", "Store", "Hall"))]))
    assert [(move.machine, move.to_cell) for move in plan.moves] == [("drill", "B")]
    assert '"Store" and "Hall" makes nothing' in said(plan, "idle_cell")


def test_hours_land_on_the_machines_that_take_them(planner):
    # B sends 20 hours to A's drill. The lathe has 50 hours of work, and 40 to give.
    plant = with_machine(two_lines(layout=DRILL_ASTRAY), "lathe", availability=0.4, available=1)
    schedule = [
        CellPeriod(cell, period, parts, dict.fromkeys(machines, 1))
        for period in ("Q1", "Q2")
        for cell, parts, machines in (
            ("A", ["shaft", "axle"], ["saw", "lathe", "drill"]),
            ("B", ["plate", "cover"], ["mill"]),
        )
    ]
    plan = planner.evaluate(plant, schedule)
    loads = {
        (e.machine, e.cell): (e.utilisation, e.hours_run, e.real_utilisation)
        for e in plan.machine_loads
    }
    assert loads["drill", "A"] == (0, 20, 0.25)
    assert loads["drill", "B"] == (None, 0, None)
    assert loads["lathe", "A"] == (1, 50, 1.25)
    assert plan.periods[0].hours_run == {"A": 90, "B": 50}


def test_the_family_method_by_name_is_the_default_one(planner):
    named, default = (planner.plan(two_lines(), method=m, **QUICK) for m in ("families", None))
    assert (named.schedule, named.families.parts) == (default.schedule, default.families.parts)
    assert planner.families(two_lines(), method="flow") == replace(default.families, method="flow")
    assert planner.plan(two_lines(), method="paper").method == "paper"
