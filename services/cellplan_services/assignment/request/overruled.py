"""Names the settings of a plant that cannot have the effect that they seem to."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, plant_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.model.fleet import installed_copies, is_fixed, setting
from cellplan_services.shop.routing import routings
from cellplan_services.shop.shop import Shop, pick, positions
from cellplan_services.shop.variants import minutes_by_machine
from cellplan_services.wording import joined, listed

_NOT_FOR_VENDORS = "available", "availability", "price", "upkeep", "overtime_cost", "max_overtime"


def overruled(
    plant: plant_pb2.Plant, shop: Shop, method: common_pb2.Method.ValueType
) -> Iterator[Notice]:
    is_flow = method == common_pb2.METHOD_FLOW
    yield from _available(plant, shop, is_flow=is_flow)
    yield from _vendor_settings(plant)
    yield from _pins(plant, shop)
    if is_flow:  # The other methods say that they take no account of any price.
        yield from _prices(plant, shop)


def _available(plant: plant_pb2.Plant, shop: Shop, *, is_flow: bool) -> Iterator[Notice]:
    machines = *shop.machines, *shop.shared_machines
    priced = {m.name for m in plant.machines if m.HasField("price") and is_flow}
    fixed, installed = is_fixed(plant, machines), installed_copies(plant, machines)[:, None]
    given = setting(plant, machines, "available", np.nan)
    for_sale, fewer = np.array([name in priced for name in machines]) & ~fixed, given < installed
    for which, outcome in (
        (
            for_sale & fewer[:, 0],
            "The layout's copies are taken to be on hand, and are not bought.",
        ),
        (
            for_sale & ~fewer[:, 0] & fewer.any(axis=1),
            "From then on, a plan that keeps them buys the others, and so does staying put.",
        ),
        (~for_sale & fewer.any(axis=1), "The plan may use only those that are available."),
    ):
        if which.any():
            yield Notice(
                code="fewer_available",
                message=f'Machine {listed(pick(machines, which))} has fewer copies "available" '
                f"than stand in the layout, in period "
                f"{listed(pick(shop.periods, fewer[which].any(axis=0)))}. {outcome}",
            )
    if spare := pick(machines, fixed & (given > installed).any(axis=1)):
        yield Notice(
            code="fixed_not_added",
            message=f'Machine {listed(spare)} has more copies "available" than stand in the '
            "layout, but is fixed, so the plan installs none of them.",
        )


def _vendor_settings(plant: plant_pb2.Plant) -> Iterator[Notice]:
    given = [
        (machine.name, field.name)
        for machine in plant.machines
        if machine.kind == plant_pb2.MACHINE_KIND_OUTSIDE
        for row in (machine, *machine.by_period)
        for field, _ in row.ListFields()
        if field.name in _NOT_FOR_VENDORS
    ]
    if given:
        names, fields = (list(dict.fromkeys(column)) for column in zip(*given, strict=True))
        yield Notice(
            code="outside_settings_unused",
            message=f"Outside work {listed(names)} has no limit on its hours and no cost but "
            f"hourly_cost, so the plan takes no account of its {joined(fields)}.",
        )


def _pins(plant: plant_pb2.Plant, shop: Shop) -> Iterator[Notice]:
    part_at, period_at = positions(shop.parts), positions(shop.periods)
    idle = [
        pin.part
        for pin in plant.pins
        if not shop.demand[part_at[pin.part], period_at.get(pin.period, slice(None))].any()
    ]
    if idle:
        yield Notice(
            code="pin_without_demand",
            message=f"A pin of part {listed(dict.fromkeys(idle))} has no effect, as the part has "
            "no demand while it holds.",
        )


def _prices(plant: plant_pb2.Plant, shop: Shop) -> Iterator[Notice]:
    priced = [m for m in plant.machines if m.HasField("price") and m.name not in shop.outside_work]
    if fixed := [m.name for m in priced if m.kind == plant_pb2.MACHINE_KIND_FIXED]:
        yield Notice(
            code="fixed_not_bought",
            message=f"Machine {listed(fixed)} has a price but is fixed, so the plan buys none. To "
            "weigh buying one, make it movable with a high relocation_cost.",
        )
    unused = {m.name for m in priced}.difference(fixed)
    for part in plant.parts:
        if not unused:
            return
        steps = (step for each in routings(part) for step in each.operations)
        unused.difference_update(
            minutes_by_machine(part), (way.machine for step in steps for way in step.alternatives)
        )
    if unused:
        yield Notice(
            code="price_unused",
            message=f"Machine {listed(sorted(unused))} has a price, but no routing names it, so "
            "the plan buys none. To weigh buying one, give it as an alternative for operations.",
        )
