"""Tells a table's data from the empty rows, totals and notes around it."""

import itertools
import operator
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field

from cellplan.tables._apply.header import Header
from cellplan.tables._grids.grid import Grid
from cellplan.tables._values.labels import hints_at_total, is_total
from cellplan.tables._values.names import tidy
from cellplan.tables._values.values import Row, Value, as_text, is_blank, is_nothing

SKIPPED = {
    "empty": "empty",
    "header_again": "the header again",
    "total": "a total",
    "unnamed_total": "with no name, taken for a total or a detail of another row",
    "nothing_taken": "with nothing in the columns taken",
    "footnote": "a note below the table",
}
_RULED_LINE = re.compile(r"[-=_+|:\s]{3,}|```\w*")
_MOST_FOOTNOTES = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class Layout:
    """The places of the columns that say what a row is about, and of all that are read.

    Attributes:
        is_shaped: Whether steps are still to make some of the keys.
    """

    keys: Sequence[int]
    used: Sequence[int]
    order: int | None
    is_wide: bool
    is_shaped: bool


@dataclass(slots=True)
class Body:
    """The rows of data, all as long as the header, and the others by reason and number."""

    rows: list[Row]
    numbers: Sequence[int]
    skipped: dict[str, dict[int, Row]] = field(default_factory=lambda: defaultdict(dict))
    overlong: list[int] = field(default_factory=list)


def find_body(grid: Grid, header: Header, layout: Layout, known: Container[str] | None) -> Body:
    """Sort the rows below the header.

    A name in `known` is never taken for a total or a note. None means that this is the table which
    brings the names in, so that a row with all its keys is data whatever they are.
    """
    width, keys, top = len(header.headings), layout.keys, grid.rows[header.index]
    body = Body(rows := list(grid.rows[header.end :]), numbers := grid.row_numbers[header.end :])
    end, gone = _start_of_footnotes(rows, len(top), layout, known), set()
    for n in _where(map(width.__ne__, map(len, rows))):
        # In a sheet this is a note at the side. In text it means that the columns have slipped.
        if grid.separator and n < end and not all(map(is_blank, rows[n][width:])):
            body.overlong.append(numbers[n])
            gone.add(n)
        rows[n] = (*rows[n][:width], *[""] * (width - len(rows[n])))
    # Judging each distinct label, and only then the few rows that have a doubtful one, is what
    # keeps long exports quick.
    odd, headings = set(range(end, len(rows))), {top[n] for n in keys if n < len(top)}
    for k in keys or [0]:
        labels = list(map(operator.itemgetter(k), rows))
        distinct = set(labels)
        if doubtful := headings & distinct | set(filter(_may_not_be_a_name, distinct)):
            odd.update(_where(map(doubtful.__contains__, labels)))
    for n in sorted(odd - gone):
        row, names = rows[n], [rows[n][k] for k in keys]
        code: str | None
        if n >= end:
            code = "empty" if all(map(_is_void, row)) else "footnote"
        elif all(name in headings for name in names) and _repeats(row, top):
            code = "header_again"
        else:
            code = _why_skip(row, names, layout, known, n == end - 1, n == len(gone))
        if code:
            body.skipped[code][numbers[n]] = row
            gone.add(n)
    if gone:
        kept = list(itertools.filterfalse(gone.__contains__, range(len(rows))))
        body.rows, body.numbers = [rows[n] for n in kept], [numbers[n] for n in kept]
    return body


def _where(tests: Iterable[bool]) -> list[int]:
    return list(itertools.compress(itertools.count(), tests))


def _why_skip(
    row: Row,
    names: Sequence[Value],
    layout: Layout,
    known: Container[str] | None,
    is_last: bool,
    is_first: bool,
) -> str | None:
    """Why a row with a blank or doubtful name is not data. None leaves it to be read."""
    if all(_is_void(value) or is_nothing(value) for value in row):
        return "empty"
    given = [name for name in names if not is_blank(name)]
    unknown = [name for name in given if tidy(as_text(name)) not in (known or ())]
    if names and not given:
        if any(map(hints_at_total, row)):
            return "total"
        if not layout.is_wide and all(is_nothing(row[n]) for n in layout.used):
            return "nothing_taken"
        if layout.is_shaped or (layout.order is not None and not is_blank(row[layout.order])):
            return None
        return "unnamed_total" if is_last or len(names) > 1 else None
    if len(given) < len(names):
        return "total" if any(map(hints_at_total, unknown)) else None
    if is_first or (known is None and len(names) > 1):
        return None
    return "total" if any(map(is_total, unknown)) else None


def _start_of_footnotes(
    rows: Sequence[Row], width: int, layout: Layout, known: Container[str] | None
) -> int:
    """Where the data ends, and only empty rows and lone remarks such as "41 records" follow."""
    end, notes = len(rows), 0
    has_pairs = len(layout.keys) > 1 or layout.is_shaped
    for n in reversed(range(len(rows))):
        filled = [cell for cell in rows[n] if not _is_void(cell)]
        if len(filled) > 1:
            return end
        if notes > _MOST_FOOTNOTES:
            break
        if filled:
            is_at_margin = rows[n].index(filled[0]) <= min(layout.used)
            if not is_at_margin or tidy(as_text(filled[0])) in (known or ()):
                return end
            notes += 1
        # Where a name alone makes a row, only a gap above it shows that it is a remark.
        may_be_new_part = known is None and len(rows[n]) == width
        if not filled or has_pairs or (layout.is_wide and not may_be_new_part):
            end = n
    # No row near the end has two values, so this is a plain list of names.
    return len(rows)


def _repeats(row: Row, headings: Row) -> bool:
    return len(row) > 1 and all(
        cell == heading for cell, heading in zip(row, headings, strict=False)
    )


def _may_not_be_a_name(label: Value) -> bool:
    if isinstance(label, str) and label[:1].isdigit() and label[-1].isdigit():
        return False  # Most labels are part numbers and dates.
    return _is_void(label) or hints_at_total(label)


def _is_void(value: Value) -> bool:
    return isinstance(value, str) and (not value.strip() or bool(_RULED_LINE.fullmatch(value)))
