"""A file, a sheet or a stacked table, which is read when it is first needed."""

import functools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cellplan._errors import InvalidInputError, invalid
from cellplan.tables._bytes.files import WORKBOOK_ENDINGS
from cellplan.tables._findings import Findings
from cellplan.tables._grids.delimited import read_delimited
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.stacked import unstack
from cellplan.tables._grids.workbook import Workbook, is_workbook
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import PART_CELLS
from cellplan.tables._spelling.table_names import table_named


@dataclass(frozen=True, eq=False)
class Source:
    """A file, a sheet or a caller's rows. `grids` reads it, and gives a grid for each table."""

    name: str
    label: str
    grids: Callable[[], Sequence[Grid]]
    sheets: Callable[[], Sequence["Source"]] = tuple
    is_stacked: bool = False  # Whether it is one of several tables in a sheet.

    def readable_grids(self) -> Sequence[Grid]:
        """No grids if it is faulty, as the faults of a file that is not needed do not matter."""
        with suppress(InvalidInputError):
            return self.grids()
        return ()


def file_source(
    path: Path,
    read: Callable[[Path], bytes],
    options: ReadOptions,
    findings: Findings,
    is_alone: bool,
) -> Source:
    @functools.cache
    def content() -> Workbook | Grid:
        raw = read(path)
        if is_workbook(raw):
            return Workbook(path, raw)
        if path.suffix.lower() == ".xlsx" and (not raw or b"\0\0\0" in raw[:1024]):
            raise invalid(str(path), "is empty or damaged; save the workbook again")
        return read_delimited(path, raw, options.encoding, findings)

    @functools.cache
    def sheets() -> list[Source]:
        may_be_workbook = is_alone or path.suffix.lower() in WORKBOOK_ENDINGS
        if may_be_workbook and isinstance(book := content(), Workbook):
            return [_sheet(book, name) for name in book.sheet_names]
        return []

    def grids() -> list[Grid]:
        found = content()
        if isinstance(found, Grid):
            return unstack(found)
        return [grid for name in found.sheet_names for grid in unstack(found.sheet(name))]

    return Source(path.stem, path.name, functools.cache(grids), sheets)


def _sheet(book: Workbook, name: str) -> Source:
    return Source(name, name, functools.cache(lambda: unstack(book.sheet(name))))


def source_of(grid: Grid, label: str = "", *, is_stacked: bool = False) -> Source:
    return Source(grid.name, label or grid.name, lambda: [grid], is_stacked=is_stacked)


def unstacked(source: Source) -> Sequence[Source]:
    """The tables of a single sheet. The first keeps its label."""
    if len(source.readable_grids()) < 2 or len(source.sheets()) > 1:
        return [source]
    first, *rest = source.grids()
    return [
        source_of(first, source.label, is_stacked=True),
        *(source_of(grid, is_stacked=True) for grid in rest),
    ]


def opened(source: Source) -> Sequence[Source]:
    """A workbook's sheets, unless it is a plan, whose sheets share names with a plant's."""
    sheets = source.sheets()
    is_plan = any(table_named(sheet.name) == PART_CELLS.name for sheet in sheets)
    return [source] if is_plan or not sheets else sheets
