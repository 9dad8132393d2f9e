"""Reads a matrix that says only which parts visit which machines."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import StrPath
from cellplan._model.plant import Machine, Part, Plant
from cellplan.tables import _limits
from cellplan.tables._column import BadValueError
from cellplan.tables._findings import Findings, quoted, some
from cellplan.tables._grid import Grid, Value, as_text, is_blank
from cellplan.tables._numbers import is_nothing
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import VISITS
from cellplan.tables._sources import Shelf, shelf_at
from cellplan.tables._table import Table
from cellplan.tables._vocabulary import words
from cellplan.tables._wide import take_across

_VISIT = re.compile(r"1([.,]0*)?(e\+?0+)?|x|yes|ja|true|wahr|✓|✔", re.IGNORECASE)
_NO_VISIT = re.compile(r"0([.,]0*)?(e\+?0+)?|\.|no|nein|false|falsch", re.IGNORECASE)
_NUMBERS = re.compile(r"[0-9]{1,9}( [0-9]{1,9})*")


def read_matrix(path: StrPath, options: ReadOptions | None = None) -> Plant:
    """Read a 0/1 table of parts and machines, or the numbered text form of the literature.

    Every visit takes one minute, and there are no periods: enough for `Planner.families`.
    """
    shelf = shelf_at(Path(path), options or ReadOptions(), Findings())
    grids = _filled_grids(shelf)
    if len(grids) != 1:
        found = f"has the tables {some(grid.name for grid in grids)}" if grids else "is empty"
        raise invalid(str(path), f"{found}, where one matrix is needed")
    return _from_lines(grids[0]) if _is_numbered(grids[0]) else _from_table(_table(grids[0], shelf))


def matrix_on(shelf: Shelf) -> Plant | None:
    """The matrix, if that is what a lone file holds and not routings with their times."""
    grids = _filled_grids(shelf) if len(shelf.sources) <= 3 else []
    if len(grids) != 1:
        return None
    if _is_numbered(grids[0]):
        return _from_lines(grids[0])
    table = _table(grids[0], shelf)
    if not table.header.across:
        return None
    marks = [
        as_text(v).strip() for c in take_across(table, ())[1] for v in c.values if not is_nothing(v)
    ]
    times = [mark for mark in marks if not (_VISIT.fullmatch(mark) or _NO_VISIT.fullmatch(mark))]
    return (
        None
        if len(times) > len(marks) / 2 or any(m[0].isdigit() for m in times)
        else _from_table(_table(grids[0], shelf))
    )


def _filled_grids(shelf: Shelf) -> list[Grid]:
    grids = [grid for source in shelf.sources for grid in source.grids()]
    filled = [grid for grid in grids if any(not is_blank(v) for row in grid.rows for v in row)]
    # A sheet of notes has a single column.
    return [grid for grid in filled if len(filled) == 1 or max(map(len, grid.rows)) > 1]


def _lines(grid: Grid) -> list[tuple[int, str]]:
    """The lines that are not comments, by their numbers, with single spaces."""
    texts = (" ".join(" ".join(map(as_text, row)).partition("#")[0].split()) for row in grid.rows)
    return [(n, text) for n, text in enumerate(texts, 1) if text and not text.startswith("```")]


def _is_numbered(grid: Grid) -> bool:
    lines = _lines(grid)
    return (
        bool(lines)
        and bool(_NUMBERS.fullmatch(lines[0][1]))
        and lines[0][1].count(" ") == 1
        and not is_blank(grid.rows[lines[0][0] - 1][0])
    )


def _from_lines(grid: Grid) -> Plant:
    findings = Findings()
    (first, sizes), *lines = _lines(grid)
    machine_count, part_count = map(int, sizes.split())
    if (
        not 0
        < min(machine_count, part_count)
        <= max(machine_count, part_count)
        <= _limits.MATRIX_SIDE
    ):
        cause = f"the numbers of machines and parts must be from 1 to {_limits.MATRIX_SIDE:,}"
        raise invalid(f"{grid.place}, row {first}", cause)
    visitors: dict[int, list[int]] = {}
    for number, line in lines:
        place = f"{grid.place}, row {number}"
        if not _NUMBERS.fullmatch(line):
            findings.fault(place, f"{quoted(line)} must be a machine's number and then its parts'")
            continue
        machine, *parts = map(int, line.split())
        if machine in visitors or not 1 <= machine <= machine_count:
            findings.fault(
                place, f"machine {machine} is repeated, or not from 1 to {machine_count}"
            )
        if strays := [part for part in parts if not 1 <= part <= part_count]:
            findings.fault(place, f"part {some(strays)} is not from 1 to {part_count}")
        visitors[machine] = parts
    findings.raise_faults()
    if missing := [machine for machine in range(1, machine_count + 1) if machine not in visitors]:
        raise invalid(grid.place, f"has no line for machine {some(missing)}, of {machine_count}")
    by_name = {str(machine): list(map(str, visitors[machine])) for machine in sorted(visitors)}
    return _plant(map(str, range(1, part_count + 1)), by_name)


def _table(grid: Grid, shelf: Shelf) -> Table:
    # Where a blank means no visit, a part with no operation is a name alone and not a footnote.
    last = next(row for row in reversed(grid.rows) if not all(map(is_blank, row)))
    names = {
        as_text(row[0]).strip()
        for row in grid.rows
        if len(row) == len(grid.rows[0]) > 1 and row is last
    }
    return Table(grid, VISITS, shelf.options, shelf.findings, known=())


def _from_table(table: Table) -> Plant:
    if not table.header.across:
        raise invalid(table.header_place(), "is a list of operations; read it as routings")
    headings, columns = take_across(table, known=())
    down_role = "part" if "part" in table else "machine"
    side = table[down_role]
    across, down = headings.names(), side.names()
    marks = [column.convert(_is_a_visit) for column in columns]
    seen: set[str | None] = set()
    for n, name in enumerate(down):
        if name and name in seen:
            side.fault(n, f"{quoted(name)} is listed twice")
        seen.add(name)
    if not down:
        table.findings.fault(table.grid.place, "has no rows below its header")
    table.findings.raise_faults()
    tops, sides = [name or "" for name in across], [name or "" for name in down]
    by_side = {
        name: [top for top, column in zip(tops, marks, strict=True) if column[n]]
        for n, name in enumerate(sides)
    }
    if down_role == "machine" or (not side.heading and _look_like_machines(sides, tops, table)):
        return _plant(tops, by_side)
    return _plant(
        sides,
        {
            top: [s for s, mark in zip(sides, column, strict=True) if mark]
            for top, column in zip(tops, marks, strict=True)
        },
    )


def _look_like_machines(sides: Sequence[str], tops: Sequence[str], table: Table) -> bool:
    """With an empty corner, whether the rows are machines, going by names like M1 and P1."""

    def lean(names: Sequence[str]) -> int:
        stems = {"".join(words(name)).rstrip("0123456789") for name in names}
        return (stems <= {"m", "mc", "machine", "maschine"}) - (stems <= {"p", "part", "teil"})

    if lean(sides) == lean(tops):
        raise invalid(
            table.header_place(table.taken["part"]),
            'is empty, so the rows could be parts or machines; write "part" or "machine" there',
        )
    return lean(sides) > lean(tops)


def _is_a_visit(value: Value) -> bool:
    text = as_text(value).strip()
    if is_nothing(value) or _NO_VISIT.fullmatch(text):
        return False
    if _VISIT.fullmatch(text):
        return True
    raise BadValueError(f"{quoted(text)} is not 0 or 1")


def _plant(parts: Iterable[str], visitors: Mapping[str, Sequence[str]]) -> Plant:
    minutes: dict[str, dict[str, float]] = {part: {} for part in parts}
    for machine, names in visitors.items():
        for name in names:
            minutes[name][machine] = 1.0
    return Plant(tuple(Part(*pair) for pair in minutes.items()), (), tuple(map(Machine, visitors)))
