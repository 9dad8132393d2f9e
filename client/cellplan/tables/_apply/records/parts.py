"""Reads the parts table: how each part is carried, and what it costs."""

import dataclasses

from cellplan._model.columns import SETTINGS, setting_names
from cellplan._wording import quoted
from cellplan.tables._apply.records.settings import Given, settings_by_row
from cellplan.tables._apply.table import Table
from cellplan.tables._schemas import PART_SETTINGS
from cellplan.tables._values.names import KnownNames

# By part and variant, which is None for the part as a whole.
PartSettings = dict[tuple[str, str | None], Given]


def read_parts(table: Table, routed: KnownNames | None) -> PartSettings:
    """The settings that are given, by their names in `Part`."""
    is_for_planning = any(role in table for role in PART_SETTINGS)
    names = table["part"].names(
        routed if is_for_planning and not table.options.skip_unrouted else None
    )
    # Systems write a lot size of 0 for none.
    declared = [
        dataclasses.replace(own, above_zero=False) if own.name == "lot_size" else own
        for own in SETTINGS["parts"]
    ]
    of_parts = setting_names("parts", varies=False)
    variants = table["variant"].names(required=False)
    rows = zip(names, variants, settings_by_row(table, declared), strict=True)
    parts: PartSettings = {}
    for n, (name, variant, settings) in enumerate(rows):
        if not settings.get("lot_size"):
            settings.pop("lot_size", None)
        if variant and (whole := [role for role in of_parts if role in settings]):
            table[whole[0]].fault(n, "is for a whole part; give it beside no variant")
        elif name and parts.setdefault((name, variant), settings) != settings and is_for_planning:
            table["part"].fault(n, f"{quoted(name)} is listed twice, with other values")
    return parts
