"""Measures the flow method's cost and time, with a plain integer program beside it.

A folder of shops may hold a suite.csv with the columns shop and best_cost. Each time is that of the
whole `cellplan plan` command, with its kernels compiled. Best known costs are for stations that may
be full, so there is no load limit.
"""

import argparse
import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import plan_by_command, print_header, print_row, timed
from benchmarks.plants import made_up_shop
from cellplan import Plan, Planner, Plant
from cellplan._codec import to_message
from cellplan.tables import read_plant, write_plant
from cellplan.v1.assignment_pb2 import CheckPlantRequest
from cellplan.v1.plan_pb2 import Rules
from cellplan_services.assignment.flow.request.plant import read_problem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.whole_model import Slack, WholeModel
from cellplan_services.serving import warm_up_all
from cellplan_services.shop.shop import read_shop
from cellplan_services.watch import Watch

_SIZES = (30, 12, 6, 3), (200, 30, 12, 5), (2000, 80, 12, 10)  # parts, machines, periods, cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="shops; default: made-up ones")
    parser.add_argument("--only", nargs="*", help="the shops to plan; default: all")
    parser.add_argument("--plain", nargs="*", default=(), help="shops for the integer program too")
    parser.add_argument("--stress", nargs="*", default=(), help="shops for fifty draws too")
    arguments = parser.parse_args()
    warm_up_all()
    flags = "--method=flow", "--max-load=1"

    with tempfile.TemporaryDirectory() as scratch:
        runs = {}
        print_header(["Shop", "Cost", "Over best known", "Lower bound", "Seconds", "MB"])
        for path, best in _shops(arguments.folder, Path(scratch)):
            if not arguments.only or path.name in arguments.only:
                run = plan_by_command(path, Path(scratch, "plans", path.name), *flags)
                runs[path.name] = path, run
                figures = best and f"{run.cost / best:.4f}", run.bound and f"{run.bound:,.0f}"
                print_row(
                    [
                        path.name,
                        f"{run.cost:,.0f}",
                        *(each or "" for each in figures),
                        f"{run.seconds:.1f}",
                        f"{run.megabytes:.0f}",
                    ]
                )
        for name in arguments.stress:
            plant, plan = (
                read_plant(runs[name][0]),
                Plan.load(Path(scratch, "plans", name, "plan.json")),
            )
            _, seconds = timed(Planner.local().stress, plant, plan)
            print(f"\nFifty draws on {name} take {seconds:.1f} s.")
        if arguments.plain:
            print_header(["Shop", "Seconds given", "Its cost over ours", "Its bound over our cost"])
        for name in arguments.plain:
            path, run = runs[name]
            cost, bound = plain_program(read_plant(path), 10 * run.seconds)
            reached = "no plan" if cost is None else f"{cost / run.cost:.4f}"
            print_row([name, f"{10 * run.seconds:.0f}", reached, f"{bound / run.cost:.4f}"])


def _shops(folder: Path | None, scratch: Path) -> Iterator[tuple[Path, float | None]]:
    if folder is None:
        for size in _SIZES:
            write_plant(made_up_shop(*size, seed=1), path := scratch / f"{size[0]}-parts")
            yield path, None
    elif (folder / "suite.csv").exists():
        for row in csv.DictReader((folder / "suite.csv").read_text("utf-8-sig").splitlines()):
            yield folder / row["shop"], float(row["best_cost"])
    else:
        yield from ((path, None) for path in sorted(filter(Path.is_dir, folder.iterdir())))


def plain_program(plant: Plant, seconds: float) -> tuple[float | None, float]:
    """The cost and the bound that HiGHS reaches on the whole model, with no plan to start from."""
    message = to_message(CheckPlantRequest, plant=plant).plant
    shop = read_shop(message)
    problem, watch = read_problem(message, shop, shop.cells, Rules()), Watch(max_seconds=seconds)
    placed, bound = WholeModel(problem, Slack()).cheapest(None, {}, watch)
    if placed is None:
        return None, 0.0
    return RoutedPlan.cheapest(problem, placed, Watch()).cost, bound


if __name__ == "__main__":
    main()
