"""Reads the machines table."""

import csv
import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from cellplan._model.plant import Machine, MachinePeriod
from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.columns.numbers import Numbers, numbers, whole_numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._schemas import MACHINE_SETTINGS, MACHINE_TRAITS
from cellplan.tables._values.names import KnownNames, difference
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.values import Value, as_text, is_nothing
from cellplan.tables._values.words import key, meanings

# An availability from here up, with no sign, can only be a percentage.
_SURELY_PERCENT = 10
_MOST = {"max_overtime": 5, "variability": 10, "attendance": 100}


def read_machines(
    table: Table, calendar: Calendar | None, routed: KnownNames | None
) -> list[Machine]:
    """The machines listed. `routed` are those that the routings name."""
    machines: dict[str, Machine] = {}
    seen: dict[tuple[str, str | None], dict[str, Any]] = {}
    for n, name, period, kind, settings in _rows(table, calendar):
        if (name, period) in seen:
            if seen[name, period] != settings:
                when = f" for {period}" if period else ""
                table["machine"].fault(
                    n, f"{quoted(name)} is listed twice{when}, with other values"
                )
            continue
        seen[name, period] = settings
        machine = machines.get(name, Machine(name))
        if kind and machine.kind not in (None, kind):
            table["kind"].fault(n, f"{quoted(name)} is {machine.kind} above; it has one kind")
        if period:
            settings = {"by_period": (*machine.by_period, MachinePeriod(period, **settings))}
        machines[name] = dataclasses.replace(machine, kind=kind or machine.kind, **settings)
    if routed:
        _refuse_lookalikes(table, machines, routed)
    costs = _costs(table)
    return [dataclasses.replace(machine, **costs[name]) for name, machine in machines.items()]


def _costs(table: Table) -> dict[str | None, dict[str, Any]]:
    """What holds in all periods, by machine. Any of a machine's rows may give it."""
    costs: dict[str | None, dict[str, Any]] = defaultdict(dict)
    names = table["machine"].names()
    for role in MACHINE_TRAITS:
        figures = _shares(table, role) if role in _MOST else numbers(table, role)
        for n, (name, figure) in enumerate(zip(names, figures, strict=True)):
            if name and figure is not None and costs[name].setdefault(role, figure) != figure:
                table[role].fault(n, f"{quoted(name)} has another above; it has one in all periods")
    for name, members in zip(names, table["members"].names(required=False), strict=True):
        if members:
            costs[name]["members"] = tuple(next(csv.reader([members], delimiter=";")))
    return costs


def _shares(table: Table, role: str) -> list[float | None]:
    column = table[role]
    reader = Numbers(table, role)
    says_percent = column.heading in table.recipe.percent

    def read(value: Value) -> float | None:
        if is_nothing(value):
            return None
        share, sign = reader.with_unit(value)
        if sign or (says_percent and share > 1):
            return without_noise(share / 100)
        if share > _MOST[role]:
            raise BadValueError(f"{quoted(as_text(value))} must be a share; write 0.15 or 15%")
        return share

    return column.convert(read)


def _rows(
    table: Table, calendar: Calendar | None
) -> Iterator[tuple[int, str, str | None, Any, dict[str, Any]]]:
    rows = zip(
        table["machine"].names(),
        periods_in(table, calendar),
        table["kind"].convert(_kind),
        numbers(table, "relocation_cost"),
        _availabilities(table),
        whole_numbers(table, "available"),
        numbers(table, "space"),
        strict=True,
    )
    for n, (name, period, kind, *settings) in enumerate(rows):
        if name:
            yield n, name, period, kind, dict(zip(MACHINE_SETTINGS, settings, strict=True))


def periods_in(table: Table, calendar: Calendar | None) -> list[str | None]:
    """The period of each row, or None for a row that holds in all of them."""
    column = table["period"]
    return (
        calendar.find(table, column, required=False) if calendar else column.names(required=False)
    )


def _kind(value: Value) -> str | None:
    if is_nothing(value):
        return None
    if kind := meanings("kinds").get(key(as_text(value))):
        return kind
    raise BadValueError(f"{quoted(as_text(value))} is not movable, outside, fixed or shared")


def _availabilities(table: Table) -> list[float | None]:
    column = table["availability"]
    reader = Numbers(table, "availability")
    figures = column.convert(lambda value: None if is_nothing(value) else reader.with_unit(value))
    bare = [figure[0] for figure in figures if figure and not figure[1]]
    # A workbook holds 80 % as 0.8, whatever its header says.
    says_percent = column.heading in table.recipe.percent and max(bare, default=0) > 1
    are_percent = bool(bare) and (says_percent or min(bare) >= _SURELY_PERCENT)
    if are_percent:
        table.note("availability is in percent")
    shares = [
        figure and (without_noise(figure[0] / 100) if figure[1] or are_percent else figure[0])
        for figure in figures
    ]
    if rows := [n for n, share in enumerate(shares) if share is not None and not 0 < share <= 1]:
        value = quoted(as_text(column.values[rows[0]]))
        column.fault_in_rows(rows, f"{value} must be above 0 and at most 1; write 0.8 or 80%")
    return shares


def _refuse_lookalikes(table: Table, machines: dict[str, Machine], routed: KnownNames) -> None:
    """A listed machine that is a routed one misspelt would leave that without its settings."""
    unlisted = KnownNames([name for name in routed.names if name not in machines], routed.origin)
    column = table["machine"]

    def check(value: Value) -> None:
        name = column.name(value)
        if lookalike := unlisted.lookalike(name):
            cause = difference(name, lookalike)
            raise BadValueError(f"{quoted(name)} is {quoted(lookalike)} in the routings: {cause}")

    column.convert(check)
