"""Jobs through crashes, restarts, outages and time."""

import dataclasses
import itertools
import json
import sqlite3
import threading
from contextlib import closing

import pytest

from benchmarks import job_failover
from cellplan import CellplanError, InvalidInputError, Plant, UnavailableError
from cellplan._calls.beginning import begin_call
from cellplan._options import CallArguments
from cellplan._transport.failures import BrokenOffError
from cellplan._transport.wire import Address
from cellplan.jobs import Jobs
from cellplan.v1 import common_pb2
from cellplan_services.jobs import limits
from cellplan_services.jobs.store.database import naming_store, open_database
from cellplan_services.jobs.store.replica_lock import take_lock
from cellplan_services.jobs.store.store import Store
from cellplan_services.jobs.work import stages
from cellplan_services.serving import load
from tests.jobs.receiver import SECRET, Receiver
from tests.jobs.results import assert_same_files
from tests.jobs.samples import ENDLESS, QUICK
from tests.jobs.server import Server, solver_flags
from tests.runtime.support import free_ports, wait_until
from tests.servers import running
from tests.stack.clients import PLANT_FILE

# So that the kill comes in mid-solve on a machine of any speed.
STUCK_IN_REFINEMENT = """
import time
from cellplan_services.watch import Watch

def stuck(watch, report, *rest, begin=Watch.__init__):
    begin(watch, lambda *told: (report(*told), told[0] == "refinement" and time.sleep(600)), *rest)

Watch.__init__ = stuck
"""
IMPATIENT_WEBHOOK = """
from cellplan_services.jobs import limits
limits.WEBHOOK_SECONDS, limits.WEBHOOK_PAUSES = 1, (0,) * 600
"""


def rows(folder, query):
    with closing(sqlite3.connect(folder / "cellplan-jobs.sqlite", timeout=30)) as store, store:
        return store.execute(query).fetchall()


@pytest.fixture
def erp():
    with Receiver() as receiver:
        yield receiver


def test_after_kill_9_a_job_ends_with_the_commands_files_and_a_webhook_is_made_again(
    cellplan, tmp_path, erp
):
    (tmp_path / "plant.json").write_text(json.dumps(ENDLESS["plant"]))
    flags = "--cells=3", "--effort=0.05", "--out", tmp_path / "out"
    assert cellplan("plan", tmp_path / "plant.json", *flags).code == 0
    erp.answers, hooked = itertools.repeat("hang"), erp.prelude + IMPATIENT_WEBHOOK
    with Server(tmp_path, prelude=hooked + STUCK_IN_REFINEMENT) as first, first.caller() as caller:
        ended = caller.submit(QUICK | {"reference": "MO/7"})
        job_id = caller.submit(ENDLESS | {"options": {"cells": 3, "effort": 0.05}})
        caller.refining(job_id)
        wait_until(lambda: erp.calls)
        first.kill()

    states = rows(tmp_path, "SELECT state, webhook FROM cellplan_jobs ORDER BY created_at")
    assert states == [("done", "pending"), ("running", None)]
    own = f"WHERE workflow_uuid = '{job_id}'"
    kept = f"SELECT function_name, serialization FROM operation_outputs {own}"
    assert rows(tmp_path, kept) == [("families", "portable_json")]
    kept = f"SELECT serialization FROM workflow_status {own}"
    assert rows(tmp_path, kept) == [("portable_json",)]

    no_families = (
        "from cellplan_services.clustering import operations; del operations.form_families"
    )
    prelude = f"{no_families}\nfrom cellplan_services.jobs import servicer; servicer._warm_up = id"
    erp.answers = iter(())
    with Server(tmp_path, prelude=hooked + prelude) as server, server.caller() as caller:
        assert_same_files(caller.files(job_id), tmp_path / "out")
        with Jobs.connect(server.address) as jobs:
            wait_until(lambda: {job.webhook.state for job in jobs.list()} == {"delivered"})
            assert jobs.get(ended).webhook.attempts > 1
    told = {(call.id, call.event["type"], call.event["data"]["reference"]) for call in erp.calls}
    assert told == {(f"msg_{ended}", "job.done", "MO/7"), (f"msg_{job_id}", "job.done", "")}
    for secret in (SECRET.removeprefix("whsec_"), "key=made-up", "MO/7"):
        assert secret not in first.output() + server.output()


def test_replicas_lose_no_job_as_one_is_killed_and_postgres_restarts(postgres, solvers, tmp_path):
    outcome = job_failover.run(postgres, solver_flags(solvers), tmp_path, jobs=12)
    assert (outcome.right, outcome.finished_twice, outcome.begun_twice_needlessly) == (12, 0, 0)
    assert outcome.adopted > 0
    assert outcome.unfinished_at_restart > 0


def test_a_job_that_was_taken_from_its_worker_and_dropped_is_queued_again(server, ann):
    job_id = ann.submit(ENDLESS)
    ann.refining(job_id)
    rows(server.folder, f"UPDATE cellplan_jobs SET attempt = 'stale' WHERE id = '{job_id}'")
    wait_until(lambda: job_id in [line["job"] for line in server.logs("dropped")])
    ann.post(f"/v1/plans/{job_id}:stop")
    assert ann.finished(job_id)["state"] == "done"


def test_a_job_that_keeps_killing_its_worker_fails_and_orderly_restarts_do_not_count(tmp_path):
    held, solver = threading.Event(), load("clustering")

    def hold(_request, watch):
        held.set()
        wait_until(watch.check)

    methods = [
        dataclasses.replace(method, operation=hold) if method.name == "StreamFamilies" else method
        for method in solver.methods
    ]
    prelude = "from cellplan_services.jobs import limits; limits.DEATHS = 2"
    with running(dataclasses.replace(solver, methods=methods)) as replica:
        flags = f"--server={replica.address}", "--drain-seconds=0"
        for ending in ("terminate", "kill", "kill"):
            held.clear()
            with Server(tmp_path, *flags, prelude=prelude) as server:
                job_id = server.caller().submit(headers={"Idempotency-Key": "once"})
                assert held.wait(60)
                getattr(server.process, ending)()
                assert server.process.wait(60) == {"terminate": 0, "kill": -9}[ending]
        with (
            Server(tmp_path, *flags, prelude=prelude) as server,
            Jobs.connect(server.address) as jobs,
            pytest.raises(CellplanError, match="its worker died 2 times"),
        ):
            jobs.plan(job_id)


def test_solvers_that_are_down_are_waited_for_but_not_those_that_the_job_brings_down(monkeypatch):
    monkeypatch.setattr(stages, "_PAUSE_SECONDS", 0)
    _, call = begin_call({}, CallArguments)
    begins = iter([False] * 10 + [True, False] * limits.DEATHS)

    def solve(_request, call):
        if next(begins):
            call.on_progress(common_pb2.Progress(stage="placement"))
        raise UnavailableError("no answer")

    with pytest.raises(BrokenOffError):
        stages.when_reachable(solve, None, call)
    assert list(begins) == [False]


def test_a_job_waits_for_its_solvers_and_the_queue_the_store_and_time_have_limits(
    solvers, tmp_path
):
    late = Address("127.0.0.1", *free_ports(1))
    flags = solver_flags(solvers | {"clustering": str(late)})
    flags += "--concurrency=1", "--queue=1", "--max-store-gib=0.0001", f"--keep-days={3 / 86_400}"
    impatient = "from cellplan._transport import retries; retries.UNKNOWN_ADDRESS_SECONDS = 0"
    with Server(tmp_path, *flags, prelude=impatient) as server, server.caller() as caller:
        first, unchecked = caller.submit(), caller.submit(QUICK | {"options": {"cells": 7}})
        wait_until(lambda: caller.job(first).get("progress", {}).get("stage") == "waiting")
        full = caller.post("/v1/plans", json=QUICK)
        assert (full.status_code, "limit of 1 waiting job" in full.text) == (429, True)
        with Jobs.connect(server.address) as jobs, pytest.raises(UnavailableError, match="queue"):
            jobs.submit(Plant.load(PLANT_FILE), timeout=60)

        with running(load("clustering"), listen=late):
            assert caller.finished(first)["state"] == "done"
            [fault] = caller.finished(unchecked)["faults"]
            assert fault["field"] == "options.cells"
            refusal = wait_until(
                lambda: (
                    (r := caller.post("/v1/plans", json=QUICK)).is_error and "store" in r.text and r
                ),
                every=0.2,
            )
            assert refusal.status_code == 429

            wait_until(lambda: not caller.get("/v1/plans").json()["jobs"], every=0.2)
            for table in ("cellplan_requests", "cellplan_files", "operation_outputs"):
                wait_until(lambda table=table: not rows(tmp_path, f"SELECT 1 FROM {table}"))


def test_the_first_releases_store_opens_whole_and_its_jobs_go_on(desktop):
    with desktop.caller() as caller:
        listed = caller.get("/v1/plans", params={"page_size": 200}).json()["jobs"]
        saved = {job["name"]: job["id"] for job in listed if job["name"].startswith("saved ")}
        assert saved.keys() == {"saved when done", "saved in mid-solve", "saved in the queue"}
        for job_id in saved.values():
            assert json.loads(caller.files(job_id)["summary.json"])["cells"] == ["Cell 1", "Cell 2"]
        assert caller.job(saved["saved when done"])["summary"]["total_cost"] == 12_700
        again = caller.submit(QUICK | {"name": "saved when done"}, headers={"Idempotency-Key": "1"})
        assert again == saved["saved when done"]


def test_a_later_releases_store_is_refused(tmp_path):
    database = open_database(f"sqlite:///{tmp_path}/store")
    with Store(database, keep_days=1).transaction() as connection:
        connection.exec_driver_sql("UPDATE cellplan_store SET version = version + 1")
    with pytest.raises(InvalidInputError, match="upgrade cellplan"):
        Store(database, keep_days=1)


def test_a_second_server_on_one_sqlite_store_is_refused(server):
    with pytest.raises(InvalidInputError, match="in use by another server"):
        take_lock(open_database(f"sqlite:///{server.folder}/cellplan-jobs.sqlite"))


@pytest.mark.parametrize(
    "url", ["jobs.db", "sqlite://", "mysql://db/jobs", "sqlite:///{file}", "sqlite:///{file}/store"]
)
def test_a_store_that_will_not_do_is_named(url, tmp_path):
    (file := tmp_path / "notes.txt").write_text("These are not jobs. " * 20)
    with pytest.raises(InvalidInputError, match=r"--store|notes\.txt"), naming_store():
        Store(open_database(url.format(file=file)), keep_days=1)
    assert file.read_text() == "These are not jobs. " * 20
