"""Reads the columns that `_model/columns.toml` declares, and holds each to its range."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from cellplan._model.columns import SETTINGS, Setting
from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.columns.numbers import Numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.values import Value, as_text, is_nothing

# A share beyond this, with no sign, can only be a percentage.
SURELY_PERCENT = 10

# The figures that are there, by the names of their fields.
Given = dict[str, Any]


def settings_by_row(table: Table, settings: Iterable[Setting] | None = None) -> list[Given]:
    """Of the table's own settings, unless others are given."""
    rows: list[Given] = [{} for _ in range(len(table))]
    for setting in (own for own in settings or SETTINGS[table.schema.name] if own.name in table):
        for given, figure in zip(rows, _figures(table, setting), strict=True):
            if figure is not None:
                given[setting.name] = figure
    return rows


def settings_by_period(
    table: Table, names: Sequence[str | None], periods: Sequence[str | None]
) -> dict[str, dict[str | None, Given]]:
    """By name and period, which is None for all. Any row may give a figure that does not vary."""
    varying = {own.name for own in SETTINGS[table.schema.name] if own.varies}
    found: dict[str, dict[str | None, Given]] = {}
    lasting: dict[str, Given] = {}
    rows = zip(names, periods, settings_by_row(table), strict=True)
    for n, (name, period, given) in enumerate(rows):
        if not name:
            continue
        own = {role: figure for role, figure in given.items() if role in varying}
        if found.setdefault(name, {}).setdefault(period, own) != own:
            when = f" for {period}" if period else ""
            cause = f"{quoted(name)} is listed twice{when}, with other values"
            table[table.schema.keys[0]].fault(n, cause)
        for role in (role for role in given if role not in varying):
            if lasting.setdefault(name, {}).setdefault(role, given[role]) != given[role]:
                table[role].fault(n, f"{quoted(name)} has another above; it has one in all periods")
    return {
        name: own | {None: own.get(None, {}) | lasting.get(name, {})} for name, own in found.items()
    }


def _figures(table: Table, setting: Setting) -> list[float | None]:
    column, reader = table[setting.name], Numbers(table, setting.name)
    is_share, most = setting.unit == "share", setting.most
    says_percent = column.heading in table.recipe.percent
    # A share of a whole is never above 1, so its figures can show that all are percentages.
    are_percent = is_share and most == 1 and _are_percent(table, setting.name, reader)

    def read(value: Value) -> float | None:
        if is_nothing(value):
            return None
        figure, sign = reader.with_unit(value)
        text = quoted(as_text(value))
        if is_share and (sign or are_percent or (says_percent and figure > 1)):
            figure = without_noise(figure / 100)
        elif is_share and most != 1 and figure > min(most or SURELY_PERCENT, SURELY_PERCENT):
            raise BadValueError(f"{text} must be a share; write 0.15 or 15%")
        if most is not None and (figure > most or (setting.above_zero and not figure)):
            lower, advice = "above 0 and " * setting.above_zero, "; write 0.8 or 80%" * is_share
            raise BadValueError(f"{text} must be {lower}at most {most:,g}{advice}")
        if setting.above_zero and not figure:
            raise BadValueError("must be above 0")
        return int(figure) if setting.unit == "copies" else figure

    return column.convert(read)


def _are_percent(table: Table, role: str, reader: Numbers) -> bool:
    column, bare = table[role], []
    for value in column.distinct:
        with suppress(BadValueError):  # It is reported when the column is read.
            figure, sign = reader.with_unit(value)
            bare += [] if sign else [figure]
    # A workbook holds 80 % as 0.8, whatever its header says.
    says_percent = column.heading in table.recipe.percent and max(bare, default=0) > 1
    if are_percent := says_percent or min(bare, default=0) >= SURELY_PERCENT:
        table.note(f"{role} is in percent")
    return are_percent
