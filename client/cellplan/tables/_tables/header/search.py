"""Finds a table's header among titles and notes, and gives each role its column."""

import itertools

from cellplan._errors import InvalidInputError, invalid
from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import ROWS_ABOVE_HEADER
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import WORKLIST, Schema
from cellplan.tables._spelling.values import is_blank
from cellplan.tables._tables.header.questions import faults_of
from cellplan.tables._tables.header.roles_by_heading import (
    CHOSEN,
    assigned,
    matches,
    matters,
    orders_are_parts,
)
from cellplan.tables._tables.header.roles_by_values import narrowed_by_values
from cellplan.tables._tables.header.row import (
    Header,
    as_wide,
    row_below,
    with_second_row,
)
from cellplan.tables._tables.header.sample import SAMPLE_ROWS, Sample


def find_header(grid: Grid, schema: Schema, options: ReadOptions) -> Header:
    """The header, with a column for each role that is required."""
    header = likeliest_header(grid, schema, options)
    if header is None:
        raise invalid(grid.place, f"is empty; it needs the columns {', '.join(schema.required)}")
    if schema.missing(header.columns) and schema.may_be_wide:
        header = as_wide(header, row_below(header, grid), schema)
    if faults := list(faults_of(header, grid, schema, options)):
        raise InvalidInputError(faults)
    return with_second_row(header, grid, schema)


def likeliest_header(grid: Grid, schema: Schema, options: ReadOptions) -> Header | None:
    """The row that is most like the header, whatever it lacks. None if the grid is empty."""
    filled = ((n, row) for n, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    rows = []
    for n, row in itertools.islice(filled, ROWS_ABOVE_HEADER + 1):
        is_candidate = any(
            matches(row, role, schema, options)
            for role in (*schema.required, "order")
            if role in schema.roles
        )
        roles = schema.roles if is_candidate else ()
        columns = assigned({r: [n for _, n in matches(row, r, schema, options)] for r in roles}, {})
        rows.append(Header(n, n + 1, row, columns))
        if len(schema.required) > 1 and not schema.missing(columns):
            break

    def merit(header: Header) -> tuple[int, ...]:
        width = sum(not is_blank(cell) for cell in header.cells)
        if not schema.missing(header.columns):
            return 2, len(header.columns), width
        if header.columns.keys() & schema.keys or len(header.columns) > 1:
            return 1, width, len(header.columns)
        return 0, width > 1

    return header_at(max(rows, key=merit).index, grid, schema, options) if rows else None


def header_at(index: int, grid: Grid, schema: Schema, options: ReadOptions) -> Header:
    """A row as the header, with its columns judged by their values."""
    row = grid.rows[index]
    sample = Sample(row, grid.rows[index + 1 : index + 1 + SAMPLE_ROWS])
    found = {role: matches(row, role, schema, options) for role in schema.roles}
    fixed = {role: n for role, n in grid.roles.items() if role in schema.roles}
    for role in schema.roles:
        if f"{schema.name}.{role}" in options.columns and (found[role] or role not in fixed):
            fixed.pop(role, None)
            fixed.update((role, n) for _, n in found[role][:1])
    by_heading = {role: [n for _, n in fits] for role, fits in found.items()}
    judged = narrowed_by_values(
        by_heading | {role: [n] for role, n in fixed.items()}, sample, schema
    )
    declined = {role for role in schema.roles if options.columns.get(f"{schema.name}.{role}") == ""}
    columns = assigned({role: judged[role] for role in schema.roles if role not in declined}, fixed)
    if schema is WORKLIST and "part" not in columns and orders_are_parts(columns, sample):
        columns = {"part": columns["order"], **columns}
    if (
        schema is WORKLIST
        and columns.get("part") in judged["order"][:1]
        and "order" not in declined
    ):
        columns["order"] = columns["part"]  # Each order is to be planned as a part of its own.
    rivals = {
        role: n
        for role, taken in columns.items()
        for fit, n in found[role]
        if n != taken and (fit, taken) in found[role] and role not in grid.roles
        if fit is CHOSEN or (n in judged[role] and matters(role, schema))
    }
    return Header(index, index + 1, row, columns, rivals=rivals)
