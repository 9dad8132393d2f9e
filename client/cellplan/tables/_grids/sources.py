"""Lists the tables in a path, in uploaded files or in a Python caller's mapping."""

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from cellplan._errors import Fault, InvalidInputError, invalid
from cellplan._files import naming_os_errors
from cellplan._wording import some
from cellplan.tables._grids.delimited import read_delimited
from cellplan.tables._grids.files import read_bytes, table_files
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.python_rows import grid_of
from cellplan.tables._grids.stacked import unstack
from cellplan.tables._grids.workbook import Workbook, is_workbook
from cellplan.tables._values.words import key

_CACHED = TypeVar("_CACHED")


@dataclass(frozen=True, eq=False)
class Source:
    """A file, a sheet or a caller's rows. `grids` reads it, and gives a grid for each table."""

    name: str
    label: str
    grids: Callable[[], Sequence[Grid]]

    def readable_grids(self) -> Sequence[Grid]:
        """No grids if it is faulty, as the faults of a file that is not needed do not matter."""
        with suppress(InvalidInputError):
            return self.grids()
        return ()

    def is_called(self, name: str) -> bool:
        return key(name) in (key(self.name), key(self.label))

    @functools.cached_property
    def tables(self) -> Sequence["Source"]:
        """A source for each sheet or stacked table in it. The first of a sheet keeps its label."""
        grids = self.readable_grids()
        if not grids or (len(grids) == 1 and grids[0].name == self.name):
            return [self]
        is_one_sheet = len({grid.place for grid in grids}) == 1
        labels = [self.label if is_one_sheet else grids[0].name, *(g.name for g in grids[1:])]
        return list(map(_source_of, grids, labels))


@dataclass(frozen=True, eq=False)
class Sources:
    """All that a plant or a plan is read from."""

    place: str
    all: Sequence[Source]
    is_database: bool = False
    _cache: dict[Hashable, Any] = field(default_factory=dict)

    def cached(self, name: Hashable, make: Callable[[], _CACHED]) -> _CACHED:
        """What one attempt at reading has worked out, for the next."""
        if name not in self._cache:
            self._cache[name] = make()
        found: _CACHED = self._cache[name]
        return found

    def contents(self) -> str:
        labels = sorted(source.label for source in self.all)
        return f"it holds {some(labels, 12)}" if labels else "it holds no CSV file or workbook"


def sources_at(path: Path, code_page: str | None) -> Sources:
    """The tables of a folder, a workbook or one text file."""
    with naming_os_errors(path, "read"):
        is_folder = path.is_dir()
    if not is_folder:
        return Sources(str(path), _alone(path, read_bytes(path), code_page))
    return Sources(str(path), [_file(p, read_bytes, code_page) for p in table_files(path)])


def sources_in(files: Mapping[str, bytes], code_page: str | None) -> Sources:
    """The tables of files that are held in memory. Their names are never looked up on a disk."""
    if len(files) == 1:
        ((name, raw),) = files.items()
        return Sources(name, _alone(Path(name), raw, code_page))
    contents = {Path(name): raw for name, raw in files.items()}
    return Sources(
        "the upload", [_file(path, contents.__getitem__, code_page) for path in sorted(contents)]
    )


def sources_of(tables: Mapping[str, object]) -> Sources:
    """The tables that a Python caller holds."""

    def source(name: str, rows: object) -> Source:
        return Source(name, name, _once(lambda: [grid_of(name, rows)]))

    sources = [source(str(name), rows) for name, rows in tables.items() if rows is not None]
    return Sources("the mapping of tables", sources)


def _alone(path: Path, raw: bytes, code_page: str | None) -> list[Source]:
    """A workbook by itself is as a folder of its sheets."""
    if not is_workbook(raw):
        grids = _grids(path, raw, code_page)
        return [Source(path.stem, path.name, lambda: grids)]
    book = Workbook(path, raw)

    def sheet(name: str) -> Source:
        return Source(name, name, _once(lambda: unstack(book.sheet(name))))

    return list(map(sheet, book.sheet_names))


def _file(path: Path, read: Callable[[Path], bytes], code_page: str | None) -> Source:
    return Source(path.stem, path.name, _once(lambda: _grids(path, read(path), code_page)))


def _grids(path: Path, raw: bytes, code_page: str | None) -> list[Grid]:
    if is_workbook(raw):
        book = Workbook(path, raw)
        return [grid for name in book.sheet_names for grid in unstack(book.sheet(name))]
    if raw.startswith(b"SQLite format 3\0"):
        cause = f"is a database, which the command and the SDK read as sqlite:///{path.as_posix()}"
        raise invalid(str(path), cause)
    if path.suffix.lower() == ".xlsx" and (not raw or b"\0\0\0" in raw[:1024]):
        raise invalid(str(path), "is empty or damaged; save the workbook again")
    return unstack(read_delimited(path, raw, code_page))


def _source_of(grid: Grid, label: str) -> Source:
    return Source(grid.name, label, lambda: [grid])


def _once(read: Callable[[], Sequence[Grid]]) -> Callable[[], Sequence[Grid]]:
    """Reads at the first call, and gives the same grids or the same faults at every other."""

    @functools.cache
    def outcome() -> tuple[Sequence[Grid], Sequence[Fault]]:
        try:
            return read(), ()
        except InvalidInputError as error:
            return (), error.faults

    def grids() -> Sequence[Grid]:
        found, faults = outcome()
        if faults:
            raise InvalidInputError(faults)
        return found

    return grids
