"""Puts work lists of one form end to end, as when a shop exports one a month."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence

from cellplan._wording import counted, some
from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._spelling.values import Row, Value, as_text
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.body import FOOTNOTE, find_body
from cellplan.tables._tables.header.row import Header, sample_below
from cellplan.tables._tables.header.search import likeliest_header
from cellplan.tables._tables.sources.source import Source

_List = tuple[Source, Grid, Header]
_MOST_HEADINGS = 0.7


def as_one_list(sources: Sequence[Source], options: ReadOptions) -> Source | None:
    """One source for all, if their columns have the same headings and hold orders or dates."""
    lists: list[_List] = []
    for source in sources:
        grid, *others = source.grids()
        header = likeliest_header(grid, WORKLIST, options)
        if header and not others and not len(sample_below(header, grid)):
            continue  # A month that is still to come.
        if others or not header or header.columns.keys().isdisjoint(("order", "date", "start")):
            return None
        lists.append((source, grid, header))
    if len({_form(grid, header) for _, grid, header in lists}) != 1:
        return None
    grid = _end_to_end(lists, options)
    return Source(grid.name, grid.name, lambda: [grid])


def resembles(source: Source, whole: Source, options: ReadOptions) -> bool:
    """Whether a source has most of a list's headings, as a month that lost a column has."""
    headers = (
        likeliest_header(g, WORKLIST, options) for s in (whole, source) for g in s.readable_grids()
    )
    usual, *own = ({name for name, _ in _columns(header) if name} for header in headers if header)
    has_rows = any(len(grid.rows) > 1 for grid in source.readable_grids())
    return has_rows and any(len(usual & names) >= _MOST_HEADINGS * len(usual) for names in own)


def _form(grid: Grid, header: Header) -> object:
    """What lists must share. The order of their columns may differ, and so may unread ones."""
    roles = frozenset((role, key(as_text(header.cells[n]))) for role, n in header.columns.items())
    return grid.separator, roles


def _columns(header: Header) -> dict[tuple[str, int], int]:
    """Each column's place, by its heading and how many columns before it have the same."""
    names = [key(as_text(cell)) for cell in header.cells]
    return {(name, names[:n].count(name)): n for n, name in enumerate(names)}


def _end_to_end(lists: Sequence[_List], options: ReadOptions) -> Grid:
    source, first, header = lists[0]
    headings: dict[tuple[str, int], Value] = {}
    for _, _, each in lists:
        headings |= {c: each.cells[n] for c, n in _columns(each).items() if c not in headings}
    rows = [*first.rows[: header.index], tuple(headings.values())]
    numbers = list(first.row_numbers[: header.end])
    earlier: dict[Row, int] = {}
    whole = first
    added = 0
    for _, grid, own_header in lists:
        whole = dataclasses.replace(whole, appended=(*whole.appended, (added, grid.place)))
        own: dict[Row, int] = {}
        for row, number, is_data in _rows(grid, own_header, headings):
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
    more = f" and {counted(len(lists) - 1, 'more list')}" if lists[1:] else ""
    labels = some((source.label for source, _, _ in lists), 12)
    return dataclasses.replace(
        whole,
        place=first.place + more,
        name=source.label + more,
        rows=rows,
        numbers=numbers,
        notes=(*first.notes, f"{labels} are read as one list") if more else first.notes,
    )


def _rows(
    grid: Grid, header: Header, columns: Iterable[tuple[str, int]]
) -> Iterator[tuple[Row, int, bool]]:
    """The rows below the header, less footnotes, with their numbers and whether they are data."""
    keys = [header.columns[role] for role in WORKLIST.keys if role in header.columns]
    body = find_body(grid, header, keys, None)
    data, footnotes = set(body.numbers), set(body.skipped[FOOTNOTE])
    width = len(header.cells)
    places = list(map(_columns(header).get, columns))
    for row, number in zip(grid.rows[header.end :], grid.row_numbers[header.end :], strict=True):
        if number not in footnotes:
            cells = ("" if n is None or n >= len(row) else row[n] for n in places)
            yield (*cells, *row[width:]), number, number in data


def _overlap(place: str, earlier: str) -> Exception:
    return ask(
        place,
        f"is the same as {earlier}, so the lists may overlap",
        [
            answer("such rows are copies", repeated_rows="once"),
            answer("each is work of its own", repeated_rows="add"),
        ],
    )
