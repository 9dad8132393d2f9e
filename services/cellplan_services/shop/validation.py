"""Checks each field of a plant. Whether its constraints fit together is for stage two."""

from collections.abc import Mapping
from typing import Any

from cellplan._model.columns import SETTINGS, Setting
from cellplan.v1 import plant_pb2
from cellplan_services import limits
from cellplan_services.faults import Faults
from cellplan_services.shop.geometry import check_geometry
from cellplan_services.shop.routing import Routing, operation_names, routings
from cellplan_services.wording import quoted


def check_plant(plant: plant_pb2.Plant, faults: Faults) -> None:
    with Faults() as too_large:  # Refused at once, before any time goes into the rest.
        _check_sizes(plant, too_large)
    if not plant.parts:
        faults.add("plant.parts", "at least one part is required")
    parts = faults.unique("plant.parts", (part.name for part in plant.parts))
    periods = faults.unique("plant.periods", (period.name for period in plant.periods))
    machines = faults.unique("plant.machines", (machine.name for machine in plant.machines))
    if not plant.machines:
        machines = machine_names(plant)
        faults.size("plant.parts", "machine types", len(machines), limits.MACHINES)
        for name in sorted({name for part in plant.parts for name in part.minutes}):
            faults.name(f"plant.parts[].minutes[{quoted(name)}]", name)
    _check_parts(plant, machines, periods, faults)
    _check_periods(plant, faults)
    _check_machines(plant, periods, faults)
    _check_cells(plant, machines, periods, faults)
    _check_pins(plant, parts, periods, faults)
    check_geometry(plant, faults)


def machine_names(plant: plant_pb2.Plant) -> set[str]:
    if plant.machines:
        return {machine.name for machine in plant.machines}
    steps = (step for part in plant.parts for each in routings(part) for step in each.operations)
    timed = {name for part in plant.parts for name in part.minutes}
    return timed | {way.machine for step in steps for way in step.alternatives}


def without_a_cell(plant: plant_pb2.Plant) -> set[str]:
    """The shared machine types, and outside work."""
    kinds = plant_pb2.MACHINE_KIND_SHARED, plant_pb2.MACHINE_KIND_OUTSIDE
    return {machine.name for machine in plant.machines if machine.kind in kinds}


def check_cell_count(field: str, cells: int, shape: tuple[int, int, int], faults: Faults) -> None:
    """Check the limits that the number of cells enters. `shape` is parts, machines, periods."""
    parts, machines, periods = shape
    faults.size(field, "cells", cells, limits.CELLS)
    faults.size(field, "parts x cells", parts * cells, limits.PARTS_BY_CELLS)
    faults.size(
        field,
        "machine types x cells x periods",
        machines * cells * periods,
        limits.MACHINES_BY_CELLS_BY_PERIODS,
    )


def _check_sizes(plant: plant_pb2.Plant, faults: Faults) -> None:
    parts, periods = sum(len(part.variants) or 1 for part in plant.parts), len(plant.periods)
    what = "parts" if parts == len(plant.parts) else "parts and variants"
    faults.size("plant.parts", what, parts, limits.PARTS)
    faults.size("plant.periods", "periods", periods, limits.PERIODS)
    faults.size("plant.machines", "machine types", len(plant.machines), limits.MACHINES)
    faults.size("plant.cells", "cells", len(plant.cells), limits.CELLS)
    faults.size("plant.layout", "rows", len(plant.layout), limits.MACHINES * limits.CELLS)
    faults.size("plant.pins", "pins", len(plant.pins), limits.PARTS_BY_PERIODS)
    faults.size("plant", f"{what} x periods", parts * periods, limits.PARTS_BY_PERIODS)
    faults.stop_if_any()
    faults.size("plant.distances", "distances", len(plant.distances), limits.CELLS**2)
    faults.size("plant.parts", "routing steps", sum(map(_steps, plant.parts)), limits.OPERATIONS)
    members = sum(len(machine.members) for machine in plant.machines)
    faults.size("plant.machines", "members", members, limits.COPIES)


def _steps(part: plant_pb2.Part) -> int:
    steps = [*part.operations, *(step for each in part.variants for step in each.operations)]
    return max(len(part.minutes), sum(len(step.alternatives) or 1 for step in steps))


def _check_parts(
    plant: plant_pb2.Plant, machines: set[str], periods: set[str], faults: Faults
) -> None:
    for n, part in enumerate(plant.parts):
        field = f"plant.parts[{n}]"
        routed = _check_map(
            f"{field}.minutes", part.name, part.minutes, "machine", machines, faults
        )
        wanted = _check_map(f"{field}.demand", part.name, part.demand, "period", periods, faults)
        if wanted and not (routed or part.operations or part.variants):
            faults.add(f"{field}.minutes", f"part {quoted(part.name)} has demand but no routing")
        _check_routing(field, part.name, part, machines, faults)
        _check_settings(field, "parts", part, part.name, faults)
        if part.variants:
            _check_variants(field, part, machines, periods, faults)


def _check_variants(
    field: str, part: plant_pb2.Part, machines: set[str], periods: set[str], faults: Faults
) -> None:
    whose = f"part {quoted(part.name)}"
    if part.operations:
        faults.add(
            f"{field}.operations",
            f"{whose} has variants, so it can have no operations of its own; make them a variant",
        )
    faults.unique(f"{field}.variants", (variant.name for variant in part.variants))
    for n, variant in enumerate(part.variants):
        here = f"{field}.variants[{n}]"
        if not variant.operations:
            faults.add(f"{here}.operations", f"variant {quoted(variant.name)} of {whose} has none")
        _check_map(f"{here}.demand", part.name, variant.demand, "period", periods, faults)
        _check_routing(here, part.name, variant, machines, faults)
        _check_settings(here, "parts", variant, part.name, faults)


def _check_routing(
    field: str, part: str, routing: Routing, machines: set[str], faults: Faults
) -> None:
    names = operation_names(routing)
    faults.unique(f"{field}.operations", names)
    for n, operation in enumerate(routing.operations):
        here = f"{field}.operations[{n}].alternatives"
        if not operation.alternatives:
            faults.add(here, f"operation {quoted(names[n])} of part {quoted(part)} has no machine")
        faults.unique(here, (way.machine for way in operation.alternatives), "machine")
        for m, way in enumerate(operation.alternatives):
            faults.known(f"{here}[{m}].machine", "machine", way.machine, machines)
            faults.required(f"{here}[{m}]", way, "minutes", of=part)
            faults.optional(f"{here}[{m}]", way, "setup_minutes", of=part)
            if way.HasField("minor_setup_minutes"):
                most = way.setup_minutes if way.setup_minutes > 0 else 0
                faults.optional(f"{here}[{m}]", way, "minor_setup_minutes", 0, most, of=part)
            if way.HasField("setup_family"):
                faults.name(f"{here}[{m}].setup_family", way.setup_family)


def _check_map(
    field: str, owner: str, entries: Mapping[str, float], kind: str, keys: set[str], faults: Faults
) -> bool:
    """Check a map of numbers by name, and say whether any is not 0."""
    entries = dict(entries)
    suspects = [k for k, v in entries.items() if k not in keys or not 0 <= v <= limits.NUMBER]
    for key in sorted(suspects):
        faults.known(f"{field}[{quoted(key)}]", kind, key, keys)
        faults.number(f"{field}[{quoted(key)}]", entries[key], of=owner)
    return any(entries.values())


def _check_periods(plant: plant_pb2.Plant, faults: Faults) -> None:
    for n, period in enumerate(plant.periods):
        field = f"plant.periods[{n}]"
        # A shutdown has no hours, and so can have no demand.
        if period.hours == 0 and any(_has_demand(part, period.name) for part in plant.parts):
            faults.optional(field, period, "hours", above_zero=True, of=period.name)
        _check_settings(field, "periods", period, period.name, faults)


def _has_demand(part: plant_pb2.Part, period: str) -> bool:
    return any(each.demand.get(period) for each in ((part,) if part.demand else routings(part)))


def _check_machines(plant: plant_pb2.Plant, periods: set[str], faults: Faults) -> None:
    installed = {row.machine for row in plant.layout if row.count > 0}
    for n, machine in enumerate(plant.machines):
        field = f"plant.machines[{n}]"
        faults.choice(field, machine, "kind")
        if machine.kind == plant_pb2.MACHINE_KIND_FIXED and machine.name not in installed:
            faults.add(
                f"{field}.kind", f"{quoted(machine.name)} is fixed, but the layout has it nowhere"
            )
        _check_settings(field, "machines", machine, machine.name, faults)
        faults.unique(f"{field}.members", machine.members, key="")
        faults.unique(f"{field}.by_period", (row.period for row in machine.by_period), "period")
        for k, row in enumerate(machine.by_period):
            faults.known(f"{field}.by_period[{k}].period", "period", row.period, periods)
            _check_settings(f"{field}.by_period[{k}]", "machines", row, machine.name, faults)


def _check_settings(field: str, table: str, message: Any, owner: str, faults: Faults) -> None:
    """Hold the figures to their declared ranges. A variant or a period has only some of them."""
    for setting in SETTINGS[table]:
        if hasattr(message, setting.name) and message.HasField(setting.name):
            value = getattr(message, setting.name)
            _check_range(f"{field}.{setting.name}", setting, value, owner, faults)


def _check_range(field: str, setting: Setting, value: float, owner: str, faults: Faults) -> None:
    least = -limits.NUMBER if setting.is_signed else 0
    most = limits.NUMBER if setting.most is None else setting.most
    faults.number(field, value, least, most, above_zero=setting.above_zero, of=owner)


def _check_cells(
    plant: plant_pb2.Plant, machines: set[str], periods: set[str], faults: Faults
) -> None:
    faults.unique("plant.cells", (cell.name for cell in plant.cells))
    for n, cell in enumerate(plant.cells):
        field = f"plant.cells[{n}]"
        _check_settings(field, "cells", cell, cell.name, faults)
        for setting in (own for own in SETTINGS["cells"] if own.varies):
            for period, value in sorted(getattr(cell, setting.by_period).items()):
                here = f"{field}.{setting.by_period}[{quoted(period)}]"
                faults.known(here, "period", period, periods)
                _check_range(here, setting, value, cell.name, faults)
    unplaced = without_a_cell(plant)
    for n, row in enumerate(plant.layout):
        field = f"plant.layout[{n}]"
        faults.known(f"{field}.machine", "machine", row.machine, machines)
        faults.required(field, row, "count", 0, limits.COPIES, of=row.machine)
        if row.machine not in unplaced:
            faults.name(f"{field}.cell", row.cell)


def _check_pins(plant: plant_pb2.Plant, parts: set[str], periods: set[str], faults: Faults) -> None:
    for n, pin in enumerate(plant.pins):
        faults.known(f"plant.pins[{n}].part", "part", pin.part, parts)
        faults.name(f"plant.pins[{n}].cell", pin.cell)
        if pin.HasField("period"):
            faults.known(f"plant.pins[{n}].period", "period", pin.period, periods)
