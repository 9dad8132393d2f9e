"""Recipes, questions and the audit, through the routes and the SDK."""

import dataclasses
import json

import pytest

from cellplan import InvalidInputError
from cellplan.jobs import Jobs
from cellplan.tables import ReadOptions, inspect_plant
from cellplan.v1 import jobs_pb2
from cellplan_services.jobs.intake.job_input import merged_settings, read_accepted, read_input
from tests.cli.exports import ORDERS, QUICKLY, saved
from tests.jobs.results import assert_same_files
from tests.jobs.samples import COSTS, DEMAND, ROUTINGS
from tests.jobs.server import Server, solver_flags

EXPORT = [("files", ("orders.csv", ORDERS))]
MINUTES = 'time_unit = "minutes"'
# "Ref" may or may not tell orders apart. Settings of format 1 say that it does not.
UNCLEAR = ORDERS.replace("Order,", "Ref,").replace("Time per piece", "Minutes per piece")
OLD_SETTINGS = '[columns]\nworklist.part = "Part"'


def check(caller, *settings, files=EXPORT):
    return caller.post("/v1/plans:check", files=files, data={"settings": list(settings)}).json()


def test_a_refusal_has_the_questions_of_the_check(ann):
    refusal = ann.post("/v1/plans", files=EXPORT)
    [question] = check(ann)["questions"]
    assert (refusal.status_code, refusal.json()["questions"]) == (400, [question])
    assert question["location"] == {"source": "orders.csv", "row": 2, "column": "Time per piece"}
    for answer in question["answers"]:
        totals = check(ann, answer["settings"])["reading"]["totals"]
        assert answer["totals"] == totals | {"periods": [], "busiest_machines": {}}
        assert answer["example"].startswith('order "1"')


def test_a_recipe_comes_back_and_takes_answers_over_it(ann):
    reading = check(ann, MINUTES)["reading"]
    assert sum(entry["count"] for entry in reading["audit"]) == len(ORDERS.splitlines())
    [warning] = reading["placed_warnings"]
    assert (warning["code"], warning["place"]["row"]) == ("cancelled_orders", 8)
    [[pooling]] = [suggestion["answers"] for suggestion in reading["suggestions"]]

    later = [("files", ("next month.csv", ORDERS))]
    layers = reading["settings"], pooling["settings"], 'time_unit = "hours"', "demand_scale = 2"
    totals = check(ann, *layers, files=later)["reading"]["totals"]
    assert (totals["machines"], totals["pieces"], totals["hours"]) == (4, 800, 5400)


def request_for(text, *settings):
    file = jobs_pb2.InputFile(name="orders.csv", content=text.encode())
    return jobs_pb2.CreateJobRequest(files=[file], settings=settings)


def test_old_settings_keep_their_meaning_but_do_not_age_a_recipe():
    with pytest.raises(InvalidInputError):
        read_input(request_for(UNCLEAR))
    answer = ReadOptions(columns={"worklist.machine": "Machine"}).to_toml()
    old = read_input(request_for(UNCLEAR, OLD_SETTINGS)).reading
    for settings in ((OLD_SETTINGS, answer), (answer, OLD_SETTINGS)):
        assert read_input(request_for(UNCLEAR, *settings)).reading == old
    assert "unasked" in {warning.code for warning in old.warnings}
    assert merged_settings([old.settings, OLD_SETTINGS]).format == 2


def test_a_job_that_the_release_queued_meets_no_new_question():
    expected = read_input(request_for(UNCLEAR, OLD_SETTINGS)).plant
    assert read_accepted(request_for(UNCLEAR)).plant == expected


@pytest.mark.parametrize("export", [ORDERS, UNCLEAR], ids=["a unit", "a column"])
def test_the_sdk_gets_what_reading_here_would_give(server, tmp_path, monkeypatch, export):
    monkeypatch.chdir(tmp_path)
    path = saved(tmp_path, export).name
    with pytest.raises(InvalidInputError) as here:
        inspect_plant(path)
    with Jobs.connect(server.address, token="ann") as jobs:
        with pytest.raises(InvalidInputError) as there:
            jobs.submit(path)
        [ours], [theirs] = here.value.faults, there.value.faults
        assert (theirs.code, theirs.place, theirs.cause) == (ours.code, ours.place, ours.cause)
        assert list(theirs.answers) == [
            dataclasses.replace(one, totals=dataclasses.replace(one.totals, hours_by_machine={}))
            for one in ours.answers
        ]
        options = ReadOptions.from_toml(COSTS).updated(theirs.answers[0].settings)
        job = jobs.wait(jobs.submit(path, settings=options.to_toml(), cells=2, effort=0.05).id)
        assert "reading" not in jobs.list()[0].summary
        assert jobs.file(job.id, "recipe.toml").decode() == job.recipe
    reading = inspect_plant(path, options)
    assert (job.recipe, job.audit) == (reading.settings, reading.audit)
    assert job.reading_warnings == reading.warnings
    assert job.suggestions[0].answers[0].settings == reading.suggestions[0].answers[0].settings
    assert "Warning: Left out of the input: 2 rows, cancelled" in job.summary_text


@pytest.mark.parametrize(
    "tables",
    [
        {"orders.csv": ORDERS},
        # The warning of an unread file names the folder, which an upload does not have.
        {"routings.csv": ROUTINGS, "demand.csv": DEMAND, "demand old.csv": DEMAND},
    ],
    ids=len,
)
def test_a_job_read_after_a_restart_has_the_commands_files(cellplan, solvers, tmp_path, tables):
    (plant := tmp_path / "plant").mkdir()
    for name, text in tables.items():
        saved(plant, text, name)
    settings = f"{COSTS}\n{MINUTES}\ndemand_scale = 1.3"
    recipe = saved(tmp_path, settings, "settings.toml")
    done = cellplan("plan", plant, *QUICKLY, "--recipe", recipe, "--out", tmp_path / "out")
    assert done.code == 0, done.output
    form = {"settings": settings, "options": json.dumps({"cells": 2, "effort": 0.05})}
    never_works = (
        "import time; from cellplan_services.jobs.work.attempt import Attempt\n"
        "Attempt.run = lambda _: time.sleep(600)"
    )
    flags = solver_flags(solvers)
    with Server(tmp_path, *flags, prelude=never_works) as server, server.caller() as caller:
        job_id = caller.submit(None, files=[("files", pair) for pair in tables.items()], data=form)
    with Server(tmp_path, *flags) as server, server.caller() as caller:
        assert_same_files(files := caller.files(job_id), tmp_path / "out")
    assert len(json.loads(files["summary.json"])["reading"]["warnings"]) == 2
