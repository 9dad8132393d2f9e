"""Reads a scenario's files as its choices say. `read_tables` runs in a process of its own."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan import Fault, InvalidInputError
from cellplan.tables import Reading, ReadOptions
from cellplan.tables._grids.sources import Sources, sources_in
from cellplan.tables._plant.previews import Preview, previews
from cellplan.tables._plant.reading import inspect_sources
from cellplan.tables._values.words import key
from cellplan_services.wording import quoted

# A table, a header and a role, as in ColumnChoice.
Role = tuple[str, str, str]


@dataclass
class Outcome:
    reading: Reading | None = None
    faults: Sequence[Fault] = ()
    previews: Sequence[Preview] = ()
    absent: list[str] = field(default_factory=list)
    """What the choices name, and the files lack."""


def read_tables(
    files: Mapping[str, bytes], options: ReadOptions, roles: Sequence[Role], needs_order: bool
) -> Outcome:
    outcome = Outcome()
    try:
        sources = sources_in(files, options.encoding)
        options = _without_absent_tables(options, sources, outcome.absent)
        outcome.previews = list(previews(sources, options))
        if roles:
            options = _with_roles(options, roles, outcome.previews, outcome.absent)
            outcome.previews = list(previews(sources, options))
        outcome.reading = inspect_sources(sources, options, needs_order=needs_order)
    except InvalidInputError as error:
        outcome.faults = error.faults
    return outcome


def _without_absent_tables(
    options: ReadOptions, sources: Sources, absent: list[str]
) -> ReadOptions:
    """An answer that names last month's file must not keep this month's from being read."""

    def is_there(name: str) -> bool:
        return any(own.is_called(name) for whole in sources.all for own in (whole, *whole.tables))

    tables = {table: name for table, name in options.tables.items() if not name or is_there(name)}
    absent += (f"table {quoted(n)}" for table, n in options.tables.items() if table not in tables)
    return dataclasses.replace(options, tables=tables)


def _with_roles(
    options: ReadOptions, roles: Iterable[Role], shown: Sequence[Preview], absent: list[str]
) -> ReadOptions:
    had = {(own.table, column.header): column.role for own in shown for column in own.columns}
    columns, ignored = dict(options.columns), list(options.ignore_columns)
    latest: dict[tuple[str, str], str] = {}
    for table, header, role in roles:
        latest.pop((table, header), None)
        latest[table, header] = role
    for (table, header), role in latest.items():
        if (old := had.get((table, header))) is None:
            absent.append(f"column {quoted(header)} in a {table} table")
            continue
        own = f"{table}."
        columns = {
            name: h for name, h in columns.items() if h != header or not name.startswith(own)
        }
        is_elsewhere = any(t not in ("", table) and key(h) == key(header) for t, h in had)
        if old not in ("", role) and (table in options.recipe or (is_elsewhere and not role)):
            columns.setdefault(own + old, "")
        if role:
            columns[own + role] = header
            ignored = [other for other in ignored if key(other) != key(header)]
        elif not is_elsewhere:  # This setting holds for every table.
            ignored.append(header)
    return dataclasses.replace(options, columns=columns, ignore_columns=ignored)
