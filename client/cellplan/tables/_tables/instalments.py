"""Puts work lists of one form end to end, as when a shop exports one a month."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cellplan._wording import counted, some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._spelling.values import Row, as_text
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.body import FOOTNOTE, find_body
from cellplan.tables._tables.header import likeliest_header
from cellplan.tables._tables.header_row import Header
from cellplan.tables._tables.source import Source

_Instalment = tuple[Source, Grid, Header]


def as_one_list(lists: Sequence[Source], options: ReadOptions) -> Source | None:
    """One source for all, if they have the same headings, with orders or dates among them."""
    forms: dict[object, list[_Instalment]] = defaultdict(list)
    for source in lists:
        grid, *others = source.grids()
        header = likeliest_header(grid, WORKLIST, options)
        if others or not header or header.columns.keys().isdisjoint(("order", "date", "start")):
            return None
        headings = tuple(key(as_text(cell)) for cell in header.cells)
        forms[grid.separator, headings].append((source, grid, header))
    if len(forms) > 1:
        return None
    (instalments,) = forms.values()
    grid = _end_to_end(instalments, options)
    return Source(grid.name, grid.name, lambda: [grid])


def _end_to_end(instalments: Sequence[_Instalment], options: ReadOptions) -> Grid:
    source, first, header = instalments[0]
    rows, numbers = list(first.rows[: header.end]), list(first.row_numbers[: header.end])
    earlier: dict[Row, int] = {}
    whole = first
    added = 0
    for _, grid, own_header in instalments:
        whole = dataclasses.replace(whole, instalments=(*whole.instalments, (added, grid.place)))
        own: dict[Row, int] = {}
        for row, number, is_data in _rows(grid, own_header):
            if is_data and row in earlier:
                if not options.repeated_rows:
                    raise _overlap(grid.numbered_place(number), whole.numbered_place(earlier[row]))
                if options.repeated_rows == "once":
                    continue
            rows.append(row)
            numbers.append(added + number)
            own[row] = added + number
        earlier |= own
        added += grid.row_numbers[-1]
    more = f"and {counted(len(instalments) - 1, 'more list')}"
    labels = some((source.label for source, _, _ in instalments), 12)
    return dataclasses.replace(
        whole,
        place=f"{first.place} {more}",
        name=f"{source.label} {more}",
        rows=rows,
        numbers=numbers,
        notes=(*first.notes, f"{labels} are read as one list"),
    )


def _rows(grid: Grid, header: Header) -> Iterator[tuple[Row, int, bool]]:
    """The rows below the header, less footnotes, with their numbers and whether they are data."""
    keys = [header.columns[role] for role in WORKLIST.keys if role in header.columns]
    body = find_body(grid, header, keys, None)
    data, footnotes = set(body.numbers), set(body.skipped[FOOTNOTE])
    for row, number in zip(grid.rows[header.end :], grid.row_numbers[header.end :], strict=True):
        if number not in footnotes:
            yield tuple(row), number, number in data


def _overlap(place: str, earlier: str) -> Exception:
    return ask(
        place,
        f"is the same as {earlier}, so the lists may overlap",
        [
            answer("such rows are copies", repeated_rows="once"),
            answer("each is work of its own", repeated_rows="add"),
        ],
    )
