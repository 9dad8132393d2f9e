"""A printed report, in which a labelled row names the part or the job for the rows below it.

Job: 4711,Part: Hub,Qty: 100
Op,Work center,Minutes per piece
10,Saw,2
"""

import dataclasses
import itertools

from cellplan._wording import some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import ROWS_ABOVE_HEADER
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.values import Row, Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.forms.export import Export

_ROLES = ("part", "order", "quantity", "date", "lot_size", "version")


def printed_report(export: Export) -> Grid | None:
    grid, header = export.grid, export.header
    if (
        "part" in header.columns
        and header.columns["part"] != header.columns.get("order")
        and "machine" in header.columns
    ):
        return None
    start = grid.rows[: 2 * ROWS_ABOVE_HEADER]
    labels = list(dict.fromkeys(label for row in start for label in _labelled(row)))
    top = next((n for n, row in enumerate(start) if _is_the_header(row)), None)
    if top is None or not any(match(label, role) for label in labels for role in ("part", "order")):
        return None
    headings = grid.rows[top]
    rows: list[Row] = [(*labels, *headings)]
    numbers = [grid.row_numbers[top]]
    current: dict[str, Value] = {}
    for n, (row, number) in enumerate(zip(grid.rows, grid.row_numbers, strict=True)):
        if labelled := _labelled(row):
            # A label that comes again starts the next job, to which nothing carries over.
            current = labelled if labelled.keys() & current.keys() else current | labelled
        elif (
            n > top and not _is_like(row, headings) and sum(not is_blank(cell) for cell in row) > 1
        ):
            rows.append((*(current.get(label, "") for label in labels), *row))
            numbers.append(number)
    note = f"{some(labels)} are taken from the labelled row above each group"
    return dataclasses.replace(grid, rows=rows, numbers=numbers, notes=(*grid.notes, note))


def _is_like(row: Row, other: Row) -> bool:
    return [key(as_text(cell)) for cell in row] == [key(as_text(cell)) for cell in other]


def _is_the_header(row: Row) -> bool:
    return not _labelled(row) and any(match(as_text(cell), "machine") for cell in row)


def _labelled(row: Row) -> dict[str, Value]:
    """The values of "Part: Hub" or of "Part:" and the cell after it, by their labels."""
    found: dict[str, Value] = {}
    cells = [cell for cell in row if not is_blank(cell)]
    for cell, following in itertools.pairwise([*cells, ""]):
        label, colon, value = cell.partition(":") if isinstance(cell, str) else ("", "", "")
        if colon and any(match(label, role) for role in _ROLES):
            is_a_label = as_text(following).strip().endswith(":")
            found[tidy(label).capitalize()] = value.strip() or ("" if is_a_label else following)
    return found
