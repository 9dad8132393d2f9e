"""Reads a matrix that says only which parts visit which machines."""

import dataclasses
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cellplan._errors import InvalidInputError, invalid
from cellplan._files import StrPath
from cellplan._model.plant import Machine, Part, Plant
from cellplan._wording import quoted, some
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.header import as_written
from cellplan.tables._apply.opening import without_steps
from cellplan.tables._apply.table import Context, Table
from cellplan.tables._findings import Findings, refusal
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source, Sources, sources_at
from cellplan.tables._options import ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._plant.numbered_matrix import is_numbered, read_numbered
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.shapes.wide import holds_figures, role_across
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import Unpivot
from cellplan.tables._schemas import VISITS
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.values import Value, as_text, is_blank, is_nothing
from cellplan.tables._values.words import key

_VISIT = re.compile(r"1([.,]0*)?(e\+?0+)?|x|yes|ja|true|wahr|✓|✔", re.IGNORECASE)
_NO_VISIT = re.compile(r"0([.,]0*)?(e\+?0+)?|\.|no|nein|false|falsch", re.IGNORECASE)
_MACHINE_STEMS = {"m", "mc", "machine", "maschine"}
_PART_STEMS = {"p", "part", "teil"}


def read_matrix(path: StrPath, options: ReadOptions | None = None) -> Plant:
    """Read a 0/1 table of parts and machines, or the numbered text form of the literature.

    Every visit takes one minute, and there are no periods: enough for `Planner.families`.
    """
    options = options or ReadOptions()
    context = Context(sources_at(Path(path), options.encoding), options, Findings())
    grids = _filled_grids(context.sources)
    if len(grids) != 1:
        found = f"has the tables {some(grid.name for grid in grids)}" if grids else "is empty"
        raise invalid(str(path), f"{found}, where one matrix is needed")
    return _read(grids[0], context)


def matrix_in(context: Context) -> Plant | None:
    """The matrix, if that is what a file holds, and not routings with their times."""
    grids = _filled_grids(context.sources)
    if len(grids) == 1 and (
        is_numbered(grids[0]) or _is_bare(grids[0]) or _holds_marks(grids[0], context)
    ):
        return _read(grids[0], context)
    return None


def _filled_grids(sources: Sources) -> list[Grid]:
    grids = [grid for source in sources.all for grid in source.grids()]
    filled = [grid for grid in grids if any(not is_blank(v) for row in grid.rows for v in row)]
    # A sheet of notes has a single column.
    return [grid for grid in filled if len(filled) == 1 or max(map(len, grid.rows)) > 1]


def _holds_marks(grid: Grid, context: Context) -> bool:
    try:
        draft, _, across = _sides(grid, context)
    except InvalidInputError:
        return False  # Its faults are told when it is read as routings.
    texts = {text for heading in across for text in draft.sample.texts(heading)}
    return not any(parse_numeral(text) or ":" in text for text in texts if not _is_a_mark(text))


def _sides(grid: Grid, context: Context) -> tuple[Draft, str, list[str]]:
    """The table, the role of the names down its side, and the headings that run across."""
    draft = begin(VISITS, Source(grid.name, grid.name, lambda: [grid]), context)
    if not (role := role_across(draft)):
        raise refusal(draft.place(), "is a list of operations; read it as routings")
    across = [
        heading
        for heading in filter(as_written, draft.free())
        if holds_figures(draft, heading, role, _may_be_a_mark)
    ]
    if not across:
        raise refusal(draft.place(), "has no columns of marks")
    return draft, "part" if role == "machine" else "machine", across


def _read(grid: Grid, context: Context) -> Plant:
    if is_numbered(grid):
        return _plant(*read_numbered(grid))
    if _is_bare(grid):
        return _read_bare(grid, context.options)
    draft, role, headings = _sides(grid, context)
    unpivot = Unpivot(columns=tuple(headings), names="\0names", values="\0marks")
    recipe = dataclasses.replace(draft.finished(), steps=(unpivot,))
    table = without_steps(VISITS, recipe, grid, context, None)
    if not len(table):
        raise invalid(grid.place, "has no rows below its header")
    for heading in (heading for heading in headings if as_written(heading) != heading):
        table.findings.fault(table.frame.header_place(heading), "is listed twice")
    across, down = list(map(table[role].name, headings)), _distinct_names(table[role])
    by_column = [table.column(heading).convert(_is_a_visit) for heading in headings]
    table.findings.raise_faults()
    has_corner = as_written(table[role].heading)
    if role == "machine" or (not has_corner and _rows_are_machines(table, down, across)):
        parts, machines, marks = across, down, list(map(list, zip(*by_column, strict=True)))
    else:
        parts, machines, marks = down, across, by_column
    visitors = (itertools.compress(parts, visits) for visits in marks)
    return _plant(parts, dict(zip(machines, visitors, strict=True)))


def _cells(grid: Grid) -> list[list[str]]:
    """The rows that are not empty. Values may stand apart by spaces alone."""
    rows = ([as_text(value).strip() for value in row] for row in grid.rows)
    return [row[0].split() if len(row) == 1 else row for row in rows if any(row)]


def _is_bare(grid: Grid) -> bool:
    """Whether it is all marks, with no names along either side."""
    first = next((row for row in grid.rows if not all(map(is_blank, row))), ())
    if not all(_is_a_mark(text) for value in first for text in as_text(value).split()):
        return False
    rows = _cells(grid)
    return (
        len(rows) > 1
        and len(rows[0]) > 1
        and all(not text or _is_a_mark(text) for row in rows for text in row)
    )


def _read_bare(grid: Grid, options: ReadOptions) -> Plant:
    """Parts and machines are named by their places."""
    rows, sides = _cells(grid), ("rows", "columns")
    width = max(map(len, rows))
    if (side := options.columns.get("routings.part")) not in sides:
        raise ask(
            "matrix_sides",
            Place(grid.place),
            f"is a matrix of {len(rows)} rows and {width} columns with no names, so either could "
            "be the parts",
            [
                answer(f"the {side} are the parts", columns={"routings.part": side})
                for side in sides
            ],
        )
    marks = [
        [bool(_VISIT.fullmatch(text)) for text in (*row, *[""] * (width - len(row)))]
        for row in rows
    ]
    by_machine = list(zip(*marks, strict=True)) if side == "rows" else marks
    parts = [str(n + 1) for n in range(len(by_machine[0]))]
    return _plant(
        parts, {str(n): itertools.compress(parts, visits) for n, visits in enumerate(by_machine, 1)}
    )


def _distinct_names(column: Column) -> list[str]:
    first: dict[str, int] = {}
    for n, name in enumerate(column.names()):
        if name and first.setdefault(name, n) != n:
            column.fault(n, f"{quoted(name)} is listed twice")
    return list(first)


def _rows_are_machines(table: Table, down: Sequence[str], across: Sequence[str]) -> bool:
    """With an empty corner, all that is left to go by are names like M1 and P1."""

    def leaning(names: Sequence[str]) -> int:
        stems = {key(name).rstrip("0123456789") for name in names}
        return (stems <= _MACHINE_STEMS) - (stems <= _PART_STEMS)

    if leaning(down) == leaning(across):
        raise refusal(
            table.header_place("part"),
            'is empty, so the rows could be parts or machines; write "part" or "machine" there',
        )
    return leaning(down) > leaning(across)


def _is_a_mark(text: str) -> bool:
    return bool(_VISIT.fullmatch(text) or _NO_VISIT.fullmatch(text))


def _may_be_a_mark(value: Value) -> bool:
    text = as_text(value).strip()
    return _is_a_mark(text) or len(text) == 1 or not text[0].isalpha()


def _is_a_visit(value: Value) -> bool:
    text = as_text(value).strip()
    if not (is_nothing(value) or _is_a_mark(text)):
        raise BadValueError(f"{quoted(text)} is not 0 or 1")
    return bool(_VISIT.fullmatch(text))


def _plant(parts: Iterable[str], visitors: Mapping[str, Iterable[str]]) -> Plant:
    minutes: dict[str, dict[str, float]] = {part: {} for part in parts}
    for machine, names in visitors.items():
        for name in names:
            minutes[name][machine] = 1.0
    return Plant(tuple(Part(*pair) for pair in minutes.items()), (), tuple(map(Machine, visitors)))
