"""What a job adds to a plan, how fast a status call is under load, and whether memory stays flat.

python -m benchmarks.jobs [--postgres] [--stored 10000] [--memory-jobs 500]
"""

import argparse
import statistics
import tempfile
import time
import uuid
from contextlib import ExitStack
from pathlib import Path

import psutil
import sqlalchemy as sa

from benchmarks.common import timed, warm_planner
from benchmarks.plants import made_up_plant
from cellplan._codec import to_json
from cellplan.report import write_plan
from cellplan.v1 import plant_pb2
from cellplan_services.jobs.store import schema
from cellplan_services.jobs.store.database import open_database
from tests.jobs.postgres import running_postgres
from tests.jobs.samples import QUICK
from tests.jobs.server import Caller, Server
from tests.runtime.support import wait_until

SMALL = made_up_plant(parts=20, machines=12, periods=6, cells=3, seed=1)
LARGE = made_up_plant(parts=2000, machines=60, periods=12, cells=8, seed=1)
_PAIRS, _STATUS_CALLS = 9, 1000


def show_overhead(caller: Caller, folder: Path) -> None:
    planner = warm_planner()
    request = {"plant": to_json(plant_pb2.Plant, SMALL), "options": {"cells": 3}}
    ways = {
        "planned and written here": lambda: write_plan(
            planner.plan(SMALL, cells=3), folder / "out"
        ),
        "as a job, with every file fetched": lambda: caller.files(caller.submit(request)),
    }
    runs = [[timed(way)[1] for way in ways.values()] for _ in range(_PAIRS + 1)][1:]
    print(f"A plan of 20 parts, the median of {_PAIRS}")
    for name, seconds in zip(ways, zip(*runs, strict=True), strict=True):
        print(f"  {name}: {statistics.median(seconds):.2f} s")
    print(f"  added by the job: {statistics.median(job - here for here, job in runs):.2f} s")


def show_memory(server: Server, caller: Caller, jobs: int) -> None:
    print("Resident memory")
    batch = jobs // 5
    for done in range(batch, jobs + 1, batch):
        for job_id in [caller.submit() for _ in range(batch)]:
            caller.files(job_id)
        size = psutil.Process(server.process.pid).memory_info().rss
        print(f"  after {done:5,} jobs: {size / 2**20:.0f} MiB", flush=True)


def show_status_calls(caller: Caller, store: str, stored: int) -> None:
    finished = caller.finished(caller.submit(QUICK))["id"]
    _fill(store, finished, stored)
    endless = {"plant": to_json(plant_pb2.Plant, LARGE), "options": {"cells": 8, "effort": 1000}}
    busy = [caller.submit(endless) for _ in range(2)]
    wait_until(lambda: all(caller.job(job_id)["state"] == "running" for job_id in busy))
    print(f"Milliseconds a call, with both workers busy and {stored:,} jobs stored")
    paths = {
        "status": [f"/v1/plans/{job_id}" for job_id in (*busy, finished)],
        "list": ["/v1/plans"],
    }
    for name, own in paths.items():
        times = []
        for n in range(_STATUS_CALLS):
            answer, seconds = timed(caller.get, own[n % len(own)])
            answer.raise_for_status()
            times.append(1000 * seconds)
            time.sleep(0.02)  # So that the calls meet every stage of the solves.
        median, tail = statistics.median(times), statistics.quantiles(times, n=100)[-1]
        print(f"  {name}: median {median:.1f}, 99 % {tail:.1f}, most {max(times):.1f}")
    print(f"  check: {1000 * timed(caller.post, '/v1/plans:check', json=QUICK)[1]:.0f}")
    print(f"  submit: {1000 * timed(caller.submit)[1]:.0f}")
    assert all(caller.job(job_id)["state"] == "running" for job_id in busy)


def _fill(store: str, job_id: str, count: int) -> None:
    """Copy a finished job with its files, which is much quicker than planning so many."""
    jobs, files = schema.jobs, schema.files
    with open_database(store).begin() as connection:
        row = connection.execute(sa.select(jobs).where(jobs.c.id == job_id)).one()._asdict()
        ids = [uuid.uuid4().hex for _ in range(count)]
        copies = [
            row | {"id": new, "created_at": row["created_at"] - n} for n, new in enumerate(ids)
        ]
        connection.execute(jobs.insert(), copies)
        contents = sa.select(jobs.c.id, files.c.name, files.c.content).join(files, sa.true())
        is_copy = jobs.c.finished_at == row["finished_at"], jobs.c.id != job_id
        contents = contents.where(files.c.job == job_id, *is_copy)
        connection.execute(files.insert().from_select(["job", "name", "content"], contents))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite")
    parser.add_argument("--stored", type=int, default=10_000)
    parser.add_argument("--memory-jobs", type=int, default=500)
    flags = parser.parse_args()
    print(f"Processors busy before the run: {psutil.cpu_percent(2):.0f} %")
    with ExitStack() as held:
        folder = Path(held.enter_context(tempfile.TemporaryDirectory()))
        store = f"sqlite:///{folder}/store.sqlite"
        if flags.postgres:
            store = held.enter_context(running_postgres()).new_store()
        server = held.enter_context(Server(folder, f"--store={store}"))
        caller = held.enter_context(server.caller())
        show_overhead(caller, folder)
        show_memory(server, caller, max(flags.memory_jobs, 5))
        show_status_calls(caller, store, flags.stored)


if __name__ == "__main__":
    main()
