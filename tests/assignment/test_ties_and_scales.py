"""Costs of nothing, costs of very different sizes, and periods of no hours."""

import itertools
from dataclasses import replace

import pytest

from cellplan import Cell, InvalidInputError, Machine, Period, WorkloadPeriod
from cellplan.report import write_report
from tests.assignment.test_placement import moving_work
from tests.assignment.test_worked_cases import IN_ORDER, QUICK
from tests.plants import periods, random_plant, two_lines
from tests.report.page import Page
from tests.truth import Truth, decisions

PRICES = [(0, 1000), (0, 0), (1e-9, 1e12), (1e12, 1e-9), (1e-9, 1e-9), (1e-3, 1e12)]
TIGHT = Cell("A", max_space=3), Cell("B", max_space=3)


@pytest.mark.parametrize(("transfer", "relocation"), PRICES)
@pytest.mark.parametrize(
    ("flags", "cells"), [({}, ()), ({"max_spread": 0.2}, TIGHT), ({"refine": False}, TIGHT)]
)
def test_machines_stand_with_their_parts_at_any_prices(local, transfer, relocation, flags, cells):
    spans = periods("Q1", "Q2", transfer_cost=transfer, relocation_cost=relocation)
    plan = local.plan(two_lines(periods=spans, cells=cells), cells=2, effort=0.01, **flags)
    assert not any(load.deficit_hours for load in plan.machine_loads)
    assert plan.total_cost == pytest.approx(4 * relocation, rel=1e-9, abs=0)
    assert (plan.placement.status, plan.placement.gap) == ("optimal", 0)


@pytest.mark.parametrize(("seed", "scale"), [*itertools.product(range(4), (1e-9, 1e9))])
def test_a_placement_called_optimal_is_so_at_any_scale(local, seed, scale):
    plant = random_plant(seed, 5, 3, 2, 2)
    plant = replace(
        plant,
        periods=[replace(t, transfer_cost=t.transfer_cost * scale) for t in plant.periods],
        machines=[replace(m, relocation_cost=m.relocation_cost / scale) for m in plant.machines],
    )
    plan = local.plan(plant, max_spread=1, effort=0.01)
    least = Truth(plant, plan.cells).least_cost([decisions(plan.schedule)[0]])
    assert (plan.total_cost, plan.placement.gap) == (pytest.approx(least, rel=1e-6, abs=0), 0)


def test_a_workload_whose_deficits_are_free_has_its_machine_with_the_work(local):
    workload = moving_work(relocation_cost=30)
    for cell in "AB":
        free = [
            replace(need, deficit_cost=0, hours_required=5 + 40 * (need.cell == cell))
            for need in workload.requirements
        ]
        plan = local.place(replace(workload, requirements=free))
        assert ([move.to_cell for move in plan.moves], plan.total_cost) == ([cell], 30)


@pytest.mark.filterwarnings("error")
def test_a_shutdown_is_planned_and_reported(planner, tmp_path):
    plant = two_lines(layout=IN_ORDER)
    shut = Period("August", hours=0, transfer_cost=1, relocation_cost=50)
    plant = replace(
        plant,
        periods=[plant.periods[0], shut, plant.periods[1]],
        machines=[*plant.machines, Machine("bench", kind="shared", available=1)],
    )
    plan = planner.plan(plant, max_spread=0.2, **QUICK)
    assert (plan.total_cost, plan.broken_rules, plan.warnings) == (0, (), ())
    assert not planner.plan(plant, method="paper").moves
    write_report(plan, tmp_path / "report.html")
    assert Page(tmp_path / "report.html").tables["shared"][1][2] == "shut"


def test_a_workload_may_have_no_hours_only_where_it_has_no_work(planner):
    workload = moving_work(relocation_cost=30)
    workload = replace(workload, periods=[workload.periods[0], WorkloadPeriod("2", 0)])
    with pytest.raises(InvalidInputError, match=r"periods\[1\].hours"):
        planner.place(workload)
    plan = planner.place(replace(workload, requirements=workload.requirements[:2]))
    assert plan.total_cost == 30 + 2 * 10
