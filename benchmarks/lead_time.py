"""Measures what holding costs and the simulation add to a plan's time, and what they gain.

Each shop is planned with its holding costs, and with none, in turns in this process. Without a
folder, the shops are made up.
"""

import argparse
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.common import print_header, print_row, timed
from benchmarks.plants import made_up_shop, with_lots
from cellplan import Plan, Planner, Plant, Stay
from cellplan.tables import read_plant
from cellplan_services.assignment.flow.lead_time import floor_times
from cellplan_services.kernels import kernel_threads
from cellplan_services.serving import warm_up_all

_SIZES = (30, 12, 6, 3), (200, 30, 12, 5)  # parts, machines, periods, cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", type=Path, help="folders with lots and holding costs")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    warm_up_all()
    shops = {path.name: read_plant(path) for path in arguments.shops} or {
        f"{size[0]} parts": with_lots(made_up_shop(*size, seed=1), seed=1) for size in _SIZES
    }
    titles = "Hours today", "Without holding costs", "With them", "Seconds", "Over those without"
    print_header(["Shop", *titles, "Share simulating"])
    for name, plant in shops.items():
        free = replace(plant, parts=[replace(part, holding_cost=None) for part in plant.parts])
        runs = [(_planned(plant), _planned(free)) for _ in range(arguments.runs)]
        plan, without = (run[0].lead_times for run in runs[0])
        assert plan
        assert without
        print_row(
            [
                name,
                *map(_hours, (plan.overall.today, without.overall.planned, plan.overall.planned)),
                f"{median(own[1] for own, _ in runs):.1f}",
                f"{median(own[1] / other[1] for own, other in runs):.2f}",
                f"{median(own[2] / own[1] for own, _ in runs):.3f}",
            ]
        )


def _planned(plant: Plant) -> tuple[Plan, float, float]:
    """With its seconds in all, and those of its simulations."""
    simulating = []

    @contextmanager
    def timed_threads() -> Iterator[ThreadPoolExecutor]:
        start = time.perf_counter()
        with kernel_threads() as pool:
            yield pool
        simulating.append(time.perf_counter() - start)

    with patch.object(floor_times, "kernel_threads", timed_threads):
        plan, seconds = timed(Planner.local().plan, plant, method="flow")
    return plan, seconds, sum(simulating)


def _hours(stay: Stay | None) -> str:
    return f"{stay.hours:.1f} ± {stay.margin:.1f}" if stay and stay.hours else "no figure"


if __name__ == "__main__":
    main()
