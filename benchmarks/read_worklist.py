"""How the time and memory of reading grow with the rows of a work list.

python -m benchmarks.read_worklist [ROWS ...]
"""

import argparse
import csv
import datetime as dt
import math
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.read_orders import peak_bytes
from cellplan.tables import ReadOptions, inspect_plant

PARTS, MACHINES, STEPS = 2_000, 200, 5
HEADERS = {
    "operations": "Job,Part,Order qty,Due date,Op,Work center,Minutes per piece",
    "bookings": "Job,Part,Order qty,Op,Work center,Start,End",
}


def write_list(path: Path, form: str, rows: int) -> float:
    """A made-up list of jobs by operation, or a log with two bookings for each. Gives its hours."""
    rng, minutes = random.Random(0), 0.0
    routes = [
        [(machine, rng.randint(5, 300) / 10) for machine in rng.sample(range(MACHINES), STEPS)]
        for _ in range(PARTS)
    ]
    bookings = 2 if form == "bookings" else 1
    with path.open("w", encoding="utf-8") as file:
        file.write(HEADERS[form] + "\n")
        for job in range(rows // STEPS // bookings):
            part, pieces = rng.randrange(PARTS), rng.randint(1, 500)
            now = dt.datetime(2027, 1, 1) + dt.timedelta(minutes=rng.randrange(500_000))
            order = f"J{job:07},P-{part:05},{pieces}"
            for step, (machine, each) in enumerate(routes[part], 1):
                if form == "operations":
                    file.write(f"{order},{now.date()},{10 * step},WC {machine},{each}\n")
                    minutes += each * pieces
                    continue
                for length in rng.choices(range(1, 480), k=bookings):
                    start, now = now, now + dt.timedelta(minutes=length)
                    file.write(f"{order},{10 * step},WC {machine},{start},{now}\n")
                    minutes += length
    return minutes / 60


def measure(path: Path) -> tuple[float, float, float, float]:
    """Seconds, peak MB, the hours read, and the seconds of only splitting the same file."""
    start = time.process_time()
    hours = inspect_plant(path, ReadOptions(period_length="month")).totals.hours
    seconds, megabytes = time.process_time() - start, peak_bytes() / 1e6
    start = time.process_time()
    with path.open(encoding="utf-8", newline="") as file:
        list(csv.DictReader(file))
    return seconds, megabytes, hours, time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[125_000, 250_000, 500_000])
    sizes = parser.parse_args().rows
    print("| A row for each | Rows | Processor seconds | Peak MB | Time against csv.DictReader |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for form in HEADERS:
        for rows in sizes:
            # A new process for each size, as a peak of memory cannot be reset.
            with (
                tempfile.TemporaryDirectory() as folder,
                ProcessPoolExecutor(1, get_context("spawn")) as pool,
            ):
                written = write_list(path := Path(folder) / "jobs.csv", form, rows)
                seconds, megabytes, hours, plain = pool.submit(measure, path).result()
            if not math.isclose(hours, written):
                raise SystemExit(f"{written:,.0f} hours were written, but {hours:,.0f} were read")
            figures = f"{rows:,} | {seconds:.1f} | {megabytes:.0f} | {seconds / plain:.1f}"
            print(f"| {form.removesuffix('s')} | {figures} |")


if __name__ == "__main__":
    main()
