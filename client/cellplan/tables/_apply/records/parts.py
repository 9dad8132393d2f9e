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
    figures = {
        role: numbers(table, role, above_zero=role == "pieces_per_trip")
        for role in (*PART_SETTINGS, "lot_size")
    }
    parts: PartSettings = {}
    for n, (name, variant) in enumerate(
        zip(names, table["variant"].names(required=False), strict=True)
    ):
        given = {role: own[n] for role, own in figures.items()}
        given["lot_size"] = given["lot_size"] or None
        settings = {setting: value for setting, value in given.items() if value is not None}
        if variant and (whole := [role for role in PART_SETTINGS[1:] if role in settings]):
            table[whole[0]].fault(n, "is for a whole part; give it beside no variant")
        elif name and parts.setdefault((name, variant), settings) != settings and is_for_planning:
            table["part"].fault(n, f"{quoted(name)} is listed twice, with other values")
    return parts
