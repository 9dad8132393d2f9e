"""A table's header, which may be that of a wide table, or have a row of units below it."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cellplan.tables._grids.grid import Grid
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.dates import is_a_period
from cellplan.tables._spelling.measures import MEASURES
from cellplan.tables._spelling.values import Row, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, words
from cellplan.tables._tables.header.sample import SAMPLE_ROWS, Sample

# In a wide table such a heading is more likely a name, or a sum.
_LONG_ONLY = {"total_minutes", "start", "end", "good_quantity", "component", "worker", "order_line"}


@dataclass(frozen=True, slots=True)
class Header:
    """A table's header.

    Attributes:
        index: Its place among the grid's rows.
        end: The place of the first row after it.
        columns: The column of each role that was found.
        across: In a wide table, the role whose names are the other headings.
        rivals: For a role that two columns have an equal claim to, the other one.
    """

    index: int
    end: int
    cells: Row
    columns: Mapping[str, int]
    across: str | None = None
    rivals: Mapping[str, int] = field(default_factory=dict)

    def has_clean(self, *roles: str) -> bool:
        """Whether these columns are there under their own names, in any letter case."""
        return all(
            role in self.columns and key(as_text(self.cells[self.columns[role]])) == key(role)
            for role in roles
        )


def sample_below(header: Header, grid: Grid) -> Sample:
    return Sample(header.cells, grid.rows[header.end : header.end + SAMPLE_ROWS])


def as_wide(header: Header, below: Row, schema: Schema) -> Header:
    """The header as that of a wide table, if it can be one."""
    columns = {role: n for role, n in header.columns.items() if role not in _LONG_ONLY}
    down = sorted((role for role in schema.keys if role in columns), key=columns.__getitem__)
    if len(down) > 1:
        # "Machines" may be a heading over the row of their names, which has no part.
        side = columns[down[0]]
        if side >= len(below) or not is_blank(below[side]) or not is_blank(header.cells[-1]):
            return header
        del columns[down.pop()]
    if not down:
        # With an empty corner, or a unit in it, parts run down the side.
        first = next(n for n, cell in enumerate(header.cells) if not is_blank(cell))
        corner = first if columns.get(schema.figure or "") == first else first - 1
        if corner < 0 or len(header.cells) - corner < 2:
            return header
        down, columns = ["part"], {**columns, "part": corner}
    if schema.figure in columns:
        # A figure's heading marks a long table, unless it is in the corner or stands beside dates.
        is_corner = columns[schema.figure] == columns[down[0]]
        if not is_corner and sum(map(is_a_period, header.cells)) < 2:
            return header
        del columns[schema.figure]
    elif header.columns.keys() >= {"start", "end"}:
        return header
    (across,) = set(schema.keys) - set(down)
    return dataclasses.replace(header, columns=columns, across=across)


def with_second_row(header: Header, grid: Grid, schema: Schema) -> Header:
    """Take in the row below if it holds units, or the names under a wide table's group heading."""
    below = row_below(header, grid)
    pairs = list(itertools.zip_longest(header.cells, below, fillvalue=""))
    keys = [header.columns[role] for role in schema.keys if role in header.columns]
    if not all(_is_filler(pairs[n][1]) for n in keys):
        return header
    if _are_units([lower for _, lower in pairs], header):
        cells = [
            upper if n in keys or _is_filler(lower) else f"{as_text(upper)} ({as_text(lower)})"
            for n, (upper, lower) in enumerate(pairs)
        ]
    elif header.across and any(is_blank(upper) and not is_blank(lower) for upper, lower in pairs):
        cells = [upper if is_blank(lower) else lower for upper, lower in pairs]
        return dataclasses.replace(header, index=header.end, end=header.end + 1, cells=cells)
    else:
        return header
    return dataclasses.replace(header, end=header.end + 1, cells=cells)


def row_below(header: Header, grid: Grid) -> Row:
    return grid.rows[header.end] if header.end < len(grid.rows) else ()


def _is_filler(value: object) -> bool:
    return isinstance(value, str) and key(value) in ("", "text", "date", "unit", "einheit")


def _are_units(row: Sequence[object], header: Header) -> bool:
    figures = [n for role, n in header.columns.items() if role in MEASURES]
    cells = [cell for n, cell in enumerate(row) if header.across or n in figures]
    said = [
        words(cell) if isinstance(cell, str) else ("0",) for cell in cells if not _is_filler(cell)
    ]
    return bool(said) and all(
        not unit[0][0].isdigit() and any(measure.is_unit(unit) for measure in MEASURES.values())
        for unit in said
    )
