"""Reads the parts table: how each part is carried, and what it costs to buy."""

from typing import Any

from cellplan._wording import quoted
from cellplan.tables._columns.numbers import numbers
from cellplan.tables._schemas import PART_SETTINGS
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._tables.table import Table

PartSettings = dict[str, dict[str, Any]]


def read_parts(table: Table, routed: KnownNames | None) -> PartSettings:
    """The settings of each part, by their names in `Part`."""
    is_for_planning = any(role in table for role in PART_SETTINGS)
    names = table["part"].names(
        routed if is_for_planning and not table.options.skip_unrouted else None
    )
    loads = numbers(table, "pieces_per_trip", above_zero=True)
    rows = zip(names, loads, numbers(table, "subcontract_cost"), strict=True)
    parts: PartSettings = {}
    for n, (name, load, cost) in enumerate(rows):
        settings = {"pieces_per_trip": load, "subcontract_cost": cost}
        if name and parts.setdefault(name, settings) != settings:
            table["part"].fault(n, f"{quoted(name)} is listed twice, with other values")
    return parts


def read_lot_sizes(table: Table) -> dict[str, float]:
    rows = zip(table["part"].names(), numbers(table, "lot_size"), strict=True)
    return {name: size for name, size in rows if name and size}
