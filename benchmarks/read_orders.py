"""How the time and memory of reading grow with the number of order lines.

python -m benchmarks.read_orders [LINES ...]
"""

import argparse
import csv
import datetime as dt
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil

from cellplan.tables import ReadOptions, read_plant

PARTS, MACHINES, DAYS = 20_000, 200, 365


def write_export(folder: Path, lines: int) -> int:
    """A made-up export in the style of a German SAP system. Gives the pieces ordered."""
    rng = random.Random(0)
    with (folder / "routings.csv").open("w", encoding="cp1252") as file:
        file.write("MATNR;ARBPL;BMSCH;VGW02;VGE02\n")
        for part in range(PARTS):
            for machine in rng.sample(range(MACHINES), 3):
                file.write(f"{part:08};Fräse {machine};100;{rng.randint(50, 999)},500;MIN\n")
    days = [f"{dt.date(2027, 1, 1) + dt.timedelta(day):%d.%m.%Y}" for day in range(DAYS)]
    quantities = [rng.randint(1, 9_999) for _ in range(lines)]
    with (folder / "demand.csv").open("w", encoding="cp1252") as file:
        file.write("PLNUM;MATNR;GSMNG;MEINS;PEDTR\n")
        for order, pieces in enumerate(quantities):
            written = f"{pieces:,}".replace(",", ".") + ",000"
            file.write(f"{order};{rng.randrange(PARTS):08};{written};ST;{rng.choice(days)}\n")
    return sum(quantities)


def measure(folder: Path) -> tuple[float, float, float, float]:
    """Seconds, peak MB, the pieces read, and the seconds of only splitting the same files."""
    start = time.process_time()
    plant = read_plant(folder, ReadOptions(period_length="month"))
    seconds = time.process_time() - start
    megabytes = peak_bytes() / 1e6
    start = time.process_time()
    for path in folder.iterdir():
        with path.open(encoding="cp1252", newline="") as file:
            list(csv.DictReader(file, delimiter=";"))
    pieces = sum(sum(part.demand.values()) for part in plant.parts)
    return seconds, megabytes, pieces, time.process_time() - start


def peak_bytes() -> int:
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "lines", type=int, nargs="*", default=[125_000, 250_000, 500_000, 1_000_000]
    )
    print("| Order lines | Processor seconds | Peak MB | Time against csv.DictReader |")
    print("| ---: | ---: | ---: | ---: |")
    for lines in parser.parse_args().lines:
        # A new process for each size, as a peak of memory cannot be reset.
        with (
            tempfile.TemporaryDirectory() as folder,
            ProcessPoolExecutor(1, get_context("spawn")) as pool,
        ):
            ordered = write_export(Path(folder), lines)
            seconds, megabytes, pieces, plain = pool.submit(measure, Path(folder)).result()
        if pieces != ordered:
            raise SystemExit(f"{ordered:,} pieces were ordered, but {pieces:,.0f} were read")
        print(f"| {lines:,} | {seconds:.1f} | {megabytes:.0f} | {seconds / plain:.1f} |")


if __name__ == "__main__":
    main()
