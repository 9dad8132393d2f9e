"""Cuts a grid in which tables stand one below another, with an empty row between them."""

import dataclasses
import itertools
import operator
from collections.abc import Sequence

from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import ROWS_ABOVE_HEADER
from cellplan.tables._values.dates import is_a_calendar_date, is_dated
from cellplan.tables._values.values import Row, Value, as_text, is_blank, is_nothing, is_number
from cellplan.tables._values.words import key

_MOST_TITLES = 3
_ROWS_COMPARED = 20


def unstack(grid: Grid) -> list[Grid]:
    """A grid for each table. One with a title above it is named for that."""
    rows = grid.rows
    top = next((n for n in range(min(len(rows), ROWS_ABOVE_HEADER)) if _is_a_header(rows, n)), None)
    if top is None or grid.is_from_python:
        return [grid]
    cuts, headers = [0], [top]
    for start in _after_gaps(rows):
        below = range(start, min(start + _MOST_TITLES + 1, len(rows)))
        header = next((n for n in below if len(_filled(rows[n])) > 1), 0)
        if start > headers[-1] + 2 and header and _starts_another(rows, headers[-1], start, header):
            cuts.append(start)
            headers.append(header)
    if len(cuts) == 1:
        return [grid]
    blocks = zip(cuts, headers, [*cuts[1:], len(rows)], strict=True)
    return [_block(grid, *block) for block in blocks]


def _after_gaps(rows: Sequence[Row]) -> list[int]:
    gaps = set(itertools.compress(itertools.count(), map(operator.not_, map(any, rows))))
    return sorted(n + 1 for n in gaps if n + 1 not in gaps and not _filled(rows[n]))


def _is_a_header(rows: Sequence[Row], n: int) -> bool:
    cells = _filled(rows[n])
    has_data = n + 1 < len(rows) and any(map(is_number, rows[n + 1]))
    is_labels = any(":" in as_text(cell) for cell in cells)  # As in a printed report.
    return has_data and len(cells) > 1 and not is_labels and all(map(_may_be_a_heading, cells))


def _starts_another(rows: Sequence[Row], above: int, gap: int, header: int) -> bool:
    """Whether a row is a new header: not the old one again, and with words where numbers were."""
    row, data = rows[header], rows[above + 1 : min(gap, above + _ROWS_COMPARED)]
    cells = _filled(row)
    if (
        header + 1 == len(rows)
        or len(_filled(rows[header + 1])) < 2
        or not all(map(_may_be_a_heading, cells))
    ):
        return False
    if _keys(rows[above]) in map(_keys, rows[header : header + _MOST_TITLES]):
        return False
    for n, cell in enumerate(row):  # A date above a date is a row of data, whatever else it holds.
        if is_dated(cell) and any(map(is_a_calendar_date, rows[header + 1][n : n + 1])):
            return False
    if any(not is_dated(cell) and cell in rows[above] for cell in cells):
        return True
    for n, cell in enumerate(row):
        column = [earlier[n] for earlier in data if n < len(earlier) and not is_nothing(earlier[n])]
        is_a_word = isinstance(cell, str) and sum(map(str.isalpha, cell)) > 2 and cell[0].isalpha()
        if is_a_word and column and all(is_number(v) or is_dated(v) for v in column):
            return not is_dated(cell) and not any(c in earlier for c in cells for earlier in data)
    is_other_width = len(cells) == len(_filled(rows[header + 1])) != len(_filled(rows[above]))
    is_new = not any(is_dated(cell) or any(cell in old for old in data) for cell in cells)
    return is_other_width and is_new and _is_a_header(rows, header)


def _block(grid: Grid, start: int, header: int, end: int) -> Grid:
    titles = [as_text(cell).strip() for row in grid.rows[start:header] for cell in _filled(row)]
    untitled = f"{grid.name}, row {grid.row_numbers[header]}" if start else grid.name
    return dataclasses.replace(
        grid,
        name=titles[-1] if titles else untitled,
        rows=grid.rows[start:end],
        numbers=grid.row_numbers[start:end],
        is_stacked=True,
    )


def _keys(row: Row) -> list[str]:
    return [key(as_text(cell)) for cell in _filled(row)]


def _filled(row: Row) -> list[Value]:
    return [cell for cell in row if not is_blank(cell)]


def _may_be_a_heading(cell: Value) -> bool:
    return not is_number(cell) or is_dated(cell)
