"""Finds a table's header among titles and notes, and gives each role its column."""

import dataclasses
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._limits import ROWS_ABOVE_HEADER
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.dates import is_dated
from cellplan.tables._spelling.headings import Match, match
from cellplan.tables._spelling.measures import MEASURES
from cellplan.tables._spelling.values import Row, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words

_CHOSEN = Match((-1,), "", is_child=False)


@dataclass(frozen=True, slots=True)
class Header:
    """A table's header.

    Attributes:
        index: Its place among the grid's rows.
        end: The place of the first row after it.
        columns: The column of each role that was found.
        across: In a wide table, the role whose names are the other headings.
    """

    index: int
    end: int
    cells: Row
    columns: Mapping[str, int]
    across: str | None = None


def find_header(grid: Grid, schema: Schema, options: ReadOptions) -> Header:
    filled = ((n, row) for n, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    candidates = []
    for n, row in itertools.islice(filled, ROWS_ABOVE_HEADER + 1):
        candidates.append(Header(n, n + 1, row, _columns(row, schema, options)))
        if len(schema.required) > 1 and not _missing(candidates[-1], schema):
            break
    if not candidates:
        raise invalid(grid.place, f"is empty; it needs the columns {', '.join(schema.required)}")

    def promise(header: Header) -> tuple[int, ...]:
        width = sum(not is_blank(cell) for cell in header.cells)
        if not _missing(header, schema):
            return 2, len(header.columns), width
        if header.columns.keys() & schema.keys:
            return 1, width, len(header.columns)
        return 0, width > 1

    header = max(candidates, key=promise)
    if _missing(header, schema) and schema.may_be_wide:
        header = _as_wide(header, _row_below(header, grid), schema)
    place = f"{grid.place}, row {header.index + grid.first_row}"
    if faults := [Fault(place, cause) for cause in _faults(header, schema, options)]:
        raise InvalidInputError(faults)
    return _with_second_row(header, grid, schema)


def missing_column(role: str, schema: Schema, cells: Row) -> str:
    headings = some((as_text(cell) for cell in cells if not is_blank(cell)), 12)
    return (
        f"no column for {role} among {headings}; name one {role}, or say which it is with "
        f"--column {schema.name}.{role}=HEADER"
    )


def _missing(header: Header, schema: Schema) -> list[str]:
    return [role for role in schema.required if role not in header.columns]


def _matches(row: Row, role: str, schema: Schema, options: ReadOptions) -> list[tuple[Match, int]]:
    """The columns that could have a role, best first."""
    ignored = set(map(key, options.ignore_columns))
    texts = [(n, cell) for n, cell in enumerate(row) if isinstance(cell, str) and cell.strip()]
    if (chosen := options.columns.get(f"{schema.name}.{role}")) is not None:
        exact = [(_CHOSEN, n) for n, cell in texts if cell.strip() == chosen]
        return exact or [(_CHOSEN, n) for n, cell in texts if chosen and key(cell) == key(chosen)]
    texts = [(n, cell) for n, cell in texts if not cell[0].isdigit() and key(cell) not in ignored]
    found = sorted((fit, n) for n, cell in texts if (fit := match(cell, role)))
    if role == "period" and role in schema.optional:
        # A machine's "Year" or "Date" is more likely when it was bought.
        return [(fit, n) for fit, n in found if fit.word in listed("periods")]
    if not found and schema.keys == (role,):
        ranks = listed("own_names")
        own = ((ranks[key(cell)], n) for n, cell in texts if key(cell) in ranks)
        return sorted((Match((rank,), "", is_child=False), n) for rank, n in own)
    return found


def _columns(row: Row, schema: Schema, options: ReadOptions) -> dict[str, int]:
    columns: dict[str, int] = {}
    chosen_first = sorted(schema.roles, key=lambda r: f"{schema.name}.{r}" not in options.columns)
    for role in chosen_first:
        for fit, n in _matches(row, role, schema, options):
            if fit is _CHOSEN or n not in columns.values():
                columns[role] = n
                break
    return {role: columns[role] for role in schema.roles if role in columns}


def _as_wide(header: Header, below: Row, schema: Schema) -> Header:
    """The header as that of a wide table, if it can be one."""
    columns = dict(header.columns)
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
        if not is_corner and sum(map(is_dated, header.cells)) < 2:
            return header
        del columns[schema.figure]
    (across,) = set(schema.keys) - set(down)
    return dataclasses.replace(header, columns=columns, across=across)


def _faults(header: Header, schema: Schema, options: ReadOptions) -> Iterator[str]:
    for role in schema.roles:
        chosen = options.columns.get(f"{schema.name}.{role}")
        found = _matches(header.cells, role, schema, options)
        if chosen and not found:
            yield f"there is no column {quoted(chosen)} for --column {schema.name}.{role}"
        elif role in schema.required and role not in header.columns and not header.across:
            yield missing_column(role, schema, header.cells)
        elif len(found) > 1 and found[0][0] == found[1][0]:
            (_, first), (_, second) = found[:2]
            yield (
                f"columns {first + 1} and {second + 1}, {quoted(as_text(header.cells[first]))} and "
                f"{quoted(as_text(header.cells[second]))}, could both be the {role}; rename one, "
                f"or choose with --column {schema.name}.{role}=HEADER"
            )


def _with_second_row(header: Header, grid: Grid, schema: Schema) -> Header:
    """Take in the row below if it holds units, or the names under a wide table's group heading."""
    below = _row_below(header, grid)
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


def _row_below(header: Header, grid: Grid) -> Row:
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
