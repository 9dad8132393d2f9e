"""Makes a planner's edits to the floor. Each step gives the names that it had to pass over."""

from collections.abc import Callable, Iterator
from typing import Any

from cellplan.v1 import plant_pb2
from cellplan.v1.jobs_pb2 import ReadingWarning
from cellplan.v1.scenarios_pb2 import Choices
from cellplan_services.shop.routing import routings
from cellplan_services.wording import listed

IN_NO_CELL = plant_pb2.MACHINE_KIND_SHARED, plant_pb2.MACHINE_KIND_OUTSIDE


def edit_floor(plant: plant_pb2.Plant, choices: Choices) -> Iterator[ReadingWarning]:
    """Afterwards the plant lists every machine type and every cell."""
    _list_machines(plant)
    unknown = {"machine": _edit_machines(plant, choices) + _set_layout(plant, choices)}
    unknown["part"], unknown["period"] = _set_pins(plant, choices)
    for kind, names in unknown.items():
        if names:
            yield unused(f"{kind} {listed(dict.fromkeys(names))}")
    if choices.cells:
        yield from _set_cells(plant, choices)
    named = {cell.name for cell in plant.cells}
    for name in dict.fromkeys(row.cell for row in _naming_cells(plant)):
        if name not in named:
            plant.cells.add(name=name)


def unused(what: str) -> ReadingWarning:
    message = f"The files have no {what}, so what was chosen for it is passed over."
    return ReadingWarning(code="unused_choice", message=message)


def _list_machines(plant: plant_pb2.Plant) -> None:
    if plant.machines:
        return
    names = {name for part in plant.parts for name in part.minutes}
    steps = (step for part in plant.parts for own in routings(part) for step in own.operations)
    names |= {way.machine for step in steps for way in step.alternatives}
    for name in sorted(names | {row.machine for row in plant.layout}):
        plant.machines.add(name=name)


def _edit_machines(plant: plant_pb2.Plant, choices: Choices) -> list[str]:
    machines = {machine.name: machine for machine in plant.machines}
    for edit in (edit for edit in choices.machines if edit.name in machines):
        machine: Any = machines[edit.name]
        for field, value in edit.ListFields():
            setattr(machine, field.name, value)
            for own in machine.by_period:
                if field.name in own.DESCRIPTOR.fields_by_name:
                    own.ClearField(field.name)
    return [edit.name for edit in choices.machines if edit.name not in machines]


def _set_layout(plant: plant_pb2.Plant, choices: Choices) -> list[str]:
    """A machine that has since been pooled stands there as a copy of its pool."""
    if not choices.HasField("layout"):
        return []
    types = {member: machine.name for machine in plant.machines for member in machine.members}
    types |= {machine.name: machine.name for machine in plant.machines}
    del plant.layout[:]
    for row in choices.layout.machines:
        if row.machine in types:
            plant.layout.add(machine=types[row.machine], cell=row.cell, count=row.count)
    return [row.machine for row in choices.layout.machines if row.machine not in types]


def _set_pins(plant: plant_pb2.Plant, choices: Choices) -> tuple[list[str], list[str]]:
    parts, periods = ({own.name for own in rows} for rows in (plant.parts, plant.periods))
    edited = {pin.part for pin in choices.pins}
    lost = [p.period for p in choices.pins if p.HasField("period") and p.period not in periods]
    _keep(plant.pins, lambda pin: pin.part not in edited)
    plant.pins.extend(
        pin
        for pin in choices.pins
        if pin.cell and pin.part in parts and (not pin.HasField("period") or pin.period in periods)
    )
    return sorted(edited - parts), lost


def _set_cells(plant: plant_pb2.Plant, choices: Choices) -> Iterator[ReadingWarning]:
    before = {cell.name: cell for cell in plant.cells}
    cells, is_moved = [], False
    for drawn in choices.cells:
        old, new = before.get(drawn.name, plant_pb2.Cell()), plant_pb2.Cell()
        new.CopyFrom(old)
        for name in ("x", "y", "max_space"):
            new.ClearField(name)
            if drawn.HasField(name):
                setattr(new, name, getattr(drawn, name))
        if (new.HasField("max_space"), new.max_space) != (old.HasField("max_space"), old.max_space):
            new.ClearField("max_space_by_period")
        is_moved |= new.HasField("x") and (old.HasField("x"), old.x, old.y) != (True, new.x, new.y)
        new.name = drawn.name
        cells.append(new)
    del plant.cells[:]
    plant.cells.extend(cells)
    if is_moved and plant.distances:
        del plant.distances[:]
        message = "Distances follow from where the cells were placed, and not from the files."
        yield ReadingWarning(code="overridden", message=message)
    names = {cell.name for cell in cells}
    _keep(plant.distances, lambda row: {row.from_cell, row.to_cell} <= names)
    if gone := {row.cell for row in _naming_cells(plant)} - names:
        _keep(plant.layout, lambda row: row.cell not in gone)
        _keep(plant.pins, lambda pin: pin.cell not in gone)
        message = f"There is no cell {listed(sorted(gone))}, so its machines and pins are left out."
        yield ReadingWarning(code="unused_choice", message=message)


def _naming_cells(plant: plant_pb2.Plant) -> list[plant_pb2.Installation | plant_pb2.Pin]:
    apart = {machine.name for machine in plant.machines if machine.kind in IN_NO_CELL}
    return [*(row for row in plant.layout if row.machine not in apart), *plant.pins]


def _keep(rows: Any, is_kept: Callable[[Any], bool]) -> None:
    kept = list(filter(is_kept, rows))
    del rows[:]
    rows.extend(kept)
