"""Turns a checked plant into a problem for the flow method."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services import limits
from cellplan_services.arrays import Floats
from cellplan_services.assignment.flow.problem import FlowProblem, Prices, Routings
from cellplan_services.assignment.flow.request.default_space import with_default_space
from cellplan_services.assignment.model.fleet import Fleet, copies_needed, is_fixed, read_fleet
from cellplan_services.assignment.request.plant import check_plannable, read_floor, read_pins
from cellplan_services.faults import Faults
from cellplan_services.shop.geometry import read_distances
from cellplan_services.shop.routing import contradicts_itself, operation_names
from cellplan_services.shop.shop import Shop, natural_order, positions
from cellplan_services.wording import quoted

_Ways = list[tuple[str, float]]  # machine types, each with its minutes a piece


def read_problem(plant: plant_pb2.Plant, shop: Shop, cells: Sequence[str]) -> FlowProblem:
    """With no shared machine bought as yet."""
    machines = (*shop.machines, *shop.shared_machines)
    check_plannable(plant, shop, len(cells))
    with Faults() as faults:
        _check(plant, shop, len(cells), faults)
    by_name = {part.name: part for part in plant.parts}
    parts = [by_name[name] for name in shop.parts]
    names, routings = _read_routings(parts, machines)
    prices = _read_prices(plant, machines, len(shop.periods))
    fleet = _read_fleet(plant, shop, routings, prices)
    prices = dataclasses.replace(
        prices, on_hand=np.where(fleet.stated, fleet.available, fleet.installed[:, None])
    )
    on_floor, shared = slice(len(shop.machines)), slice(len(shop.machines), None)
    floor = read_floor(plant, shop, tuple(cells), fleet.of(on_floor), paper=False)
    for_sale = ~np.isnan(prices.purchase[on_floor, None])
    floor = dataclasses.replace(
        floor, least=np.zeros_like(floor.least), most=np.where(for_sale, limits.COPIES, floor.most)
    )
    return FlowProblem(
        parts=shop.parts,
        machines=machines,
        operations=names,
        routings=routings,
        is_unordered=np.array([not part.operations for part in parts]),
        demand=shop.demand,
        trips_a_piece=1 / _column(parts, "pieces_per_trip", 1),
        subcontract_cost=_column(parts, "subcontract_cost", np.inf),
        pinned=read_pins(plant, shop, cells),
        transfer_cost=np.array([period.transfer_cost for period in plant.periods]),
        distance=np.pad(read_distances(plant, cells), (0, 1)),
        floor=with_default_space(floor, fleet.needed[on_floor]),
        has_default_space=np.isinf(floor.max_space),
        fleet=fleet,
        shared_copies=fleet.available[shared],
        prices=prices,
    )


def _check(plant: plant_pb2.Plant, shop: Shop, cells: int, faults: Faults) -> None:
    machines, periods = len(shop.machines) + len(shop.shared_machines), len(shop.periods)
    steps = [
        sum(len(step.alternatives) for step in part.operations) or len(part.minutes)
        for part in plant.parts
    ]
    for what, count, limit in (
        ("routing steps of one part", max(steps), limits.FLOW_STEPS_OF_A_PART),
        ("machine types x cells", machines * cells, limits.FLOW_MACHINES_BY_CELLS),
        ("routing steps x periods", sum(steps) * periods, limits.FLOW_STEPS_BY_PERIODS),
        (
            "routing steps x periods x cells",
            sum(steps) * periods * cells,
            limits.FLOW_STEPS_BY_PERIODS_BY_CELLS,
        ),
    ):
        faults.size("plant", f"{what}, for the flow method", count, limit)
    faults.stop_if_any()
    for n, part in enumerate(plant.parts):
        if contradicts_itself(part):
            faults.add(
                f"plant.parts[{n}].minutes",
                f"those of part {quoted(part.name)} are not the sum over each operation's first "
                "machine; leave them out, or leave out the operations",
            )


def _read_routings(
    parts: Sequence[plant_pb2.Part], machines: Sequence[str]
) -> tuple[tuple[str, ...], Routings]:
    machine_at, steps = positions(machines), [list(_operations(part)) for part in parts]
    operations = [operation for routing in steps for operation in routing]
    ways = [way for _, alternatives in operations for way in alternatives]
    return tuple(name for name, _ in operations), Routings(
        first_operation=np.cumsum([0, *map(len, steps)]),
        first_way=np.cumsum([0, *(len(alternatives) for _, alternatives in operations)]),
        machine=np.array([machine_at[machine] for machine, _ in ways], np.int64),
        hours=np.array([minutes for _, minutes in ways], float) / 60,
    )


def _operations(part: plant_pb2.Part) -> Iterator[tuple[str, _Ways]]:
    """A part that gives no order visits its machines in the order of their names."""
    for name, operation in zip(operation_names(part), part.operations, strict=True):
        yield name, [(way.machine, way.minutes) for way in operation.alternatives]
    if not part.operations:
        visited = sorted((name for name in part.minutes if part.minutes[name]), key=natural_order)
        for n, machine in enumerate(visited, 1):
            yield str(n), [(machine, part.minutes[machine])]


def _read_prices(plant: plant_pb2.Plant, machines: Sequence[str], periods: int) -> Prices:
    """With nothing on hand as yet."""
    by_name = {machine.name: machine for machine in plant.machines}
    rows = [by_name.get(name, plant_pb2.Machine()) for name in machines]
    fixed, purchase = is_fixed(plant, machines), _column(rows, "price", np.nan)
    return Prices(
        purchase=np.where(fixed, np.nan, purchase),
        is_purchase_unused=fixed & ~np.isnan(purchase),
        on_hand=np.zeros((len(rows), periods), np.int64),
        upkeep=np.repeat(_column(rows, "upkeep", 0)[:, None], periods, axis=1),
        hourly=_column(rows, "hourly_cost", 0),
        overtime=_column(rows, "overtime_cost", 0),
        max_overtime=_column(rows, "max_overtime", 0),
    )


def _read_fleet(plant: plant_pb2.Plant, shop: Shop, routings: Routings, prices: Prices) -> Fleet:
    """The family method's fleet, but for this: no copy is needed for what overtime can do, one is
    for a stop with no load, and a type with a price has only the copies on hand."""
    machines = (*shop.machines, *shop.shared_machines)
    hours = np.vstack([shop.hours.T @ shop.demand, shop.shared_hours.T @ shop.demand])
    fleet = read_fleet(plant, machines, hours, paper=False)
    with_overtime = fleet.hours_a_copy * (1 + prices.max_overtime[:, None])
    needed = copies_needed("plant.parts", machines, hours, with_overtime)
    first = routings.first_way[:-1]
    idle = first[routings.hours[first] == 0]
    np.maximum.at(needed, routings.machine[idle], shop.demand[routings.part_of_way[idle]] > 0)
    grows = np.isnan(prices.purchase) & ~is_fixed(plant, machines)
    grown = np.maximum.accumulate(needed, axis=1) * grows[:, None]
    available = np.where(fleet.stated, fleet.available, np.maximum(grown, fleet.installed[:, None]))
    return dataclasses.replace(fleet, needed=needed, available=available)


def _column(
    rows: Sequence[plant_pb2.Part] | Sequence[plant_pb2.Machine], name: str, default: float
) -> Floats:
    return np.array(
        [getattr(row, name) if row.HasField(name) else default for row in rows],  # type: ignore[arg-type]
        np.float64,
    )
