"""Tells a table's data from the empty rows, totals and notes around it."""

import itertools
import operator
import re
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Sequence
from dataclasses import dataclass, field

from cellplan.tables._grids.grid import Grid
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.values import Row, Value, as_text, is_blank, is_nothing
from cellplan.tables._spelling.vocabulary import listed, words
from cellplan.tables._tables.header.row import Header

UNNAMED_TOTAL = "with figures but no name, taken for a total"
FOOTNOTE = "a note below the table"
_RULED_LINE = re.compile(r"[-=_+|:\s]{3,}|```\w*")
_GROUP_HEADING = re.compile(r".* \(\d+\)|\*+")
_MOST_FOOTNOTES = 10


@dataclass(slots=True)
class Body:
    """The rows of data, all as long as the header. Other rows are listed by their numbers."""

    rows: list[Row] = field(default_factory=list)
    numbers: Sequence[int] = ()
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    overlong: list[int] = field(default_factory=list)

    def drop(self, rows: Collection[int]) -> None:
        if rows:
            kept = [True] * len(self.rows)
            for n in rows:
                kept[n] = False
            self.rows = list(itertools.compress(self.rows, kept))
            self.numbers = list(itertools.compress(self.numbers, kept))


def is_total(value: Value) -> bool:
    """Whether a label is "Total", "Summe:", "Total 2027" or the like."""
    said = words(value) if isinstance(value, str) else ()
    return "".join(w for w in said if not (w.isdigit() and len(w) == 4)) in listed("totals")


def find_body(
    grid: Grid, header: Header, keys: Sequence[int], known: Container[str] | None
) -> Body:
    """Sort the rows below the header. `keys` are the columns that say what a row is about.

    A name in `known` is never taken for a total or a note. None means that this is the table which
    brings the names in, so that a row with all its keys is data whatever they are.
    """
    width = 1 + max(n for n, cell in enumerate(header.cells) if not is_blank(cell))
    rows = list(grid.rows[header.end :])
    end = _start_of_footnotes(rows, header, keys, known)
    numbers = grid.row_numbers[header.end :]
    headings = {grid.rows[header.index][n] for n in keys if n < len(grid.rows[header.index])}
    body, gone = Body(), set()
    for n in _where(map(width.__ne__, map(len, rows))):
        # In a sheet this is a note at the side. In text it means that the columns have slipped.
        if grid.separator and n < end and not all(map(is_blank, rows[n][width:])):
            body.overlong.append(numbers[n])
            gone.add(n)
        rows[n] = (*rows[n][:width], *[""] * (width - len(rows[n])))

    # Judging each distinct label, and only then the few rows that have a doubtful one, is what
    # keeps long exports quick.
    odd = set(range(end, len(rows)))
    for k in keys:
        labels = list(map(operator.itemgetter(k), rows))
        distinct = set(labels)
        if doubtful := headings & distinct | set(filter(_may_not_be_a_name, distinct)):
            odd.update(_where(map(doubtful.__contains__, labels)))
    for n in sorted(odd - gone):
        row, names = rows[n], [rows[n][k] for k in keys]
        reason: str | None
        if n >= end:
            reason = "empty" if all(map(_is_void, row)) else FOOTNOTE
        elif all(name in headings for name in names) and _repeats(row, grid.rows[header.index]):
            reason = "the header again"
        else:
            reason = _why_skip(row, names, header, known, n == end - 1, n == len(gone))
        if reason:
            body.skipped[reason].append(numbers[n])
            gone.add(n)
    body.rows, body.numbers = rows, numbers
    body.drop(gone)
    return body


def _where(tests: Iterable[bool]) -> list[int]:
    return list(itertools.compress(itertools.count(), tests))


def _why_skip(
    row: Row,
    names: Sequence[Value],
    header: Header,
    known: Container[str] | None,
    is_last: bool,
    is_first: bool,
) -> str | None:
    """Why a row with a blank or doubtful name is not data. None leaves it to be read."""
    if all(_is_void(value) or is_nothing(value) for value in row):
        return "empty"
    given = [name for name in names if not is_blank(name)]
    unknown = [name for name in given if tidy(as_text(name)) not in (known or ())]
    if not given:
        if any(map(_hints_at_total, row)):
            return "a total"
        if not header.across and all(is_nothing(row[n]) for n in header.columns.values()):
            return "with nothing in the columns taken"
        if "order" in header.columns and not is_blank(row[header.columns["order"]]):
            return None
        return UNNAMED_TOTAL if is_last or len(names) > 1 else None
    if len(given) < len(names):
        return "a total" if any(map(_hints_at_total, unknown)) else None
    if is_first or (known is None and len(names) > 1):
        return None
    return "a total" if any(map(is_total, unknown)) else None


def _start_of_footnotes(
    rows: Sequence[Row], header: Header, keys: Sequence[int], known: Container[str] | None
) -> int:
    """Where the data ends, and only empty rows and lone remarks such as "41 records" follow."""
    end, notes = len(rows), 0
    for n in reversed(range(len(rows))):
        filled = [cell for cell in rows[n] if not _is_void(cell)]
        if len(filled) > 1:
            return end
        if notes > _MOST_FOOTNOTES:
            break
        if filled:
            is_at_margin = rows[n].index(filled[0]) <= min(header.columns.values())
            if not is_at_margin or tidy(as_text(filled[0])) in (known or ()):
                return end
            notes += 1
        # Where a name alone makes a row, only a gap above it shows that it is a remark.
        may_be_new_part = known is None and len(rows[n]) == len(header.cells)
        if not filled or len(keys) > 1 or (header.across and not may_be_new_part):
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
    return _is_void(label) or _hints_at_total(label)


def _is_void(value: Value) -> bool:
    return isinstance(value, str) and (not value.strip() or bool(_RULED_LINE.fullmatch(value)))


def _hints_at_total(value: Value) -> bool:
    """Whether a label may be that of a subtotal: "000100 Total", SAP's "*", Odoo's "Bolt (4)"."""
    if not isinstance(value, str):
        return False
    said = words(value)
    at_an_end = not listed("totals").keys().isdisjoint(said[:1] + said[-1:])
    return at_an_end or is_total(value) or bool(_GROUP_HEADING.fullmatch(value.strip()))
