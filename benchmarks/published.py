"""Plans published layout problems, each of which is a special case of the flow method.

The folder holds one JSON file for each, with `kind`, the `best` known value, and its data:

    qaplib, dflp   `flows` (period x machine x machine), `distance`, and for dflp `shift_cost`
    boctor         `matrix` (machine x part), `cells` and `cell_size`
    sequence       `routes`, `cells` and `cell_size`
    srflp          `flows` and `lengths`; it is the order of the machines in one cell
"""

import argparse
import itertools
import json
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from benchmarks.common import print_header, print_row, timed
from cellplan import (
    Alternative,
    Cell,
    Distance,
    Machine,
    Operation,
    Part,
    Period,
    Plan,
    Planner,
    Plant,
)
from cellplan_services.serving import warm_up_all

_MARKER_SPACE = 1e-3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="the start of the files' names")
    arguments = parser.parse_args()
    warm_up_all()
    results = defaultdict(list)
    print_header(["Instance", "Best known", "cellplan", "Seconds"])
    for path in sorted(arguments.folder.glob(f"{arguments.only}*.json")):
        instance = json.loads(path.read_bytes())
        plan, seconds = timed(Planner.local().plan, _plant(instance), method="flow", max_load=1)
        value = _value(instance, plan)
        results[instance["kind"]].append((value / instance["best"] - 1, seconds))
        print_row([path.stem, f"{instance['best']:,.10g}", f"{value:,.10g}", f"{seconds:.1f}"])
    print_header(["Kind", "Best known reached", "Mean gap", "Most seconds"])
    for kind, rows in results.items():
        gaps, times = zip(*rows, strict=True)
        reached = f"{sum(gap < 1e-9 for gap in gaps)} of {len(gaps)}"
        print_row([kind, reached, f"{mean(gaps):.3%}", f"{max(times):.1f}"])


def _plant(instance: dict[str, Any]) -> Plant:
    """One copy of each machine, and ample hours."""
    ways = _ways(instance)
    periods = [f"T{k}" for k in range(len(ways[0][1]))]
    lengths, shifts = instance.get("lengths"), instance.get("shift_cost")

    def machine(name: str) -> Machine:
        n = int(name[1:])
        space = _MARKER_SPACE if name[0] == "P" else lengths[n] if lengths else 1
        return Machine(
            name, available=1, space=space, relocation_cost=shifts[n] / 2 if shifts else 0
        )

    distances = instance.get("distance", [])
    cells = [f"C{j}" for j in range(len(distances) or instance.get("cells", 1))]
    room = sum(lengths) if lengths else instance.get("cell_size", 1) + 0.5
    return Plant(
        [
            Part(
                f"W{n}",
                demand=dict(zip(periods, map(float, pieces), strict=True)),
                operations=[Operation("", [Alternative(name, 1)]) for name in way],
            )
            for n, (way, pieces) in enumerate(ways)
        ],
        [Period(name, hours=1e5, transfer_cost=1) for name in periods],
        [*map(machine, sorted({name for way, _ in ways for name in way}))],
        cells=[Cell(name, max_space=room) for name in cells],
        distances=[
            Distance(cells[a], cells[b], distances[a][b])
            for a, b in itertools.permutations(range(len(distances)), 2)
        ],
    )


def _ways(instance: dict[str, Any]) -> list[tuple[list[str], Any]]:
    """Each way through the machines, with its pieces by period."""
    if "matrix" in instance:  # A marker that takes no room stands for the part's own cell.
        return [([f"P{p}", f"M{i}"], [1]) for i, p in np.argwhere(instance["matrix"])]
    if "routes" in instance:
        return [([f"M{i}" for i in route], [1]) for route in instance["routes"]]
    flows = np.array(instance["flows"])
    pairs = np.argwhere(flows.any(axis=0))
    return [([f"M{a}", f"M{b}"], flows[:, a, b]) for a, b in pairs if a != b]


def _value(instance: dict[str, Any], plan: Plan) -> float:
    """The problem's own objective, which leaves out the first installation."""
    if "lengths" not in instance:
        return plan.total_cost - plan.periods[0].costs.relocation
    order = [int(name[1:]) for name in plan.machine_orders[0].machines]
    lengths, centres = np.array(instance["lengths"]), np.zeros(len(instance["lengths"]))
    centres[order] = np.cumsum(lengths[order]) - lengths[order] / 2
    return float((instance["flows"][0] * np.abs(centres[:, None] - centres)).sum())


if __name__ == "__main__":
    main()
