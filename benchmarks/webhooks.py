"""The webhooks of jobs on two replicas and a real Postgres. Every fifth call is answered 503.

python -m benchmarks.webhooks [--jobs 100]
"""

import argparse
import itertools
import statistics
import tempfile
import time
from datetime import datetime
from pathlib import Path

from tests.jobs.postgres import running_postgres
from tests.jobs.receiver import Receiver
from tests.jobs.samples import QUICK
from tests.jobs.server import Server
from tests.runtime.support import wait_until


def run(store: str, folder: Path, jobs: int, erp: Receiver) -> None:
    erp.answers = itertools.chain(*[(204, 204, 204, 204, 503)] * (jobs // 5))
    servers = [Server(folder, f"--store={store}", prelude=erp.prelude) for _ in range(2)]
    with servers[0] as first, servers[1] as second, first.caller() as one, second.caller() as two:
        ids = [(one, two)[n % 2].submit(QUICK | {"reference": str(n)}) for n in range(jobs)]
        for job_id in ids:
            wait_until(
                lambda i=job_id: one.job(i).get("webhook", {}).get("state") == "delivered", 300, 0.2
            )
        time.sleep(2)  # For any call too many.
        ended = {job_id: one.job(job_id)["finished_at"] for job_id in ids}
        made = [server.logs("webhook") for server in servers]

    told = {(call.event["data"]["id"], call.event["data"]["reference"]) for call in erp.calls}
    assert told == {(job_id, str(n)) for n, job_id in enumerate(ids)}
    delays = [
        datetime.fromisoformat(line["timestamp"]) - datetime.fromisoformat(ended[line["job"]])
        for line in itertools.chain(*made)
        if line["attempt"] == 1
    ]
    print(f"Calls by each replica: {', '.join(str(len(own)) for own in made)}")
    print(f"Calls whose signature verifies: {len(erp.calls)}, of which {jobs // 5} got 503")
    print(f"Distinct ids: {len({call.id for call in erp.calls})} for {jobs} jobs")
    median = statistics.median(delay.total_seconds() for delay in delays)
    print(f"From a job's end to the answer to its first call, median: {median:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=100)
    jobs = parser.parse_args().jobs
    with running_postgres() as postgres, tempfile.TemporaryDirectory() as folder, Receiver() as erp:
        run(postgres.new_store(), Path(folder), jobs, erp)


if __name__ == "__main__":
    main()
