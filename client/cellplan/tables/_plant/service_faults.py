"""Says what a service finds wrong with a plant in terms of its tables."""

import re
from typing import Any

from cellplan._errors import Fault, InvalidInputError
from cellplan._model.columns import setting_names
from cellplan._model.plant import Plant
from cellplan._wording import quoted
from cellplan.tables._options import ReadOptions

_PLANT_FIELD = re.compile(r"plant\.(\w+)(?:\[(\d*)\])?(?:\.by_period\[(\d+)\])?(?:\.(\w+))?(.*)")
_OPERATION = re.compile(r"\[(\d+)\](?:\.alternatives\[(\d+)\])?")
_VARIANT = re.compile(r"\[(\d+)\](?:\.(\w+))?(.*)")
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
        if column == "variants" and (variant := _VARIANT.fullmatch(entry)):
            row, column, entry = row.variants[int(variant[1])], variant[2], variant[3]
            steps.append(f"variant {quoted(row.name)}")
        if column == "operations" and (step := _OPERATION.match(entry)):
            operation = row.operations[int(step[1])]
            steps.append(f"operation {quoted(operation.name)}")
            if step[2]:
                steps.append(f"machine {quoted(operation.alternatives[int(step[2])].machine)}")
    if entry.startswith('["'):
        steps.append(f"{'machine' if column == 'minutes' else 'period'} {entry[1:-1]}")
    if table == "parts" and column not in setting_names(table):
        return ", ".join([_PARTS_TABLES.get(column, "routings and demand"), *steps])
    if column and column != "name":
        flag = f" (or --{column.replace('_', '-')})"
        has_flag = table == "periods" and hasattr(ReadOptions, column)
        steps.append(f"column {column.removesuffix('_by_period')}{flag * has_flag}")
    return ", ".join([table, *steps])
