"""Checks and reads the placement model's own parameters."""

import numpy as np

from cellplan.v1 import workload_pb2
from cellplan_services import limits
from cellplan_services.assignment.model.fleet import Fleet, copies_needed
from cellplan_services.assignment.model.floor import Floor, Work
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import positions
from cellplan_services.shop.validation import check_cell_count
from cellplan_services.wording import quoted


def read_workload(workload: workload_pb2.Workload, *, paper: bool) -> tuple[Floor, Work, Fleet]:
    machine_at = positions(dict.fromkeys(row.machine for row in workload.supplies))
    cell_at = positions(dict.fromkeys(row.cell for row in workload.requirements))
    period_at = positions(dict.fromkeys(period.name for period in workload.periods))
    shape = machines, cells, periods = len(machine_at), len(cell_at), len(period_at)
    with Faults() as faults:
        for name in ("periods", "requirements", "supplies"):
            if not getattr(workload, name):
                faults.add(f"workload.{name}", "at least one is required")
        faults.size("workload.periods", "periods", len(workload.periods), limits.PERIODS)
        faults.size("workload.supplies", "machine types", machines, limits.MACHINES)
        check_cell_count("workload", cells, (0, machines, periods), faults)
        faults.stop_if_any()
        _check_rows(workload, machine_at, period_at, faults)

    hours, stake = np.zeros((2, *shape))
    for need in workload.requirements:
        at = machine_at[need.machine], cell_at[need.cell], period_at[need.period]
        hours[at], stake[at] = need.hours_required, need.hours_required * need.deficit_cost
    relocation_cost, available = np.zeros((machines, periods)), np.zeros((machines, periods), int)
    for supply in workload.supplies:
        i, k = machine_at[supply.machine], period_at[supply.period]
        relocation_cost[i, k], available[i, k] = supply.relocation_cost, supply.available

    names = tuple(machine_at)
    capacity = np.tile([period.hours for period in workload.periods], (machines, 1))
    fleet = Fleet(
        machines=names,
        hours_required=hours.sum(axis=1),
        hours_a_copy=capacity,
        needed=copies_needed("workload.requirements", names, hours.sum(axis=1), capacity),
        available=available,
        stated=np.ones(available.shape, bool),
        installed=np.zeros(len(available), np.int64),
    )
    bare = np.zeros((machines, cells), np.int64)
    floor = Floor(
        machines=names,
        cells=tuple(cell_at),
        periods=tuple(period_at),
        capacity=capacity,
        relocation_cost=relocation_cost,
        least=fleet.least(paper=paper),
        most=available,
        today=bare,
        stays=bare,
        space=np.ones((machines, periods)),
    )
    return floor, Work(hours, stake), fleet


def _check_rows(
    workload: workload_pb2.Workload,
    machines: dict[str, int],
    periods: dict[str, int],
    faults: Faults,
) -> None:
    seen: set[tuple[str, ...]] = set()

    def once(field: str, *key: str) -> None:
        if key in seen:
            faults.add(field, f"{', '.join(map(quoted, key))} is given twice")
        seen.add(key)

    faults.unique("workload.periods", (period.name for period in workload.periods))
    worked = {need.period for need in workload.requirements if need.hours_required}
    for k, period in enumerate(workload.periods):
        faults.required(f"workload.periods[{k}]", period, "hours", above_zero=period.name in worked)
    for n, need in enumerate(workload.requirements):
        field = f"workload.requirements[{n}]"
        faults.known(f"{field}.machine", "supply of machine", need.machine, machines)
        faults.name(f"{field}.cell", need.cell)
        faults.known(f"{field}.period", "period", need.period, periods)
        faults.required(field, need, "hours_required")
        faults.required(field, need, "deficit_cost")
        once(field, need.machine, need.cell, need.period)
    for n, supply in enumerate(workload.supplies):
        field = f"workload.supplies[{n}]"
        faults.name(f"{field}.machine", supply.machine)
        faults.known(f"{field}.period", "period", supply.period, periods)
        faults.required(field, supply, "relocation_cost")
        faults.required(field, supply, "available", 0, limits.COPIES)
        once(field, supply.machine, supply.period)
    for machine in machines:
        for name in periods:
            if (machine, name) not in seen:
                faults.add("workload.supplies", f"has no {quoted(machine)} in {quoted(name)}")
