"""The time and memory of reading a work list from Postgres, against the same rows as CSV.

python -m benchmarks.read_database [ROWS] [--repeats N]

It starts a Postgres of its own. The time is that on the clock, so it counts the server's work too.
"""

import argparse
import math
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.read_orders import peak_bytes
from benchmarks.read_worklist import HEADERS, write_list
from cellplan.tables import ReadOptions, inspect_plant

TARGET = 1.5
TYPES = {
    "operations": "text,text,integer,date,integer,text,numeric",
    "bookings": "text,text,integer,integer,text,timestamp,timestamp",
}


def load(address: str, path: Path, form: str, types: list[str]) -> None:
    import psycopg  # Here, so that it weighs on no process that reads CSV.

    pairs = zip(HEADERS[form].split(","), types, strict=True)
    columns = ", ".join(f'"{name}" {kind}' for name, kind in pairs)
    with psycopg.connect(address) as connection, connection.cursor() as cursor:
        cursor.execute(f"DROP TABLE IF EXISTS jobs; CREATE UNLOGGED TABLE jobs ({columns})")
        with cursor.copy("COPY jobs FROM STDIN (FORMAT csv, HEADER)") as copy:
            copy.write(path.read_bytes())


def measure(source: str, hours: float) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of the reader's processor, and its peak MB."""
    clock, processor = time.perf_counter(), time.process_time()
    read = inspect_plant(source, ReadOptions(period_length="month")).totals.hours
    if not math.isclose(read, hours):
        raise SystemExit(f"{hours:,.0f} hours were written, but {read:,.0f} were read")
    return time.perf_counter() - clock, time.process_time() - processor, peak_bytes() / 1e6


def least(source: str, hours: float, repeats: int) -> list[float]:
    runs = []
    for _ in range(repeats):  # A new process for each, as a peak of memory cannot be reset.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            runs.append(pool.submit(measure, source, hours).result())
    return list(map(min, zip(*runs, strict=True)))


def main() -> None:
    from tests.jobs.postgres import running_postgres

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="?", default=1_000_000)
    parser.add_argument("--repeats", type=int, default=2)
    given, worst = parser.parse_args(), 0.0
    print("| A row for each | Source | Seconds | Processor seconds | Peak MB |")
    print("| --- | --- | ---: | ---: | ---: |")
    with running_postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        address, path = postgres.new_store(), Path(folder) / "jobs.csv"
        for form, types in TYPES.items():
            hours = write_list(path, form, given.rows)
            base = least(str(path), hours, given.repeats)
            print(f"| {form[:-1]} | CSV | {' | '.join(f'{own:.1f}' for own in base)} |")
            for name, kinds in ("text", ["text"] * 7), ("typed", types.split(",")):
                load(address, path, form, kinds)
                pairs = list(zip(least(address, hours, given.repeats), base, strict=True))
                figures = " | ".join(f"{own:.1f} ({own / csv:.2f} times)" for own, csv in pairs)
                print(f"| {form[:-1]} | Postgres, {name} | {figures} |", flush=True)
                worst = max(worst, *(own / csv for own, csv in pairs))
    print(f"\nThe worst ratio is {worst:.2f}. The target is at most {TARGET}.")


if __name__ == "__main__":
    main()
