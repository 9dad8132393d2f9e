"""The machine side of a plan's message."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.shop.balance import spreads
from cellplan_services.watch import Watch


class Usage(NamedTuple):
    """Each is machine x cell x period, and as in MachineLoad."""

    required: Floats  # hours
    run: Floats  # hours
    overtime: Floats  # hours
    transfer_cost: Floats  # money


def describe_machines(floor: Floor, usage: Usage, placed: Ints, watch: Watch) -> plan_pb2.Plan:
    """A plan with no parts as yet."""
    plan = plan_pb2.Plan(
        cells=floor.cells,
        schedule=schedule(floor, placed),
    )
    plan.moves.extend(watch.checking(moves(floor, placed)))
    plan.machine_loads.extend(watch.checking(_machine_loads(floor, usage, placed)))
    relocation = floor.relocation_costs(placed).sum(axis=(0, 1))
    transfer = usage.transfer_cost.sum(axis=(0, 1))
    changes, space = floor.change_counts(placed), floor.space_used(placed)
    worked = usage.run.sum(axis=0)
    hours_spread = spreads(worked)
    for k, period in enumerate(floor.periods):
        plan.periods.add(
            period=period,
            costs=plan_pb2.Costs(relocation=relocation[k], transfer=transfer[k]),
            changes=changes[k],
            space_used=dict(zip(floor.cells, space[:, k], strict=True)),
            hours_run=dict(zip(floor.cells, worked[:, k], strict=True)),
            hours_spread=hours_spread[k],
        )
    plan.costs.relocation, plan.costs.transfer = relocation.sum(), transfer.sum()
    plan.total_cost = plan.costs.relocation + plan.costs.transfer
    return plan


def schedule(floor: Floor, placed: Ints) -> list[plan_pb2.CellPeriod]:
    """By period, and then by cell."""
    return [
        plan_pb2.CellPeriod(
            cell=cell,
            period=period,
            machines={floor.machines[i]: counts[i] for i in np.flatnonzero(counts)},
        )
        for k, period in enumerate(floor.periods)
        for cell, counts in zip(floor.cells, placed[:, :, k].T, strict=True)
    ]


def moves(floor: Floor, placed: Ints) -> Iterator[plan_pb2.Move]:
    changes = floor.changes(placed)
    for k, i in np.argwhere(changes.any(axis=1).T):
        left = changes[i, :, k].copy()
        while left.any():
            source = left.argmin() if left.min() < 0 else None
            target = left.argmax() if left.max() > 0 else None
            ends = [j for j in (source, target) if j is not None]
            count = np.abs(left[ends]).min()
            left[ends] -= np.sign(left[ends]) * count
            yield plan_pb2.Move(
                period=floor.periods[k],
                machine=floor.machines[i],
                from_cell=None if source is None else floor.cells[source],
                to_cell=None if target is None else floor.cells[target],
                count=count,
                cost=len(ends) * count * floor.relocation_cost[i, k],
            )


def _machine_loads(floor: Floor, usage: Usage, placed: Ints) -> Iterator[plan_pb2.MachineLoad]:
    changes = floor.changes(placed)
    where = np.nonzero((usage.required > 0) | (placed > 0) | (changes != 0))
    tables = placed, changes, floor.capacity[:, None] * placed, *usage
    columns = *where, *(table[where] for table in tables)
    for i, j, k, count, change, supply, hours, run, overtime, cost in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        yield plan_pb2.MachineLoad(
            machine=floor.machines[i],
            cell=floor.cells[j],
            period=floor.periods[k],
            count=count,
            change=change,
            hours_required=hours,
            deficit_hours=max(hours - supply - overtime, 0),
            overtime_hours=overtime,
            surplus_hours=max(supply - hours, 0),
            utilisation=min(hours / supply, 1) if supply else None,
            transfer_cost=cost,
            hours_run=run,
            real_utilisation=run / supply if supply else None,
        )
