"""The machine side of a plan's message."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.fleet import Fleet
from cellplan_services.assignment.floor import Floor, Work
from cellplan_services.shop.balance import spreads
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, counted, listed, quoted


def describe_machines(floor: Floor, work: Work, placed: Ints) -> plan_pb2.Plan:
    """A plan with no parts as yet. Its schedule is by period, and then by cell."""
    plan = plan_pb2.Plan(
        cells=floor.cells,
        moves=_moves(floor, placed),
        machine_loads=_machine_loads(floor, work, placed),
    )
    relocation = floor.relocation_costs(placed).sum(axis=(0, 1))
    transfer = floor.transfer_costs(work, placed).sum(axis=(0, 1))
    changes, space = np.abs(floor.changes(placed)).sum(axis=(0, 1)), floor.space_used(placed)
    worked = floor.hours_run(work, placed).sum(axis=0)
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
        for cell, counts in zip(floor.cells, placed[:, :, k].T, strict=True):
            machines = {floor.machines[i]: counts[i] for i in np.flatnonzero(counts)}
            plan.schedule.add(cell=cell, period=period, machines=machines)
    plan.costs.relocation, plan.costs.transfer = relocation.sum(), transfer.sum()
    plan.total_cost = plan.costs.relocation + plan.costs.transfer
    return plan


def add_shortages(plan: plan_pb2.Plan, periods: tuple[str, ...], *fleets: Fleet) -> None:
    for k, period in enumerate(periods):
        for fleet in fleets:
            lacking = fleet.shortage_hours[:, k]
            for i in np.flatnonzero(lacking):
                plan.shortages.add(
                    period=period,
                    machine=fleet.machines[i],
                    hours=lacking[i],
                    needed=fleet.needed[i, k],
                    available=fleet.available[i, k],
                )
    for fleet in fleets:
        plan.warnings.extend(shortage_warnings(periods, fleet))


def add_shared_loads(plan: plan_pb2.Plan, periods: tuple[str, ...], fleet: Fleet) -> None:
    for (i, k), hours in np.ndenumerate(fleet.hours_required):
        supply = fleet.hours_a_copy[i, k] * fleet.available[i, k]
        plan.shared_loads.add(
            machine=fleet.machines[i],
            period=periods[k],
            count=fleet.available[i, k],
            hours_required=hours,
            utilisation=hours / supply if supply else None,
        )


def shortage_warnings(periods: tuple[str, ...], fleet: Fleet) -> Iterator[Notice]:
    lacking = fleet.shortage_hours

    def describe(i: int) -> str:
        k = lacking[i].argmax()
        return (
            f"The fleet cannot do {amount(lacking[i].sum())} hours of work on "
            f"{quoted(fleet.machines[i])}, in period {listed(pick(periods, lacking[i] > 0))}. "
            f"At worst the work needs {counted(fleet.needed[i, k], 'copy', 'copies')} "
            f"and has {fleet.available[i, k]}."
        )

    return notices("shortage", lacking.any(axis=1), describe)


def left_out_warnings(floor: Floor, work: Work, placed: Ints) -> Iterator[Notice]:
    """Only a plan without the rule of coverage can leave out a machine that is on hand."""
    on_hand = np.minimum(np.ceil(ratio(work.hours.sum(axis=1), floor.capacity) - 1e-9), floor.most)
    total = placed.sum(axis=1)
    short = (total < on_hand) & (total >= floor.least)

    def describe(i: int) -> str:
        nowhere = short[i] & (total[i] == 0)
        state = "stands in no cell" if nowhere.any() else "has too few copies in the cells"
        periods = listed(pick(floor.periods, nowhere if nowhere.any() else short[i]))
        return (
            f"Machine {quoted(floor.machines[i])} is left out: it {state} in period {periods}, "
            "so some work has nowhere to go."
        )

    return notices("left_out", short.any(axis=1), describe)


def _moves(floor: Floor, placed: Ints) -> Iterator[plan_pb2.Move]:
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


def _machine_loads(floor: Floor, work: Work, placed: Ints) -> Iterator[plan_pb2.MachineLoad]:
    changes = floor.changes(placed)
    where = np.nonzero((work.hours > 0) | (placed > 0) | (changes != 0))
    supplies, costs = floor.capacity[:, None] * placed, floor.transfer_costs(work, placed)
    tables = placed, changes, work.hours, floor.hours_run(work, placed), supplies, costs
    columns = *where, *(table[where] for table in tables)
    for i, j, k, count, change, hours, run, supply, cost in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        yield plan_pb2.MachineLoad(
            machine=floor.machines[i],
            cell=floor.cells[j],
            period=floor.periods[k],
            count=count,
            change=change,
            hours_required=hours,
            deficit_hours=max(hours - supply, 0),
            surplus_hours=max(supply - hours, 0),
            utilisation=min(hours / supply, 1) if supply else None,
            transfer_cost=cost,
            hours_run=run,
            real_utilisation=run / supply if supply else None,
        )
