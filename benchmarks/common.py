"""What the benchmarks of the planner share."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.plants import made_up_plant
from cellplan import Planner

T = TypeVar("T")


class Run(NamedTuple):
    cost: float
    bound: float | None
    seconds: float
    megabytes: float


def plan_by_command(plant: Path, out: Path, *flags: str) -> Run:
    command = [sys.executable, "-m", "cellplan", "plan", str(plant), *flags, "--out", str(out)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        usage = os.wait4(process.pid, 0)[2]
    seconds, summary = time.perf_counter() - start, json.loads((out / "summary.json").read_bytes())
    return Run(summary["total_cost"], summary["lower_bound"], seconds, usage.ru_maxrss / 1024)


def warm_planner() -> Planner:
    """A local planner whose kernels are compiled and loaded, so that no timing includes that."""
    planner, plant = Planner.local(), made_up_plant(10, 6, 2, 2, seed=0)
    planner.plan(plant, cells=2, effort=0.01)
    planner.families(plant, cells=2, objective="efficacy")
    return planner


def timed(work: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def print_header(titles: Sequence[str]) -> None:
    print()
    print_row(titles)
    print_row(["---"] * len(titles))


def print_row(values: Iterable[object]) -> None:
    """A row of a Markdown table."""
    print(f"| {' | '.join(map(str, values))} |", flush=True)
