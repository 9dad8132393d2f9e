"""The time and memory that the largest made-up plants take, by the command and through the stack.

python -m benchmarks.largest
"""

import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.common import plan_by_command
from benchmarks.plants import made_up_plant
from cellplan._codec import to_json
from cellplan.tables import write_plant
from cellplan.v1 import plant_pb2
from tests.stack.clients import answer_to, send
from tests.stack.compose import SERVICES, compose_up


def show_command() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        plant, out = Path(scratch, "plant"), Path(scratch, "plan")
        write_plant(made_up_plant(20_000, 200, 12, 20, seed=1), plant)
        run = plan_by_command(plant, out, "--cells=20", "--max-spread=0.2")
        report = (out / "report.html").stat().st_size / 2**20
    print(f"20,000 parts: {run.seconds:.0f} s, {run.megabytes:.0f} MB, a report of {report:.1f} MB")


def show_stack() -> None:
    request = {"plant": to_json(plant_pb2.Plant, made_up_plant(50_000, 200, 24, 20, seed=1))}
    with compose_up() as stack, ThreadPoolExecutor(1) as pool:
        peaks = dict.fromkeys((*SERVICES, "gateway"), 0)
        planning = pool.submit(_plan_briefly, stack.address, request)
        while not planning.done():
            for name, peak in peaks.items():
                peaks[name] = max(peak, stack.live(name)[0].resident_bytes())
            time.sleep(0.05)
    print(f"50,000 parts: a request of {planning.result() / 2**20:.0f} MiB as JSON")
    for name, peak in peaks.items():
        print(f"  {name}: at most {peak / 2**20:.0f} MiB")


def _plan_briefly(address: str, request: dict[str, Any]) -> int:
    """With the shortest search for families, and no refinement. Gives the request's bytes."""
    first = request | {"options": {"cells": 20, "genetic": {"max_generations": 1}}}
    second = request | answer_to(send(address, "ClusteringService/FormFamilies", first))
    second["options"] = {"refine": False}
    answer_to(send(address, "AssignmentService/Assign", second))
    return len(json.dumps(second))


if __name__ == "__main__":
    show_command()
    show_stack()
