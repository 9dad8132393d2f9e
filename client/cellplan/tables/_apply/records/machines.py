"""Reads the machines table."""

import csv
from typing import Any

from cellplan._model.plant import Machine, MachinePeriod
from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.records.settings import settings_by_period
from cellplan.tables._apply.table import Table
from cellplan.tables._values.names import KnownNames, difference
from cellplan.tables._values.values import Value, as_text, is_nothing
from cellplan.tables._values.words import key, meanings


def read_machines(
    table: Table, calendar: Calendar | None, routed: KnownNames | None
) -> list[Machine]:
    """The machines listed. `routed` are those that the routings name."""
    names = table["machine"].names()
    kinds: dict[str | None, Any] = {}
    for n, (name, kind) in enumerate(zip(names, table["kind"].convert(_kind), strict=True)):
        if name and kind and kinds.setdefault(name, kind) != kind:
            table["kind"].fault(n, f"{quoted(name)} is {kinds[name]} above; it has one kind")
    members = {
        name: tuple(next(csv.reader([text], delimiter=";")))
        for name, text in zip(names, table["members"].names(required=False), strict=True)
        if text
    }
    machines = {
        name: Machine(
            name,
            kind=kinds.get(name),
            members=members.get(name, ()),
            by_period=tuple(MachinePeriod(p, **given) for p, given in own.items() if p),
            **own[None],
        )
        for name, own in settings_by_period(table, names, periods_in(table, calendar)).items()
    }
    if routed:
        _refuse_lookalikes(table, machines, routed)
    return list(machines.values())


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
