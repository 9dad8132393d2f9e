"""Reads a scenario's files as its choices say. `read_tables` runs in a process of its own."""

import dataclasses
from collections.abc import Mapping, Sequence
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
Chosen = Mapping[tuple[str, str], str]  # the role, by table and header


@dataclass
class Outcome:
    reading: Reading | None = None
    faults: Sequence[Fault] = ()
    previews: Sequence[Preview] = ()
    absent: list[str] = field(default_factory=list)
    """What the choices name, and the files lack."""
    unheeded: list[str] = field(default_factory=list)
    """A sentence for each role that the reader had no use for."""


def read_tables(
    files: Mapping[str, bytes], options: ReadOptions, roles: Sequence[Role], needs_order: bool
) -> Outcome:
    outcome, chosen = Outcome(), dict[tuple[str, str], str]()
    for (
        table,
        header,
        role,
    ) in roles:  # A later one takes the column, and the role, from an earlier.
        chosen = {
            at: own for at, own in chosen.items() if not role or (at[0], own) != (table, role)
        }
        chosen[table, header] = role
    try:
        sources = sources_in(files, options.encoding)
        options = _without_absent_tables(options, sources, outcome.absent)
        outcome.previews = list(previews(sources, options))
        if roles:
            options = _with_roles(options, chosen, outcome.previews, outcome.absent)
            outcome.previews = list(previews(sources, options))
        outcome.reading = inspect_sources(sources, options, needs_order=needs_order)
    except InvalidInputError as error:
        outcome.faults = error.faults
        outcome.previews = [_as_chosen(own, chosen) for own in outcome.previews]
    outcome.unheeded += (
        f"{own.source}, column {quoted(column.header)} was to be {role or 'left out'}, which does "
        "not fit the rest of the table. That choice is passed over."
        for own in outcome.previews
        for column in own.columns
        if (role := chosen.get((own.table, column.header), column.role)) != column.role
    )
    return outcome


def _as_chosen(preview: Preview, chosen: Chosen) -> Preview:
    """While the tables cannot be read, the planner's word counts for more than a guess."""
    holders = {role: header for (table, header), role in chosen.items() if table == preview.table}
    columns = []
    for column in preview.columns:
        role = chosen.get((preview.table, column.header), column.role)
        role = role if holders.get(role, column.header) == column.header else ""
        changed = dataclasses.replace(column, role=role, used=bool(role))
        columns.append(column if role == column.role else changed)
    return dataclasses.replace(preview, columns=columns)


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
    options: ReadOptions, chosen: Chosen, shown: Sequence[Preview], absent: list[str]
) -> ReadOptions:
    had = {(own.table, column.header): column.role for own in shown for column in own.columns}
    columns, ignored = dict(options.columns), list(options.ignore_columns)
    for (table, header), role in chosen.items():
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
