"""The box that says what a plan was told."""

from dataclasses import replace

from cellplan import Distance
from cellplan.report import write_report
from cellplan.report._given import given
from tests.report.page import Page


def test_the_limits_and_the_defaults_are_told(swap_plan, tmp_path):
    told = dict(given(swap_plan))
    assert told["Move limit"] == "None."
    assert told["Cannot move"] == 'Fixed: "saw".'
    assert told["Cells"] == '2 cells: "East", "West". Assumed: a machine takes 1 unit of space.'
    assert told["Trips"].endswith("along x plus along y. Assumed: 1 piece a trip.")
    load = next(load for load in swap_plan.machine_loads if load.count)
    share = load.hours_run / load.real_utilisation / swap_plan.plant.periods[0].hours
    assert f"Assumed: a machine can run for {100 * share:g} % of them." in told["Working time"]
    write_report(swap_plan, tmp_path / "report.html")
    text = Page(tmp_path / "report.html").text
    assert all(words in text for words in told.values())
    assert "output lost during a move, queues, scheduling and trips inside a cell" in text


def test_a_default_that_stood_in_for_some_names_them(swap_plan):
    plant = swap_plan.plant
    plant = replace(
        plant,
        parts=[replace(plant.parts[0], pieces_per_trip=20), plant.parts[1]],
        periods=[replace(p, max_changes=2, transfer_cost=0.004) for p in plant.periods],
        machines=[plant.machines[0], *(replace(m, availability=0.9) for m in plant.machines[1:])],
        layout=plant.layout[:-1],
        distances=[Distance("East", "West", 3)],
    )
    told = dict(given(replace(swap_plan, plant=plant)))
    assert told["Today's layout"] == '3 machines. Taken as not yet on the floor: "lathe".'
    assert told["Move limit"] == "2 changes a period. One move is two changes."
    assert told["Trips"].startswith("0.004 a trip for each unit of distance, which is as listed")
    assert told["Trips"].endswith('Pieces a trip: 20. Assumed: 1 piece a trip for "plate".')
    assert told["Working time"].endswith('80 % of them ("saw").')


def test_a_family_plan_tells_its_rules_and_one_with_no_plant_nothing(plan):
    assert "may be 20.0 %. A part's switch of cell costs 150." in dict(given(plan))["Method"]
    assert given(replace(plan, plant=None)) == []
