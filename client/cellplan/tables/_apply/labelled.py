"""A printed report, in which a labelled row names the part or the job for the rows below it.

Job: 4711,Part: Hub,Qty: 100
Op,Work center,Minutes per piece
10,Saw,2
"""

import dataclasses
import itertools
from collections.abc import Iterable, Sequence

from cellplan.tables._apply.header import Header
from cellplan.tables._grids.grid import Grid
from cellplan.tables._values.names import tidy
from cellplan.tables._values.values import Row, Value, as_text, is_blank
from cellplan.tables._values.words import key


def labels_in(row: Row) -> dict[str, Value]:
    """The values of "Part: Hub" or of "Part:" and the cell after it, by their labels."""
    found: dict[str, Value] = {}
    cells = [cell for cell in row if not is_blank(cell)]
    for cell, following in itertools.pairwise([*cells, ""]):
        label, colon, value = cell.partition(":") if isinstance(cell, str) else ("", "", "")
        if colon and any(map(str.isalpha, label)) and not label[-1].isdigit():
            is_a_label = as_text(following).strip().endswith(":")
            found[tidy(label).capitalize()] = value.strip() or ("" if is_a_label else following)
    return found


def with_labels(
    grid: Grid, header: Header, labels: Sequence[str]
) -> tuple[Grid, Header, list[int]]:
    """The grid with a first column for each label, its header, and the rows that held them."""
    rows: list[Row] = []
    numbers, holders = [], []
    current: dict[str, Value] = {}
    usual = [key(as_text(cell)) for cell in grid.rows[header.index]]
    for n, (row, number) in enumerate(zip(grid.rows, grid.row_numbers, strict=True)):
        if own := {label: v for label, v in labels_in(row).items() if label in labels}:
            # A label that comes again starts the next job, to which nothing carries over.
            current = own if own.keys() & current.keys() else current | own
            holders.append(number)
            continue
        if n == header.index:
            index = len(rows)
        front: Iterable[Value] = (current.get(label, "") for label in labels)
        if [key(as_text(cell)) for cell in row] == usual:
            front, row = labels, grid.rows[header.index]
        elif n < header.index or sum(not is_blank(cell) for cell in row) < 2:
            front, row = (), ()
        rows.append((*front, *row))
        numbers.append(number)
    grid = dataclasses.replace(grid, rows=rows, numbers=numbers)
    return grid, Header(index, index + 1, (*labels, *header.headings)), holders
