"""Reads the parts table: how each part is carried, and what it costs to buy."""

from typing import Any

from cellplan._wording import quoted
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._schemas import PART_SETTINGS
from cellplan.tables._values.names import KnownNames

# By part and variant, which is None for the part as a whole.
PartSettings = dict[tuple[str, str | None], dict[str, Any]]


def read_parts(table: Table, routed: KnownNames | None) -> PartSettings:
    """The settings that are given, by their names in `Part`."""
    is_for_planning = any(role in table for role in PART_SETTINGS)
    names = table["part"].names(
        routed if is_for_planning and not table.options.skip_unrouted else None
    )
    rows = zip(
        names,
        table["variant"].names(required=False),
        numbers(table, "pieces_per_trip", above_zero=True),
        numbers(table, "subcontract_cost"),
        numbers(table, "lot_size"),
        strict=True,
    )
    parts: PartSettings = {}
    for n, (name, variant, load, cost, lot) in enumerate(rows):
        given = {"pieces_per_trip": load, "subcontract_cost": cost, "lot_size": lot or None}
        settings = {setting: value for setting, value in given.items() if value is not None}
        if variant and cost is not None:
            table["subcontract_cost"].fault(n, "is for a whole part; give it beside no variant")
        elif name and parts.setdefault((name, variant), settings) != settings and is_for_planning:
            table["part"].fault(n, f"{quoted(name)} is listed twice, with other values")
    return parts
