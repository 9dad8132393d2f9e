"""How soon a dragged machine shows its new cost and lead time, over HTTP.

python -m benchmarks.drag [FOLDER_OR_EXPORT ...]

With no path it takes a made-up plant. Hours and costs that an export lacks are typed in.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from benchmarks.plants import made_up_plant
from cellplan._documents import as_json
from tests.jobs.scenario_bench import Workbench
from tests.jobs.server import Server

_TYPED = {"hours": {"value": 400}, "transfer_cost": {"value": 1}, "relocation_cost": {"value": 20}}
_DRAGS, _SIMULATED = 20, 5


def files_at(path: Path | None) -> dict[str, bytes]:
    if path is None:
        plant = made_up_plant(parts=200, machines=30, periods=12, cells=5, seed=1)
        return {"plant.json": as_json(plant)}
    return {own.name: own.read_bytes() for own in (path.iterdir() if path.is_dir() else [path])}


def drags(found: dict[str, Any], *, taking_out: bool) -> Iterator[dict[str, str]]:
    dice, cells = random.Random(1), [cell["name"] for cell in found["cells"]]
    for _ in range(_DRAGS):
        entry = dice.choice([entry for entry in found["schedule"] if entry["machines"]])
        there = dice.choice([cell for cell in cells if cell != entry["cell"]])
        drag = {"machine": dice.choice(sorted(entry["machines"])), "from_cell": entry["cell"]}
        yield drag if taking_out else drag | {"to_cell": there}


def show(server: Server, bench: Workbench, what: str, requests: list[dict[str, Any]]) -> None:
    """The processor's time is that of the whole server, and so includes any plan that runs."""
    process, seconds, short = psutil.Process(server.process.pid), [], 0
    used = sum(process.cpu_times()[:2])
    for request in requests:
        began = time.perf_counter()
        short += not bench.evaluate(**request)["meets_demand"]
        seconds.append(time.perf_counter() - began)
    used = (sum(process.cpu_times()[:2]) - used) / len(requests)
    print(
        f"  {what}: median {1e3 * statistics.median(seconds):,.0f} ms, "
        f"longest {1e3 * max(seconds):,.0f} ms, {1e3 * used:,.0f} ms of processor; "
        f"{short} of {len(requests)} leave demand unmet",
        flush=True,
    )


def run(server: Server, bench: Workbench) -> None:
    options = {"method": "flow"} | ({} if bench.shown["outline"]["cells"] else {"cells": 4})
    bench.choose(options=options | {"effort": 0.02})
    plan = bench.plan()["id"]
    found = bench.evaluate(layout={"plan": plan}, lead_time=True)
    moves, removals = (
        [{"layout": {"plan": plan, "drags": [drag]}} for drag in drags(found, taking_out=out)]
        for out in (False, True)
    )
    simulated = [request | {"lead_time": True} for request in moves[:_SIMULATED]]
    show(server, bench, "a drag", moves)
    show(server, bench, "taking a machine out", removals)
    show(server, bench, "lead time", simulated)
    bench.choose(options=options | {"effort": 1000})
    running = bench.start()
    bench.caller.refining(running)
    show(server, bench, "a drag, with a plan running", moves)
    show(server, bench, "lead time, with a plan running", simulated)
    bench.caller.delete(bench.path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path)
    paths = parser.parse_args().paths or [None]
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        for path in paths:
            print(path.name if path else "200 made-up parts in 12 periods")
            with server.caller() as caller:
                run(server, Workbench(caller, files_at(path), **_TYPED))


if __name__ == "__main__":
    main()
