"""Measures how soon a cancel frees the processor, and how soon a stop gives the best plan so far.

Each made-up plant is first planned undisturbed, for at most its case's seconds. It is then
cancelled at evenly spaced moments of that time, and stopped at some. The processor is free when
every thread of the call has ended, and neither this process nor its children use any more time.
It needs Linux, to see the children.
"""

import argparse
import os
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

from benchmarks.common import print_header, print_row, warm_planner
from benchmarks.plants import made_up_plant, made_up_shop
from cellplan import Cell, DeadlineError, Plant
from cellplan._calls.session import Session
from cellplan._transport import Call, CancelledError
from cellplan._transport.local import LocalTransport
from cellplan.v1.common_pb2 import Progress
from cellplan_services.serving import warm_up_all


def tight_plant(parts: int, machines: int, periods: int, cells: int, seed: int) -> Plant:
    """Machines of many sizes, with a twentieth of the floor to spare: a hard integer program."""
    plant, rng = made_up_plant(parts, machines, periods, cells, seed), np.random.default_rng(seed)
    minutes = np.array([[p.minutes.get(m.name, 0) for p in plant.parts] for m in plant.machines])
    demand = np.array([[p.demand.get(t.name, 0) for t in plant.periods] for p in plant.parts])
    needed = np.ceil(minutes @ demand / 60 / 0.8 / (plant.periods[0].hours or 1))
    sizes = rng.uniform(4, 30, machines).round(1)
    room = round(1.05 * (sizes @ needed).max() / cells + sizes.mean())
    return replace(
        plant,
        machines=[replace(m, space=s) for m, s in zip(plant.machines, sizes.tolist(), strict=True)],
        cells=[Cell(f"C{j + 1}", max_space=room) for j in range(cells)],
    )


class Case(NamedTuple):
    make: Callable[..., Plant]
    size: tuple[int, int, int, int]  # parts, machine types, periods, cells
    effort: float
    seconds: float


# A low effort shortens the searches and not their steps, so that the later stages are reached.
CASES = {
    "families": Case(made_up_plant, (5000, 100, 12, 10), 0.01, 8),
    "tight-floor": Case(tight_plant, (200, 30, 12, 5), 0.01, 4),
    "largest-program": Case(tight_plant, (600, 250, 24, 10), 0.01, 12),
    "flow-proof": Case(made_up_shop, (20, 10, 4, 3), 0.05, 5),
    "flow": Case(made_up_shop, (2000, 80, 12, 10), 0.01, 12),
}


class Ending(NamedTuple):
    seconds: float  # from the cancel or the stop
    stage: str  # at that moment
    moment: float  # seconds from the start of the call


def disturb(case: Case, plant: Plant, moment: float, *, keep_best: bool = False) -> Ending:
    stage, stop, cancel = "start", threading.Event(), threading.Event()

    def note(progress: Progress) -> None:
        nonlocal stage
        stage = progress.stage

    def plan() -> None:
        call = Call(request_id="", deadline=None, on_progress=note, cancelled=cancel, settling=stop)
        arguments = {"cells": case.size[3], "effort": case.effort}
        with suppress(CancelledError, DeadlineError):  # The latter: no placement was found as yet.
            Session(LocalTransport(), arguments, call).plan(plant)

    others, began = set(threading.enumerate()), time.perf_counter()
    caller = threading.Thread(target=plan)
    caller.start()
    caller.join(moment)
    disturbed, at_stage = time.perf_counter(), stage
    (stop if keep_best else cancel).set()
    while at_work := [t for t in threading.enumerate() if t not in others and not t.daemon]:
        at_work[0].join()
    ended = time.perf_counter()
    while not _is_idle():
        ended = time.perf_counter()
    return Ending(ended - disturbed, at_stage, disturbed - began)


def _is_idle() -> bool:
    before = _processor_seconds()
    time.sleep(0.1)
    return _processor_seconds() - before < 0.015


def _processor_seconds() -> float:
    """Of this process and its living children, but for the thread that asks."""
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = path.read_text().rpartition(")")[2].split()
            ticks += (int(fields[11]) + int(fields[12])) * (int(fields[1]) == os.getpid())
    return time.process_time() - time.thread_time() + ticks / os.sysconf("SC_CLK_TCK")


def _worst(endings: list[Ending]) -> list[str]:
    return [f"{max(endings).seconds:.2f}", max(endings).stage] if endings else ["", ""]


def _moments(seconds: float, count: int) -> list[float]:
    return [seconds * (n + 0.5) / count for n in range(count)]


def _while_compiling(cancels: int) -> list[Ending]:
    """It must come before any kernel is loaded."""
    case = CASES["flow-proof"]
    plant = case.make(*case.size, seed=1)
    with tempfile.TemporaryDirectory() as empty, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        return [disturb(case, plant, moment) for moment in _moments(6, cancels)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ["compiling", *CASES]
    parser.add_argument("--only", nargs="*", choices=names, default=names, help="default: all")
    parser.add_argument("--cancels", type=int, default=5, help="for each plant")
    parser.add_argument("--stops", type=int, default=1, help="for each plant")
    arguments = parser.parse_args()

    print_header(["Case", "Size", "Worst cancel, s", "In stage", "Worst stop, s", "In stage"])
    if "compiling" in arguments.only:
        print_row(["compiling", "", *_worst(_while_compiling(arguments.cancels)), *_worst([])])
    warm_planner()
    warm_up_all()
    for name in (name for name in CASES if name in arguments.only):
        case = CASES[name]
        plant = case.make(*case.size, seed=1)
        last = disturb(case, plant, case.seconds)
        cancels = [disturb(case, plant, at) for at in _moments(last.moment, arguments.cancels)]
        stops = [
            disturb(case, plant, at, keep_best=True)
            for at in _moments(last.moment, arguments.stops)
        ]
        size = " x ".join(map(str, case.size))
        print_row([name, size, *_worst([last, *cancels]), *_worst(stops)])


if __name__ == "__main__":
    main()
