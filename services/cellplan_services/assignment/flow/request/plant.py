"""Turns a checked plant into a problem for the flow method."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from cellplan.v1 import plan_pb2, plant_pb2
from cellplan_services import limits
from cellplan_services.arrays import Bools, Floats
from cellplan_services.assignment.flow.problem import FlowProblem, Owners, Prices, Routings
from cellplan_services.assignment.flow.request.default_space import with_default_space
from cellplan_services.assignment.flow.request.fields import column
from cellplan_services.assignment.flow.request.lots import read_lots
from cellplan_services.assignment.flow.request.outside_work import with_ample_vendors
from cellplan_services.assignment.model.fleet import (
    Fleet,
    availability,
    copies_needed,
    is_fixed,
    read_fleet,
)
from cellplan_services.assignment.request.plant import check_plannable, read_floor, read_pins
from cellplan_services.faults import Faults
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.geometry import read_distances
from cellplan_services.shop.routing import contradicts_itself, operation_names
from cellplan_services.shop.shop import Shop, demand_table, hours_table, natural_order, positions
from cellplan_services.shop.variants import as_parts
from cellplan_services.wording import quoted

_Step = tuple[str, Sequence[plant_pb2.Alternative]]  # an operation's name, and its ways


def read_problem(
    plant: plant_pb2.Plant, shop: Shop, cells: Sequence[str], rules: plan_pb2.Rules | None = None
) -> FlowProblem:
    """With no shared machine bought as yet, and no load limit."""
    machines = _machines(shop)
    check_plannable(plant, shop, len(cells))
    owners, parts = with_variants_as_parts(plant, shop)
    with Faults() as faults:
        _check(plant, parts, (len(machines), len(cells), len(shop.periods)), faults)
    steps = [list(_operations(part)) for part in parts]
    routings = _read_routings(steps, machines)
    demand = demand_table(parts, shop.periods)
    hours = hours_table(parts, machines).T @ demand
    settings = _settings(plant, machines)
    prices = _read_prices(plant, machines, settings)
    fleet = _read_fleet(plant, shop, hours, _has_idle_stop(routings, demand, hours.shape), prices)
    prices = dataclasses.replace(
        prices, on_hand=np.where(fleet.stated, fleet.available, fleet.installed[:, None])
    )
    on_floor, shared = slice(len(shop.machines)), slice(len(shop.machines), None)
    floor = read_floor(plant, shop, tuple(cells), fleet.of(on_floor), rules or plan_pb2.Rules())
    for_sale = ~np.isnan(prices.purchase[on_floor, None])
    floor = dataclasses.replace(
        floor, least=np.zeros_like(floor.least), most=np.where(for_sale, limits.COPIES, floor.most)
    )
    own_types = len(machines) - len(shop.outside_work)
    speed = availability(plant, machines) * (1 + prices.max_overtime[:, None])
    speed[own_types:] = 1
    ways = [(p, way) for p, routing in enumerate(steps) for _, ways in routing for way in ways]
    problem = FlowProblem(
        owners=owners,
        machines=machines,
        own_types=own_types,
        operations=tuple(name for routing in steps for name, _ in routing),
        routings=routings,
        is_unordered=np.array([not part.operations for part in parts]),
        demand=demand,
        trips_a_piece=1 / column(parts, "pieces_per_trip", 1),
        subcontract_cost=column(parts, "subcontract_cost", np.inf),
        pinned=np.where(demand > 0, read_pins(plant, shop, cells)[owners.of], NOWHERE),
        transfer_cost=np.array([period.transfer_cost for period in plant.periods]),
        distance=np.pad(read_distances(plant, cells), (0, 1)),
        floor=with_default_space(floor, fleet.needed[on_floor]),
        has_default_space=np.isinf(floor.max_space),
        fleet=fleet,
        shared_copies=fleet.available[shared],
        prices=prices,
        lots=read_lots(plant, parts, settings, ways, speed),
        max_load=1.0,
        load_limit=np.ones(hours.shape),
    )
    return with_ample_vendors(problem, hours)


def _machines(shop: Shop) -> tuple[str, ...]:
    return (*shop.machines, *shop.shared_machines, *shop.outside_work)


def with_variants_as_parts(
    plant: plant_pb2.Plant, shop: Shop
) -> tuple[Owners, list[plant_pb2.Part]]:
    """A part's variants are in the order of their names, as the parts are."""
    by_name = {part.name: as_parts(part) for part in plant.parts}
    rows = [
        (p, variant)
        for p, name in enumerate(shop.parts)
        for variant in sorted(by_name[name], key=natural_order)
    ]
    owners = Owners(shop.parts, np.array([p for p, _ in rows]), tuple(name for _, name in rows))
    return owners, [by_name[shop.parts[p]][variant] for p, variant in rows]


def _check(
    plant: plant_pb2.Plant,
    parts: Sequence[plant_pb2.Part],
    shape: tuple[int, int, int],
    faults: Faults,
) -> None:
    machines, cells, periods = shape
    steps = [
        sum(len(step.alternatives) for step in part.operations) or len(part.minutes)
        for part in parts
    ]
    for what, count, limit in (
        ("parts and variants x cells", len(parts) * cells, limits.PARTS_BY_CELLS),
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


def _read_routings(steps: Sequence[Sequence[_Step]], machines: Sequence[str]) -> Routings:
    """`steps` is by part."""
    machine_at, operations = positions(machines), [ways for each in steps for _, ways in each]
    ways = [way for alternatives in operations for way in alternatives]
    return Routings(
        first_operation=np.cumsum([0, *map(len, steps)]),
        first_way=np.cumsum([0, *map(len, operations)]),
        machine=np.array([machine_at[way.machine] for way in ways], np.int64),
        hours=np.array([way.minutes for way in ways], float) / 60,
    )


def _operations(part: plant_pb2.Part) -> Iterator[_Step]:
    """A part that gives no order visits its machines in the order of their names."""
    for name, operation in zip(operation_names(part), part.operations, strict=True):
        yield name, operation.alternatives
    if not part.operations:
        visited = sorted((name for name in part.minutes if part.minutes[name]), key=natural_order)
        for n, machine in enumerate(visited, 1):
            yield str(n), [plant_pb2.Alternative(machine=machine, minutes=part.minutes[machine])]


def _settings(plant: plant_pb2.Plant, machines: Sequence[str]) -> list[plant_pb2.Machine]:
    """Outside work has no price but that of its hours, and needs none of the plant's people."""
    by_name = {
        m.name: plant_pb2.Machine(hourly_cost=m.hourly_cost, variability=0, attendance=0)
        if m.kind == plant_pb2.MACHINE_KIND_OUTSIDE
        else m
        for m in plant.machines
    }
    return [by_name.get(name, plant_pb2.Machine()) for name in machines]


def _read_prices(
    plant: plant_pb2.Plant, machines: Sequence[str], rows: Sequence[plant_pb2.Machine]
) -> Prices:
    """With nothing on hand as yet."""
    periods = len(plant.periods)
    fixed, purchase = is_fixed(plant, machines), column(rows, "price", np.nan)
    return Prices(
        purchase=np.where(fixed, np.nan, purchase),
        is_fixed=fixed,
        on_hand=np.zeros((len(rows), periods), np.int64),
        upkeep=np.repeat(column(rows, "upkeep", 0)[:, None], periods, axis=1),
        hourly=column(rows, "hourly_cost", 0),
        overtime=column(rows, "overtime_cost", 0),
        max_overtime=column(rows, "max_overtime", 0),
    )


def _has_idle_stop(routings: Routings, demand: Floats, shape: tuple[int, ...]) -> Bools:
    """Machine x period: whether it is the first choice for an operation with no load."""
    first, found = routings.first_way[:-1], np.zeros(shape, bool)
    idle = first[routings.hours[first] == 0]
    np.logical_or.at(found, routings.machine[idle], demand[routings.part_of_way[idle]] > 0)
    return found


def _read_fleet(
    plant: plant_pb2.Plant, shop: Shop, hours: Floats, has_idle_stop: Bools, prices: Prices
) -> Fleet:
    """The family method's fleet, but for this: no copy is needed for what overtime can do, one is
    for a stop with no load, and a type with a price has only the copies on hand."""
    machines = _machines(shop)
    hours = hours.copy()
    hours[len(machines) - len(shop.outside_work) :] = 0  # Outside work needs no copies.
    fleet = read_fleet(plant, machines, hours, paper=False)
    with_overtime = fleet.hours_a_copy * (1 + prices.max_overtime[:, None])
    needed = np.maximum(copies_needed("plant.parts", machines, hours, with_overtime), has_idle_stop)
    # What stands on the floor need not be bought. A fall in `available` later on still counts.
    installed = fleet.installed[:, None]
    unstated = (
        np.maximum(installed - fleet.available[:, :1], 0) * ~np.isnan(prices.purchase)[:, None]
    )
    stated = np.minimum(fleet.available + unstated, np.maximum(fleet.available, installed))
    grows = np.isnan(prices.purchase) & ~is_fixed(plant, machines)
    grown = np.maximum.accumulate(needed, axis=1) * grows[:, None]
    available = np.where(fleet.stated, stated, np.maximum(grown, installed))
    return dataclasses.replace(fleet, needed=needed, available=available)
