"""Dragging machines on a scenario's layouts: pricing, keeping and improving."""

import json

import pytest

from cellplan import Plan
from tests.jobs.samples import ENDLESS
from tests.jobs.scenario_bench import FLOOR, TYPED, Workbench
from tests.jobs.server import faults_in

SAW_TO_EAST = {"machine": "Saw", "from_cell": "West", "to_cell": "East"}


@pytest.fixture(scope="module")
def bench(desktop):
    """Its solvers are remote."""
    with desktop.caller() as caller:
        yield Workbench(caller, **TYPED, **FLOOR)


def cells_of(machine, schedule):
    return [entry["cell"] for entry in schedule if machine in entry["machines"]]


def test_a_drag_is_priced_as_worked_on_paper(bench):
    """Each order is one lot. Cells are 40 apart, a trip costs 2 for each, and a move 80."""
    second = bench.shown["reading"]["totals"]["periods"][1]
    figures = [
        (found["trips"], found["distance"], found["total_cost"])
        for drags in ([], [SAW_TO_EAST], [SAW_TO_EAST | {"period": second}])
        for found in [bench.evaluate(layout={"drags": drags})]
    ]
    assert figures == [(1, 40, 80), (1, 40, 160), (0, 0, 80)]


@pytest.mark.parametrize("method", ["flow", "families"])
def test_the_figures_are_those_of_the_command_on_the_kept_plan(bench, cellplan, tmp_path, method):
    bench = Workbench(
        bench.caller, **TYPED, **FLOOR | {"options": {"effort": 0.02, "method": method}}
    )
    planned = bench.plan()
    as_planned = bench.evaluate(layout={"plan": planned["id"]})
    assert as_planned["total_cost"] == planned["summary"]["total_cost"]
    bench.choose(demand_scale=3)  # The plan keeps its own plant.
    here = cells_of("Press", as_planned["schedule"])[0]
    there = "East" if here == "West" else "West"
    drag = {"machine": "Press", "from_cell": here, "to_cell": there}
    layout = {"plan": planned["id"], "drags": [drag]}
    quick, whole = (bench.evaluate(layout=layout, lead_time=wanted) for wanted in (False, True))

    files = bench.caller.files(bench.plan(layout=layout, keep=True)["id"])
    for name in ("plant.json", "plan.json"):
        (tmp_path / name).write_bytes(files[name])
    cellplan("evaluate", tmp_path / "plant.json", tmp_path / "plan.json", "--out", tmp_path / "out")
    plan = Plan.load(tmp_path / "out/plan.json")
    loads = [s.load for s in plan.stations] or [
        m.real_utilisation for m in plan.machine_loads if m.count
    ]
    for found in (quick, whole):
        assert found["total_cost"] == pytest.approx(plan.total_cost) != as_planned["total_cost"]
        assert found["trips"] == pytest.approx(sum(row.trips for row in plan.traffic))
        assert [station["load"] for station in found["stations"]] == pytest.approx(loads)
    if method == "flow":
        hours = whole["lead_times"]["overall"]["planned"]["hours"]
        assert hours == pytest.approx(plan.lead_times.overall.planned.hours)

    improved = bench.plan(layout=layout)
    after = json.loads(bench.caller.files(improved["id"])["plan.json"])
    assert cells_of("Press", after["schedule"]) == cells_of("Press", quick["schedule"])
    assert after["total_cost"] <= quick["total_cost"] or quick["broken_rules"]
    kinds = [own["kind"] for own in bench.caller.get(bench.path).json()["plans"]]
    assert kinds == ["improved", "kept", "planned"]


def test_a_drag_that_leaves_demand_unmet_or_a_cell_overfull_says_so(bench):
    short = bench.evaluate(layout={"drags": [{"machine": "Drill", "from_cell": "East"}]})
    assert not short["meets_demand"]
    assert "130 pieces unmade" in short["warnings"][0]["message"]
    full = bench.evaluate(layout={"drags": [SAW_TO_EAST, SAW_TO_EAST | {"machine": "Lathe 1"}]})
    assert {rule["code"] for rule in full["broken_rules"]} == {"space"}


def test_without_costs_or_hours_a_layout_is_priced_in_trips(bench):
    found = Workbench(bench.caller, **FLOOR).evaluate(lead_time=True)
    assert (found["trips"], found["distance"], found["traffic"][0]["cost"]) == (1, 40, 0)
    assert (found.keys() & {"total_cost", "costs", "lead_times"}, found["stations"]) == (set(), [])


@pytest.mark.parametrize(
    ("drags", "field"),
    [
        ([SAW_TO_EAST | {"machine": "Mill"}], "layout.drags[0].machine"),
        ([SAW_TO_EAST | {"to_cell": "North"}], "layout.drags[0].to_cell"),
        ([SAW_TO_EAST | {"period": "May"}], "layout.drags[0].period"),
        ([{"machine": "Saw"}], "layout.drags[0]"),
        ([SAW_TO_EAST] * 2, "layout.drags[1]"),
        ([SAW_TO_EAST] * 1001, "layout.drags"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_drag_that_cannot_be_made_is_named(bench, drags, field):
    refusal = bench.caller.post(f"{bench.path}:evaluate", json={"layout": {"drags": drags}})
    assert faults_in(refusal).keys() == {field}


def test_a_drag_is_answered_while_every_solver_is_planning(bench):
    running = [bench.caller.submit(ENDLESS) for _ in range(2)]
    try:
        for job_id in running:
            bench.caller.refining(job_id)
        assert bench.evaluate()["total_cost"] == 80
        assert {bench.caller.job(job_id)["state"] for job_id in running} == {"running"}
        unfinished = {"layout": {"plan": running[0]}}
        assert bench.caller.post(f"{bench.path}:evaluate", json=unfinished).status_code == 404
    finally:
        for job_id in running:
            bench.caller.delete(f"/v1/plans/{job_id}")


def test_without_costs_it_proposes_and_the_proposal_is_dragged_in_trips(bench):
    bench = Workbench(bench.caller, options={"effort": 0.02})
    proposal = bench.plan()
    assert {"options.csv", "report.html", "plant.json"} <= set(proposal["files"])
    found = bench.evaluate(layout={"plan": proposal["id"]})
    assert (found["trips"], len(found["periods"]), "total_cost" in found) == (0, 1, False)
    [here], [there] = (cells_of(machine, found["schedule"]) for machine in ("Drill", "Lathe 1"))
    drag = {"machine": "Drill", "from_cell": here, "to_cell": there}
    layout = {"plan": proposal["id"], "drags": [drag]}
    assert bench.evaluate(layout=layout)["trips"] == 2
    kept = bench.plan(layout=layout, keep=True)
    assert kept["summary"]["trips"] == bench.evaluate(layout={"plan": kept["id"]})["trips"] == 2
    assert json.loads(bench.caller.files(kept["id"])["plan.json"])["total_cost"] == 0
    assert bench.plan(layout=layout)["summary"]["trips"] < 2


def test_the_scenarios_limit_on_moves_holds_for_todays_layout(bench):
    bench = Workbench(bench.caller, **TYPED, **FLOOR | {"options": {"max_moves": 0}})
    assert len(bench.evaluate(layout={"drags": [SAW_TO_EAST]})["broken_rules"]) == 1
