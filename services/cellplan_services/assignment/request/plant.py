"""Reads what both methods need of a checked plant."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from cellplan import ConflictError, Fault
from cellplan.v1 import common_pb2, plan_pb2, plant_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.fleet import Fleet, is_fixed, setting
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.assignment.request.placement_limits import Given, read_limits
from cellplan_services.faults import Faults
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import Shop, pick, positions
from cellplan_services.shop.validation import check_cell_count
from cellplan_services.wording import listed, quoted


def missing_for_a_plan(plant: plant_pb2.Plant, shop: Shop) -> Iterator[Fault]:
    """What families can do without, but a plan cannot. Hours and costs are never invented."""
    if not plant.periods:
        yield Fault("plant.periods", "at least one period is required")
    elif not shop.demand.any():
        yield Fault("plant.parts", "no part has any demand")
    if not shop.hours.nnz:
        yield Fault("plant.parts", "no part takes any time on a machine that stands in a cell")
    for k, period in enumerate(plant.periods):
        for name in ("hours", "transfer_cost"):
            if not period.HasField(name):
                yield Fault(f"plant.periods[{k}].{name}", f"is required for {quoted(period.name)}")
    unpriced = np.isnan(_relocation_costs(plant, shop))
    for k in np.flatnonzero(unpriced.any(axis=0)).tolist():
        yield Fault(
            f"plant.periods[{k}].relocation_cost",
            f"is required for {quoted(shop.periods[k])}, as there is none for machine "
            f"{listed(pick(shop.machines, unpriced[:, k]))}",
        )


def check_plannable(plant: plant_pb2.Plant, shop: Shop, cells: int) -> None:
    with Faults() as faults:
        check_cell_count("plant", cells, shop.shape, faults)
        for fault in missing_for_a_plan(plant, shop):
            faults.add(fault.field, fault.description)


def cell_names(shop: Shop, count: int) -> tuple[str, ...]:
    """The plant's own cells, and then new ones up to the count."""
    fresh = (name for n in itertools.count(1) if (name := f"Cell {n}") not in shop.cells)
    return (*shop.cells, *itertools.islice(fresh, count - len(shop.cells)))


def read_floor(
    plant: plant_pb2.Plant, shop: Shop, cells: tuple[str, ...], fleet: Fleet, rules: plan_pb2.Rules
) -> Floor:
    paper = rules.method == common_pb2.METHOD_PAPER
    machine_at, cell_at = positions(shop.machines), positions(cells)
    today = np.zeros((len(machine_at), len(cells)), np.int64)
    for row in plant.layout:
        if row.machine in machine_at:
            today[machine_at[row.machine], cell_at[row.cell]] += row.count
    space = setting(plant, shop.machines, "space", 1.0)
    working_hours = np.tile([period.hours for period in plant.periods], (len(machine_at), 1))
    return Floor(
        machines=shop.machines,
        cells=cells,
        periods=shop.periods,
        capacity=working_hours if paper else fleet.hours_a_copy,
        relocation_cost=_relocation_costs(plant, shop),
        least=fleet.least(paper=paper),
        most=fleet.available,
        today=today,
        stays=today * is_fixed(plant, shop.machines)[:, None],
        space=space,
        limits=read_limits(Given(plant, rules, cells, space)),
    )


def _relocation_costs(plant: plant_pb2.Plant, shop: Shop) -> Floats:
    """Machine x period, and NaN where a movable type has none."""
    usual = [p.relocation_cost if p.HasField("relocation_cost") else np.nan for p in plant.periods]
    costs = setting(plant, shop.machines, "relocation_cost", usual)
    return np.where(is_fixed(plant, shop.machines)[:, None], np.nan_to_num(costs), costs)


def read_pins(plant: plant_pb2.Plant, shop: Shop, cells: Sequence[str]) -> Ints:
    """A pin binds only where the part has demand."""
    part_at, cell_at, period_at = map(positions, (shop.parts, cells, shop.periods))
    pinned = np.full(shop.demand.shape, NOWHERE)
    clashes: dict[str, Fault] = {}
    for n, pin in enumerate(plant.pins):
        row, cell = pinned[part_at[pin.part]], cell_at[pin.cell]
        k = period_at[pin.period] if pin.HasField("period") else None
        span = row if k is None else row[k : k + 1]
        if others := set(span.tolist()) - {NOWHERE, cell}:
            when = "" if k is None else f" in period {quoted(pin.period)}"
            clashes[pin.part] = Fault(
                f"plant.pins[{n}]",
                f"part {quoted(pin.part)} is pinned both to cell {quoted(cells[min(others)])} "
                f"and to cell {quoted(pin.cell)}{when}",
            )
        span[:] = cell
    if clashes:
        raise ConflictError(clashes.values())
    return np.where(shop.demand > 0, pinned, NOWHERE)
