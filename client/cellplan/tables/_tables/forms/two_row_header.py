"""A header over two rows: months above the names, years above the months, or wrapped words.

,,Jan,Feb            ,2027,,2028          ,Work,Run time
Size,Part,,          Part,Nov,Dec,Jan     Part,center,(min)
"""

import dataclasses
import itertools
from collections.abc import Iterator
from string import digits

from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.dates import as_whole, is_a_period, is_dated, parse_span
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.values import Row, Value, as_text, is_blank, is_number
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.forms.export import Export
from cellplan.tables._tables.header.search import header_at


def two_row_header(export: Export) -> Grid | None:
    grid, index = export.grid, export.header.index
    if not export.missing:
        return None
    for top in (index - 1, index):
        if not 0 <= top < len(grid.rows) - 2:
            continue
        upper, lower = grid.rows[top : top + 2]
        if not _may_be_headings(upper) or not _may_be_headings(lower):
            continue
        cells = tuple(_joined(upper, lower, export))
        rows = [*grid.rows[:top], cells, *grid.rows[top + 2 :]]
        numbers = [*grid.row_numbers[: top + 1], *grid.row_numbers[top + 2 :]]
        notes = (*grid.notes, "the header runs over two rows")
        merged = dataclasses.replace(grid, rows=rows, numbers=numbers, notes=notes)
        if _is_better(merged, top, export):
            return merged
    return None


def _may_be_headings(row: Row) -> bool:
    filled = [cell for cell in row if not is_blank(cell)]
    return bool(filled) and all(not is_number(cell) or is_dated(cell) for cell in filled)


def _joined(upper: Row, lower: Row, export: Export) -> Iterator[Value]:
    group: Value = ""  # A merged cell has its text in the first of its columns.
    has_pieces = _has_pieces(lower)
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        group = group if is_blank(above) else as_whole(above)
        both = f"{as_text(group).strip()} {as_text(below).strip()}"
        if is_blank(below):
            yield above
            continue
        is_for_time = is_a_period(group) or key(as_text(group)).rstrip(digits) in listed("periods")
        if is_for_time and has_pieces and not is_a_period(below):
            # Under each month there may be "Qty" beside "Value".
            yield group if match(as_text(below), "quantity") else f"{below} ({as_text(group)})"
            continue
        is_dated_above = _is_a_year(group) and not is_dated(below) and is_dated(both)
        is_wrapped = not is_blank(above) and any(match(both, r) for r in export.schema.roles)
        yield both if is_dated_above or is_wrapped else below


def _has_pieces(row: Row) -> bool:
    """Whether it has one heading for pieces several times over."""
    headings = [cell for cell in row if match(as_text(cell), "quantity")]
    return len(set(headings)) < len(headings)


def _is_a_year(value: Value) -> bool:
    span = parse_span(value)
    return span is not None and span.length == "year"


def _is_better(merged: Grid, top: int, export: Export) -> bool:
    """Whether the two rows say more than the one: roles, years, or names for columns of data."""
    old, new = export.header, header_at(top, merged, export.schema, export.options)
    if len(export.schema.missing(new.columns)) < len(export.missing):
        are_units = "minutes" in new.rivals and "machine" not in new.columns
        return not are_units and new.columns.keys() >= old.columns.keys() & {"part"}
    if _has_pieces(export.grid.rows[top + 1]) and "quantity" not in new.columns:
        return True  # Each "Qty" has given way to its period.
    if "part" not in new.columns:
        return False
    if top == old.index:  # Below a header, only a row with no part can be more of it.
        lower, part = export.grid.rows[top + 1], new.columns["part"]
        if part < len(lower) and not is_blank(lower[part]):
            return False
    elif any(
        not is_blank(cell) and export.sample.filled(n)
        for n, cell in enumerate(new.cells)
        if n >= len(old.cells) or is_blank(old.cells[n])
    ):
        return True
    return sum(map(is_dated, new.cells)) > sum(map(is_dated, old.cells))
