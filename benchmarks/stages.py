"""Times each stage against the paper's way of doing it, and placement under floor constraints."""

import argparse
import math
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.common import print_header, print_row, timed, warm_planner
from benchmarks.plants import made_up_plant
from benchmarks.printed_model import solve_as_printed
from cellplan import (
    Cell,
    GeneticOptions,
    Plan,
    Planner,
    Plant,
    Progress,
    Requirement,
    Supply,
    Workload,
    WorkloadPeriod,
)
from cellplan.tables import read_plant


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--medium", type=Path, help="a plant for 5 cells; default: a made-up one")
    parser.add_argument("--large", type=Path, help="a plant for 10 cells; default: a made-up one")
    arguments = parser.parse_args()
    medium = read_plant(arguments.medium) if arguments.medium else made_up_plant(200, 30, 12, 5, 1)
    large = read_plant(arguments.large) if arguments.large else made_up_plant(2000, 80, 12, 10, 1)

    planner = warm_planner()
    print_header(["Stage", "The paper's way", "Ours", "Times as fast", "Answers"])
    _placement(planner, medium, 5)
    _clustering(planner, large, 10)
    _constrained(planner, medium, 5)


def _placement(planner: Planner, plant: Plant, cells: int) -> None:
    workload = _workload(planner.plan(plant, cells=cells, method="paper"))
    runs = [timed(planner.place, workload, method="paper") for _ in range(5)]
    plan, ours = sorted(runs, key=lambda run: run[1])[2]
    for stage, whole_hours in ("Placement", True), ("Placement, hours not whole", False):
        cost, proven, slow = solve_as_printed(workload, whole_hours=whole_hours, seconds=120)
        answers = f"{cost:,.0f}{'' if proven else ' (unfinished)'} and {plan.total_cost:,.0f}"
        print_row([stage, f"{slow:.1f} s", f"{ours:.3f} s", f"{slow / ours:.0f}", answers])


def _workload(plan: Plan) -> Workload:
    """The plan's H, C, W, r and N, in the whole hours that the printed model needs."""
    assert plan.plant
    plant = plan.plant
    parts, periods = {p.name: p for p in plant.parts}, {p.name: p for p in plant.periods}
    made = {(entry.cell, entry.period): entry.parts for entry in plan.schedule}
    requirements, all_hours = [], {(m.name, t): 0.0 for m in plant.machines for t in periods}
    for load in (load for load in plan.machine_loads if load.hours_required):
        users = [parts[name] for name in made[load.cell, load.period]]
        pieces = sum(p.demand[load.period] for p in users if p.minutes.get(load.machine))
        all_hours[load.machine, load.period] += load.hours_required
        requirements.append(
            Requirement(
                load.machine,
                load.cell,
                load.period,
                hours_required=math.ceil(load.hours_required),
                deficit_cost=periods[load.period].transfer_cost * pieces / load.hours_required,
            )
        )
    supplies = [
        Supply(
            m.name,
            t.name,
            relocation_cost=m.relocation_cost or t.relocation_cost or 0,
            available=math.ceil(all_hours[m.name, t.name] / (m.availability or 0.8) / t.hours),
        )
        for m in plant.machines
        for t in plant.periods
    ]
    hours = [WorkloadPeriod(t.name, math.ceil(t.hours)) for t in plant.periods]
    return Workload(hours, requirements, supplies)


def _clustering(planner: Planner, plant: Plant, cells: int) -> None:
    options = {"cells": cells, "fuzziness": 2}
    plain, slow = timed(
        planner.families, plant, genetic=GeneticOptions(local_search=False), **options
    )
    start, reached = time.perf_counter(), [math.inf]

    def note(progress: Progress) -> None:
        if progress.best <= plain.fuzzy_objective:
            reached.append(time.perf_counter() - start)

    ours = planner.families(plant, progress=note, **options)
    answers = f"J {plain.fuzzy_objective:.2f} and {ours.fuzzy_objective:.2f}"
    fast = min(reached)
    print_row(["Clustering", f"{slow:.1f} s", f"{fast:.3f} s", f"{slow / fast:.0f}", answers])


def _constrained(planner: Planner, plant: Plant, cells: int) -> None:
    """Space is 10 % above a cell's mean need at the peak, and changes 2 above what the fleet's
    growth forces."""
    bought = dict.fromkeys((period.name for period in plant.periods), 0)
    for purchase in planner.plan(plant, cells=cells, refine=False).purchases:
        bought[purchase.period] += purchase.count
    space = 1.1 * sum(bought.values()) / cells
    plant = replace(
        plant,
        cells=[Cell(f"Cell {n + 1}", max_space=space) for n in range(cells)],
        periods=[replace(period, max_changes=bought[period.name] + 2) for period in plant.periods],
    )
    plan, seconds = timed(planner.plan, plant)
    print(f"\nWith space and change limits: {seconds:.1f} s, gap {plan.placement.gap:.2%}")


if __name__ == "__main__":
    main()
