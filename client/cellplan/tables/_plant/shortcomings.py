"""Says what a plant lacks for a plan, or what a service finds wrong, in terms of its tables."""

import re
from collections.abc import Iterator
from typing import Any

from cellplan._errors import Fault, InvalidInputError
from cellplan._model.plant import Plant
from cellplan._wording import quoted, some
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import PART_SETTINGS

_PLANT_FIELD = re.compile(r"plant\.(\w+)(?:\[(\d*)\])?(?:\.by_period\[(\d+)\])?(?:\.(\w+))?(.*)")
_OPERATION = re.compile(r"\[(\d+)\](?:\.alternatives\[(\d+)\])?")
_PARTS_TABLES = {"minutes": "routings", "operations": "routings", "demand": "demand"}


def in_terms_of_tables(error: InvalidInputError, plant: Plant) -> InvalidInputError:
    """A service's error, with the table, name and column in place of each path in the request."""
    return type(error)(Fault(_place(f.field, plant), f.description) for f in error.faults)


def _place(field: str, plant: Plant) -> str:
    if not (found := _PLANT_FIELD.fullmatch(field)):
        return field
    table, index, by_period, column, entry = found.groups()
    rows, steps = getattr(plant, table, ()), []
    row: Any = rows[int(index)] if index and int(index) < len(rows) else None
    if row and table == "distances":
        steps.append(f"from {quoted(row.from_cell)} to {quoted(row.to_cell)}")
    elif row:
        role = {"layout": "machine", "pins": "part"}.get(table)
        steps.append(f"{role or table[:-1]} {quoted(getattr(row, role or 'name'))}")
        if by_period:
            steps.append(f"period {quoted(row.by_period[int(by_period)].period)}")
        if column == "operations" and (step := _OPERATION.match(entry)):
            operation = row.operations[int(step[1])]
            steps.append(f"operation {quoted(operation.name)}")
            if step[2]:
                steps.append(f"machine {quoted(operation.alternatives[int(step[2])].machine)}")
    if entry.startswith('["'):
        steps.append(f"{'machine' if column == 'minutes' else 'period'} {entry[1:-1]}")
    if table == "parts" and column not in PART_SETTINGS:
        return ", ".join([_PARTS_TABLES.get(column, "routings and demand"), *steps])
    if column and column != "name":
        flag = f" (or --{column.replace('_', '-')})"
        has_flag = table == "periods" and hasattr(ReadOptions, column)
        steps.append(f"column {column.removesuffix('_by_period')}{flag * has_flag}")
    return ", ".join([table, *steps])


def lacking(plant: Plant) -> Iterator[str]:
    """What a plan cannot do without. None of it is ever made up."""
    if not plant.periods:
        yield "has no periods and no demand, so there is nothing to plan"
    for name in ("hours", "transfer_cost"):
        if periods := [period.name for period in plant.periods if getattr(period, name) is None]:
            yield (
                f"no {name} for period {some(periods)}; give --{name.replace('_', '-')}, or a "
                f"column {name} in the periods table"
            )
    bare = {period.name for period in plant.periods if period.relocation_cost is None}
    unpriced = [
        machine.name
        for machine in plant.machines
        if machine.kind in (None, "movable")
        and machine.relocation_cost is None
        and bare - {own.period for own in machine.by_period if own.relocation_cost is not None}
    ]
    if unpriced or (bare and not plant.machines):
        machines = f"machine {some(unpriced)}" if unpriced else "the machines"
        yield (
            f"no relocation_cost for {machines}; "
            "give --relocation-cost, or a column relocation_cost in the machines or periods table"
        )
