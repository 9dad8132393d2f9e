"""Jobs on two replicas and a real Postgres, as one replica is killed and Postgres crashes.

python -m benchmarks.job_failover [--jobs 100]
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cellplan import Planner, Plant
from cellplan._documents import as_json
from tests.jobs.postgres import Postgres, running_postgres
from tests.jobs.samples import PLANT
from tests.jobs.server import Server
from tests.runtime.support import wait_until
from tests.stack.clients import PLANT_FILE


@dataclass(frozen=True)
class Outcome:
    right: int
    """Jobs whose plan is, byte for byte, the embedded planner's."""
    adopted: int
    unfinished_at_restart: int
    finished_twice: int
    begun_twice_needlessly: int
    """Jobs that were begun again though their replica was alive."""


def run(postgres: Postgres, flags: Sequence[str], folder: Path, jobs: int) -> Outcome:
    # Each job has its own answer, so that no mix-up can pass.
    options = [{"cells": 2, "effort": 0.05, "max_spread": 1 + n / 1000} for n in range(jobs)]
    flags = [*flags, f"--store={postgres.new_store()}"]
    servers = Server(folder, *flags), Server(folder, *flags)
    with servers[0] as survivor, servers[1] as victim, survivor.caller() as caller:
        callers = caller, victim.caller()
        ids = [callers[n % 2].submit({"plant": PLANT, "options": options[n]}) for n in range(jobs)]

        wait_until(
            lambda: len(_named(survivor, "finished") + _named(victim, "finished")) >= jobs // 10
        )
        wait_until(lambda: len(_named(victim, "planning")) > len(_named(victim, "finished")))
        victim.kill()
        wait_until(
            lambda: len(_named(survivor, "finished") + _named(victim, "finished")) >= jobs // 3
        )
        postgres.stop()
        unfinished = jobs - len(_named(survivor, "finished") + _named(victim, "finished"))
        assert caller.get("/v1/plans").status_code == 503
        postgres.start()

        plans = [caller.files(job_id)["plan.json"] for job_id in ids]
        finished = Counter(_named(survivor, "finished") + _named(victim, "finished"))
        begun = [_named(server, "planning") for server in servers]

    planner, plant = Planner.local(), Plant.load(PLANT_FILE)
    embedded = [as_json(planner.plan(plant, **own)) for own in options]
    return Outcome(
        right=sum(map(bytes.__eq__, plans, embedded)),
        adopted=len(set(begun[0]) & set(begun[1])),
        unfinished_at_restart=unfinished,
        finished_twice=sum(times > 1 for times in finished.values()),
        begun_twice_needlessly=sum(len(own) - len(set(own)) for own in begun),
    )


def _named(server: Server, event: str) -> list[str]:
    return [line["job"] for line in server.logs(event)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=100)
    jobs = parser.parse_args().jobs
    with running_postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        print(run(postgres, [], Path(folder), jobs))


if __name__ == "__main__":
    main()
