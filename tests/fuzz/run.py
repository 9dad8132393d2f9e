"""`make fuzz`: gives damaged files to the SDK, and to a server on loopback as it plans."""

import argparse
import itertools
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from tests.fuzz import trials
from tests.fuzz.inputs import damaged_files
from tests.jobs.samples import ENDLESS
from tests.jobs.server import Server

_MEMORY = 6 * 2**30  # For each process, in addresses.
_PATIENCE_SECONDS = 30  # For the SDK to read one input, which is a few kilobytes.
_JOB = ENDLESS | {"options": {"cells": 3, "effort": 0.3}}


class _TooSlow(BaseException):
    """No reader catches it."""


def _interrupt(*_: object) -> None:
    raise _TooSlow


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=1_000, help="the first")
    parser.add_argument("--found", type=Path, default=Path("out/fuzz"), help="for failing inputs")
    parser.add_argument("samples", type=Path, nargs="*", help="more files or folders to damage")
    given = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGALRM, _interrupt)
    counts, slowest = Counter[str](), (0.0, 0)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        server.caller() as caller,
    ):
        right = caller.files(caller.submit(_JOB))["part_cells.csv"]
        job_id, end = caller.submit(_JOB), time.monotonic() + given.seconds
        for seed in itertools.takewhile(
            lambda _: time.monotonic() < end, itertools.count(given.seed)
        ):
            files, began = damaged_files(seed, given.samples), time.monotonic()
            try:
                signal.alarm(_PATIENCE_SECONDS)
                counts["read" if trials.read(files, seed) else "refused"] += 1
                signal.alarm(0)
                if seed % 2:
                    counts["jobs" if trials.upload(files, seed, caller) else "answered 400"] += 1
            except (Exception, _TooSlow):
                signal.alarm(0)
                counts["failed"] += 1
                (found := given.found / str(seed)).mkdir(parents=True, exist_ok=True)
                for name, content in files.items():
                    (found / name).write_bytes(content)
                found.with_suffix(".txt").write_text(traceback.format_exc())
            slowest = max(slowest, (round(time.monotonic() - began, 1), seed))
            if seed % 100 == 0:
                assert caller.files(job_id)["part_cells.csv"] == right
                job_id = caller.submit(_JOB)
                counts["plans that ended right meanwhile"] += 1
        assert caller.files(job_id)["part_cells.csv"] == right
        for line in server.logs("failed"):
            counts["failed"] += 1
            print(line)
    print(dict(counts), "The slowest took {} s, with seed {}.".format(*slowest))
    sys.exit(f"The inputs that failed are in {given.found}." if counts["failed"] else 0)


if __name__ == "__main__":
    main()
