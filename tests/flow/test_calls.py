"""The choice of method, given routes, bad input, limits and the command."""

import csv
import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from cellplan import (
    Alternative,
    Cell,
    Distance,
    InvalidInputError,
    Machine,
    Operation,
    Plan,
    Route,
    Stop,
)
from cellplan.tables import write_plant
from cellplan_services import limits
from cellplan_services.assignment.flow import proof
from tests.flow.shops import QUICK, as_it_stands, part, random_shop, shop
from tests.plants import example, two_lines

SHAFT = part("shaft", 50, {"saw": 6}, {"mill": 6})
PLANT = shop([SHAFT], ["saw mill", "mill"])
PLAIN = replace(PLANT, cells=[Cell("A"), Cell("B")])


def codes(notices):
    return [notice.code for notice in notices]


@pytest.mark.parametrize(
    "change",
    [
        {"cells": PLANT.cells},
        {"distances": [Distance("A", "B", 2)]},
        {"machines": [Machine("saw"), Machine("mill", price=9)]},
        {"machines": [Machine("saw"), Machine("mill", max_overtime=0.1)]},
        {"parts": [replace(SHAFT, subcontract_cost=9)]},
        {"parts": [part("shaft", 50, {"saw": 6, "mill": 7})]},
    ],
)
def test_what_only_flow_can_use_chooses_it_unless_an_option_is_the_other_methods(local, change):
    plant = replace(PLAIN, **change)
    assert local.plan(plant, effort=0.01).method == "flow"
    families = local.plan(plant, effort=0.01, max_spread=2)
    assert (families.method, families.routes) == ("families", ())
    assert "flow_inputs_unused" in codes(families.warnings)


@pytest.mark.parametrize("kind", ["fixed", "movable"])
def test_a_price_on_a_fixed_machine_is_said_to_go_unused(local, kind):
    plant = replace(PLANT, machines=[Machine("saw", kind=kind, price=9), Machine("mill", price=9)])
    for notices in (local.check(plant), local.plan(plant, effort=0.01).warnings):
        told = [notice.message for notice in notices if notice.code == "fixed_not_bought"]
        assert [text.split(" has")[0] for text in told] == ['Machine "saw"'] * (kind == "fixed")


def test_a_plant_with_only_an_order_gets_the_family_method_and_is_told(local):
    plan = local.plan(PLAIN, effort=0.01)
    assert plan.method == "families"
    assert re.search("first machine.*order of operations", plan.summary())
    assert local.plan(two_lines(), effort=0.01).rules.method == "best"


def test_a_plan_keeps_its_method_until_a_call_says_otherwise(local):
    flow, families = (local.plan(PLANT, effort=0.01, method=m) for m in ("flow", "families"))
    assert [local.evaluate(PLANT, plan).method for plan in (flow, families)] == ["flow", "families"]
    assert local.improve(PLANT, families, **QUICK).method == "flow"
    assert local.evaluate(PLANT, flow, max_spread=3).method == "families"
    assert [s.plan.method for s in local.compare(PLANT, cells=[2], effort=0.01).scenarios] == [
        "flow"
    ]


def test_changed_minutes_are_planned_by_families_and_refused_by_flow(local):
    plant = replace(PLAIN, parts=[replace(SHAFT, minutes={"saw": 60})])
    plan = local.plan(plant, effort=0.01)
    assert sum(load.hours_required for load in plan.machine_loads) == 50
    assert "operations_unused" in codes(plan.warnings)
    with pytest.raises(InvalidInputError, match=r"parts\[0\].minutes.*not the sum"):
        local.plan(plant, **QUICK)


def with_routes(local, *routes):
    plan = local.evaluate(PLANT, as_it_stands(PLANT))
    return local.evaluate(PLANT, replace(plan, routes=routes))


def by(cell, pieces=50, machine="mill", saw="A"):
    return Route("shaft", "Q1", pieces, [Stop("10", "saw", saw), Stop("20", machine, cell)])


def test_given_routes_are_priced_as_they_stand_and_judged(planner):
    assert with_routes(planner, by("A", 30), by("B", 20)).total_cost == 200
    assert codes(with_routes(planner, by("A", 30)).broken_rules) == ["demand"]
    assert "overload" in codes(with_routes(planner, by("B", saw="B")).broken_rules)


def test_routes_that_were_found_for_other_machines_give_way(local):
    plan = local.evaluate(PLANT, as_it_stands(PLANT))
    schedule = [replace(plan.schedule[0], machines={"saw": 1}), plan.schedule[1]]
    edited = local.evaluate(PLANT, replace(plan, schedule=schedule))
    assert (edited.costs.transfer, edited.broken_rules) == (500, ())


def test_leaving_out_a_machine_that_could_be_placed_breaks_a_rule(local):
    plan = local.evaluate(PLANT, as_it_stands(PLANT)[1:])
    assert codes(plan.broken_rules) == ["coverage"]


@pytest.mark.parametrize(
    ("route", "cause"),
    [
        (by("A", machine="saw"), r'routes\[0\].stops\[1\].machine.*its routing has "mill"'),
        (by("Z"), r'routes\[0\].stops\[1\].cell.*no cell "Z"'),
        (Route("shaft", "Q1", 50), "has no subcontract_cost"),
        (replace(by("A"), stops=by("A").stops[:1]), "1 stops for its 2 operations"),
        (by("A", -1), r"routes\[0\].pieces"),
    ],
)
def test_a_route_that_cannot_be_priced_is_refused(local, route, cause):
    with pytest.raises(InvalidInputError, match=cause):
        with_routes(local, route)


def operations(*steps):
    return {"parts": [replace(SHAFT, operations=steps)]}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"distances": [Distance("A", "Z", 1)]}, r'distances\[0\].to_cell.*no cell "Z"'),
        ({"distances": [Distance("A", "B", -1)]}, r"distances\[0\].distance"),
        ({"distances": [Distance("A", "B", 1), Distance("A", "B", 2)]}, "two different"),
        ({"cells": [Cell("A", x=1), Cell("B", x=1, y=2)]}, r'cells\[0\].y.*missing for "A"'),
        ({"cells": [Cell("A", x=1, y=1)]}, 'no distance between "A" and "B"'),
        ({"machines": [Machine("saw"), Machine("mill", price=-1)]}, r"machines\[1\].price"),
        ({"parts": [replace(SHAFT, pieces_per_trip=0)]}, r"parts\[0\].pieces_per_trip"),
        (operations(Operation("10", [])), 'operation "10" of part "shaft" has no machine'),
        (operations(Operation("10", [Alternative("saw", None)])), "minutes: is required"),
        (operations(Operation("10", [Alternative("lathe", 1)])), 'no machine "lathe"'),
        (
            operations(
                *[Operation("", [Alternative("saw", 1)])] * (limits.FLOW_STEPS_OF_A_PART + 1)
            ),
            "routing steps of one part, for the flow method: 501 is past the limit",
        ),
    ],
)
def test_bad_input_is_named(planner, change, cause):
    with pytest.raises(InvalidInputError, match=cause):
        planner.plan(replace(PLANT, **change), **QUICK)


def test_an_option_of_the_family_method_is_refused_by_name(local):
    with pytest.raises(InvalidInputError, match=r"max_spread: belongs to the family method"):
        local.plan(PLANT, max_spread=0.2, **QUICK)


def test_check_tells_of_a_shortage_that_no_plan_can_avoid(local):
    assert "shortage" not in codes(local.check(PLANT))
    assert "shortage" in codes(local.check(replace(PLANT, parts=[part("p", 9999, {"saw": 6})])))


def test_a_time_limit_gives_a_whole_plan_and_says_so(planner):
    seen = []
    plant = example("existing-shop")
    plan = planner.plan(plant, effort=1000, time_limit=1, progress=seen.append)
    assert (plan.stopped_by, plan.broken_rules, plan.shortages) == ("time", (), ())
    assert planner.evaluate(plant, plan.schedule).total_cost == pytest.approx(plan.total_cost)
    assert "refinement" in {progress.stage for progress in seen}


def test_a_caller_that_gives_up_ends_the_search(local):
    def give_up(progress):
        if progress.stage == "refinement":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        local.plan(example("existing-shop"), effort=1000, progress=give_up)


def test_one_core_gives_the_same_plan(local, tmp_path):
    plant = random_shop(3, 40, 8, 6, 3)
    plant.save(tmp_path / "plant.json")
    script = (
        "import os, cellplan\n"
        "if hasattr(os, 'sched_setaffinity'):\n"
        "    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})\n"
        "plant = cellplan.Plant.load('plant.json')\n"
        "cellplan.Planner.local().plan(plant, effort=0.05).save('there.json')\n"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    here = local.plan(plant, effort=0.05)
    assert replace(Plan.load(tmp_path / "there.json"), plant=plant) == here


@pytest.fixture
def written(cellplan, tmp_path, monkeypatch):
    """The folder of a plan that makes its 50 shafts in cell A."""
    monkeypatch.chdir(tmp_path)
    write_plant(PLANT, "plant")
    assert cellplan("plan", "plant", "--effort", 0.01, "--out", "plan").code == 0
    return tmp_path / "plan"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_folder_has_the_routes_and_the_method(written):
    assert list(csv.reader((written / "routes.csv").read_text().splitlines())) == [
        ["part", "period", "route", "pieces", "operation", "machine", "cell"],
        ["shaft", "Q1", "1", "50", "10", "saw", "A"],
        ["shaft", "Q1", "1", "50", "20", "mill", "A"],
    ]
    summary = json.loads((written / "summary.json").read_text())
    assert (summary["method"], summary["overtime_cost"], summary["lower_bound"]) == ("flow", 0, 0)


def test_an_edited_route_is_priced_whatever_the_order_of_its_rows(cellplan, written):
    head, saw, mill = (written / "routes.csv").read_text().splitlines()
    (written / "routes.csv").write_text("\n".join([head, mill.replace(",A", ",B"), saw]))
    code, output = cellplan("evaluate", "plant", written)
    assert (code, "costs 500:" in output) == (0, True)
    edit(written / "routes.csv", "50,10", "40,10")
    code, output = cellplan("evaluate", "plant", written)
    assert (code, "routes.csv, row 3: has 40 pieces" in output) == (2, True)


def test_edited_machines_are_routed_afresh(cellplan, written):
    edit(written / "machine_cells.csv", "saw,A", "saw,B")
    code, output = cellplan("evaluate", "plant", written)
    assert (code, "found afresh" in output, "costs 1,000:" in output) == (0, True, True)


def test_the_machines_alone_are_a_plan(cellplan, written):
    for path in written.iterdir():
        if path.name != "machine_cells.csv":
            path.unlink()
    assert "costs 0:" in cellplan("evaluate", "plant", written).output


def test_an_edit_of_the_parts_cells_is_not_passed_over_in_silence(cellplan, written):
    edit(written / "part_cells.csv", ",A", ",B")
    assert "edit routes.csv or pin it" in cellplan("evaluate", "plant", written).output


def far_apart():
    """Staying put is cheapest with a second mill, for 1,500. Moving the mill costs 1,000."""
    parts = [part("shaft", 900, {"saw": 1}, {"mill": 1})]
    return shop(parts, ["saw", "mill"], [Machine("mill", price=1000)])


def test_the_plan_says_what_staying_put_would_add(local):
    plan = local.plan(far_apart(), **QUICK)
    assert (plan.saving, "staying_adds" in codes(plan.warnings)) == (500, True)


def test_no_saving_is_claimed_against_a_search_that_was_cut_short(local):
    assert local.plan(far_apart(), time_limit=1e-6).saving in (None, 0)


def test_a_layout_that_cannot_stay_is_not_compared_with(local):
    plant = shop([SHAFT], ["saw mill", ""], room=1)
    assert local.stress(plant, local.plan(plant, **QUICK), draws=1).wins is None


def test_a_generous_time_limit_changes_nothing(local):
    assert local.plan(far_apart(), time_limit=600, **QUICK) == local.plan(far_apart(), **QUICK)


def test_machines_that_fit_only_one_way_are_all_placed(local, monkeypatch):
    monkeypatch.setattr(proof, "is_within_reach", lambda _: False)  # The search must do it alone.
    sizes = 26, 41, 33, 45, 27, 28, 30, 31, 39, 36, 29, 35, 44, 30, 26  # Each three make 100.
    names = [f"m{7 * n % 15}" for n in range(15)]
    parts = [part(f"p{n}", 9, *({names[(n + d) % 15]: 1} for d in (0, 4, 9))) for n in range(15)]
    machines = [Machine(m, space=size, available=1) for m, size in zip(names, sizes, strict=True)]
    cells = [Cell(f"c{j}", max_space=100) for j in range(5)]
    plant = replace(shop(parts, [], machines), cells=cells)
    assert local.plan(plant, **QUICK).shortages == ()
