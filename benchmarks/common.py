"""What the benchmarks of the planner share."""

import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from benchmarks.plants import made_up_plant
from cellplan import Planner

T = TypeVar("T")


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
