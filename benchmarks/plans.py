"""Compares cellplan with the paper's method: cost, spread, switches and time.

So that costs compare, the paper's families are placed under the same rules of capacity, fleet and
coverage as ours. Their cost varies much with the seed, so the median of five runs stands for them.
"""

import argparse
import itertools
import random
import tempfile
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure

from benchmarks.common import print_header, print_row, timed, warm_planner
from benchmarks.suite import Case, cases
from cellplan import Families, Membership, Plan, Planner, Plant
from cellplan.tables import read_plant

_EFFORTS = 0.01, 0.03, 0.1, 0.3
_PAPERS_RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="plants; default: made-up ones")
    parser.add_argument("--plot", type=Path, default=Path("out/cost-against-time.svg"))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        plants = {case: read_plant(case.folder) for case in cases(arguments.folder, Path(scratch))}
    planner, curves = warm_planner(), {}
    ratios: dict[str, list[float]] = {}
    costs = "Cost", "Over paper's", "Over best known"
    print_header(["Plant", "Method", *costs, "Worst spread", "Switches", "Seconds"])
    for case, plant in plants.items():
        runs = _runs(planner, plant, case, arguments.seed)
        baseline = runs["paper"][0].total_cost
        for method, (plan, seconds) in runs.items():
            ratios.setdefault(method, []).append(ratio := plan.total_cost / baseline)
            if not method.startswith("effort"):
                known = f"{plan.total_cost / case.best_cost:.3f}" if case.best_cost else ""
                figures = (
                    f"{plan.total_cost:,.0f}",
                    f"{ratio:.3f}",
                    known,
                    f"{plan.worst_spread:.3f}",
                )
                print_row([case.name, method, *figures, plan.part_switches, f"{seconds:.1f}"])
        curves[case.name] = [
            (seconds, plan.total_cost / baseline)
            for method, (plan, seconds) in runs.items()
            if method.startswith(("effort", "refined"))
        ]
    print_header(["Method", "Geometric mean of cost over paper's"])
    for method, values in ratios.items():
        print_row([method, f"{geometric_mean(values):.3f}"])
    _plot(curves, arguments.plot)
    print(f"\nWrote {arguments.plot}")


def _runs(planner: Planner, plant: Plant, case: Case, seed: int) -> dict[str, tuple[Plan, float]]:
    def then(first: tuple[Families, float], **options: object) -> tuple[Plan, float]:
        families, before = first
        plan, seconds = timed(planner.assign, plant, families, method="best", **options)
        return plan, before + seconds

    papers = [
        timed(planner.families, plant, cells=case.cells, method="paper", seed=seed + n)
        for n in range(_PAPERS_RUNS)
    ]
    ours = timed(planner.families, plant, cells=case.cells, seed=seed)
    groups, rng = ours[0].groups, random.Random(seed)
    dealt = [Membership(part.name, rng.choice(groups).name) for part in plant.parts]
    refining = {"max_spread": case.max_spread, "seed": seed}
    # With a limit, an unrefined plan keeps its families as they are.
    unrefined = {"max_spread": case.max_spread, "refine": False}
    by_cost = sorted((then(each, **unrefined) for each in papers), key=lambda r: r[0].total_cost)
    return {
        "paper": by_cost[_PAPERS_RUNS // 2],
        "two-stage": then(ours, **unrefined),
        **{f"effort {effort}": then(ours, effort=effort, **refining) for effort in _EFFORTS},
        "refined": then(ours, **refining),
        "random start": then((Families(groups=groups, parts=dealt), 0.0), **refining),
    }


def _plot(curves: dict[str, list[tuple[float, float]]], path: Path) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="Seconds", ylabel="Cost over the paper's method")
    for (name, points), marker in zip(curves.items(), itertools.cycle("os^Dv")):
        axes.plot(*zip(*points, strict=True), marker=marker, label=name)
    axes.axhline(1, color="grey", linewidth=0.8)
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside right upper", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


if __name__ == "__main__":
    main()
