"""Jobs from Python, over real gRPC."""

import asyncio
import re
import subprocess
import sys
from datetime import timedelta

import pytest

from cellplan import (
    ConflictError,
    DeadlineError,
    GeneticOptions,
    InvalidInputError,
    NotFoundError,
    Plant,
)
from cellplan._options import PlanArguments
from cellplan.jobs import AsyncJobs, Jobs
from cellplan.jobs._calls import SubmitArguments
from cellplan.tables import write_plant
from cellplan.v1 import assignment_pb2, clustering_pb2, jobs_pb2, plan_pb2
from tests.jobs.results import assert_same_files
from tests.jobs.scenario_bench import ORDERS
from tests.pages import block
from tests.plants import example, two_lines
from tests.stack.clients import PLANT_FILE

PLANT = Plant.load(PLANT_FILE)


@pytest.fixture(scope="module")
def jobs(server):
    with Jobs.connect(server.address, token="ann") as jobs:
        yield jobs


def test_a_job_has_every_option_of_the_solvers():
    def fields(*messages):
        return {name for message in messages for name in message.DESCRIPTOR.fields_by_name}

    theirs = fields(clustering_pb2.FamilyOptions, assignment_pb2.PlanOptions, plan_pb2.Rules)
    theirs |= fields(assignment_pb2.ProposeOptions) | {"propose"}
    assert fields(jobs_pb2.JobOptions) == theirs - {"rules", "held_machines"}
    assert PlanArguments.__optional_keys__ - SubmitArguments.__optional_keys__ == {"progress"}


def test_a_job_gives_the_planners_plan(jobs, local):
    options = {"cells": "auto", "effort": 0.05, "genetic": GeneticOptions(population=8), "seed": 5}
    job = jobs.submit(PLANT, name="Hall 2", **options)
    assert jobs.plan(job.id) == local.plan(PLANT, **options)

    done = jobs.get(job.id)
    assert (done.state, done.name, done.faults) == ("done", "Hall 2", ())
    assert done.expires_at - done.finished_at == timedelta(days=30)
    assert done.summary_text == jobs.plan(job.id).summary()
    assert jobs.list()[0].id == job.id
    assert b"<h1>Cell plan: Hall 2</h1>" in jobs.file(job.id, "report.html")


def test_a_job_keeps_to_a_load_limit(jobs):
    job = jobs.submit(two_lines(), cells=2, max_load=0.85, effort=0.01)
    assert jobs.plan(job.id).rules.max_load == 0.85


def test_refusals_are_the_sdks_errors(jobs, tmp_path):
    with pytest.raises(InvalidInputError, match=r"options\.cells"):
        jobs.submit(PLANT, cells=0)
    with pytest.raises(InvalidInputError, match="cannot be read"):
        jobs.submit(tmp_path / "absent.csv")
    with pytest.raises(NotFoundError):
        jobs.file("no such job", "plan.json")
    first = jobs.submit(PLANT, refine=False, idempotency_key="sdk")
    assert jobs.submit(PLANT, refine=False, idempotency_key="sdk").id == first.id
    with pytest.raises(ConflictError, match=first.id):
        jobs.submit(PLANT, idempotency_key="sdk")


def test_asyncio_hands_in_files_waits_stops_and_erases(server, tmp_path):
    write_plant(example(), tmp_path)

    async def main():
        async with AsyncJobs.connect(server.address, token="ann") as jobs:
            job = await jobs.submit(tmp_path.glob("*.csv"), settings="hours = 900", effort=1000)
            with pytest.raises(DeadlineError):
                await jobs.wait(job.id, timeout=0.2)
            refining = asyncio.Event()
            waiting = asyncio.create_task(
                jobs.plan(job.id, progress=lambda p: p.stage == "refinement" and refining.set())
            )
            await refining.wait()
            assert (await jobs.stop(job.id)).stop_requested
            plan = await waiting
            assert (plan.stopped_by, plan.plant.periods[0].hours) == ("time", 900)
            await jobs.delete(job.id)
            assert job.id not in [other.id for other in await jobs.list()]

    asyncio.run(main())


def test_the_example_in_the_docs_runs(desktop, cellplan, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    cellplan("example", "my-plant", "--name=existing-shop")
    code = block("jobs.md", "py", "Jobs.connect")
    exec(code.replace("127.0.0.1:50053", desktop.address), {})
    assert (tmp_path / "report.html").is_file()


def test_the_command_loads_nothing_of_jobs():
    script = "import sys, cellplan.cli._app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert not re.search(r"cellplan\.jobs|jobs_pb2|dbos|sqlalchemy|starlette|uvicorn", loaded)


def test_a_job_proposes_with_the_commands_files(jobs, cellplan, tmp_path):
    (export := tmp_path / "orders.csv").write_text(ORDERS)
    assert cellplan("propose", export, "--out", tmp_path / "out").code == 0
    job = jobs.wait(jobs.submit(export, propose=True, name="orders").id)
    assert_same_files({name: jobs.file(job.id, name) for name in job.files}, tmp_path / "out")
    with pytest.raises(InvalidInputError, match=r"options\.effort: is for a plan"):
        jobs.submit(export, propose=True, effort=2)
