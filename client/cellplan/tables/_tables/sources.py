"""Finds the file or sheet that holds each table."""

import difflib
import functools
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from cellplan._errors import InvalidInputError, invalid
from cellplan._files import naming_os_errors
from cellplan._wording import some
from cellplan.tables._bytes.files import WORKBOOK_ENDINGS, read_bytes, table_files
from cellplan.tables._findings import Findings
from cellplan.tables._grids.delimited import read_delimited
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.python_rows import grid_of
from cellplan.tables._grids.workbook import Workbook, is_workbook
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import DISTANCES, PART_CELLS, PARTS, Schema
from cellplan.tables._spelling.values import is_blank
from cellplan.tables._spelling.vocabulary import key, listed, meanings, words
from cellplan.tables._tables.header import find_header


@dataclass(frozen=True, eq=False)
class Source:
    """A file, a sheet or a caller's rows. `grids` reads it, and gives one grid for each sheet."""

    name: str
    label: str
    grids: Callable[[], Sequence[Grid]]
    sheets: Callable[[], Sequence["Source"]] = tuple


@dataclass
class Sources:
    """The sources of one plant or plan. Those still here at the end were not read."""

    place: str
    unread: list[Source]
    options: ReadOptions
    findings: Findings
    _taken: dict[str, Source] = field(default_factory=dict)

    def sort(self, schemas: Sequence[Schema], needed: Sequence[Schema]) -> None:
        """Settle which source is which table: by name, and for `needed` ones then by content."""
        self._take_by_name(schemas)
        if any(schema.name not in self._taken for schema in needed):
            # Only now, as a workbook beside a whole plant may be an old copy of it.
            self.unread = [sheet for source in self.unread for sheet in _opened(source)]
            self._take_by_name(schemas)
        for schema in needed:
            if schema.name not in self._taken and schema.name not in self.options.tables:
                self.take(schema, [s for s in self.unread if self._holds(s, schema)])
        for table in self.options.tables.keys() - self._taken.keys():
            wanted = self.options.tables[table]
            raise invalid(self.place, f'has no "{wanted}" for --table {table}; {self.contents()}')
        self._warn_of_near_misses(schemas)

    def __contains__(self, schema: Schema) -> bool:
        return schema.name in self._taken

    def grid(self, schema: Schema) -> Grid:
        if schema not in self:
            raise invalid(
                self.place,
                f"has no {schema.name} table, with the columns {', '.join(schema.required)}; "
                f'{self.contents()}. Name a file or sheet "{schema.name}"'
                + (f", or give --table {schema.name}=NAME" if schema.may_be_wide else ""),
            )
        source = self._taken[schema.name]
        grids = source.grids()
        for narrowed in (
            [grid for grid in grids if table_named(grid.name) == schema.name],
            [grid for grid in grids if self._has_header(grid, schema)],
            [grid for grid in grids if grid.rows] or grids[:1],
        ):
            if len(narrowed) == 1:
                return narrowed[0]
        raise invalid(
            f"{self.place}, {source.label}",
            f'has the sheets {some(g.name for g in grids)}; name one of them "{schema.name}"',
        )

    def contents(self) -> str:
        labels = sorted(source.label for source in (*self._taken.values(), *self.unread))
        return f"it holds {some(labels, 12)}" if labels else "it holds no CSV, text or xlsx file"

    def _take_by_name(self, schemas: Sequence[Schema]) -> None:
        for schema in schemas:
            if (wanted := self.options.tables.get(schema.name)) and schema not in self:
                chosen = [s for s in self.unread if key(wanted) in (key(s.name), key(s.label))]
                self.take(schema, chosen)
        for schema in schemas:
            if schema not in self and schema.name not in self.options.tables:
                named = [s for s in self.unread if table_named(s.name) == schema.name]
                if schema in (PARTS, DISTANCES):  # Any system has a list of parts.
                    named = [s for s in named if self._has_settings(s, schema)]
                exact = [s for s in named if key(s.name) == key(schema.name)]
                # Of "Operations" and "Routing lines", often only one has the columns.
                fitting = [s for s in named if len(named) > 1 and self._holds(s, schema)]
                self.take(schema, exact or fitting or named)

    def take(self, schema: Schema, sources: Sequence[Source]) -> None:
        if len(sources) > 1:
            raise invalid(
                self.place,
                f"{some(source.label for source in sources)} could each be the {schema.name} "
                f'table; remove all but one, or give --table "{schema.name}={sources[0].label}"',
            )
        if sources:
            self._taken[schema.name] = sources[0]
            self.unread.remove(sources[0])

    def _holds(self, source: Source, schema: Schema) -> bool:
        with suppress(InvalidInputError):  # A stranger's faults are no concern of ours.
            return any(self._has_header(grid, schema) for grid in source.grids())
        return False

    def _has_settings(self, source: Source, schema: Schema) -> bool:
        with suppress(InvalidInputError):
            headers = (find_header(grid, schema, self.options) for grid in source.grids())
            return any(len(header.columns) > 1 for header in headers)
        return False

    def _has_header(self, grid: Grid, schema: Schema) -> bool:
        with suppress(InvalidInputError):
            return find_header(grid, schema, self.options).across is None
        return False

    def _is_mostly(self, source: Source, schema: Schema) -> bool:
        """Whether most of a lone table's columns are the schema's, whatever its name."""
        with suppress(InvalidInputError):
            for grid in source.grids() if len(source.sheets()) <= 1 else ():
                header = find_header(grid, schema, self.options)
                filled = sum(not is_blank(cell) for cell in header.cells)
                return not header.across and len(header.columns) > max(filled / 2, 1)
        return False

    def _warn_of_near_misses(self, schemas: Sequence[Schema]) -> None:
        names = [schema.name for schema in schemas if schema is not PARTS]
        for source in self.unread:
            table = table_named(source.name)
            alike = [
                t for w in words(source.name) for t in difflib.get_close_matches(w, names, 1, 0.8)
            ]
            if not table and not alike:
                alike = [s.name for s in schemas if s not in self and self._is_mostly(source, s)]
            if table in names or (alike and not table):
                table = table or alike[0]
                self.findings.warn(
                    "ignored_table",
                    f'"{source.label}" in {self.place} was not read. If it is the {table} table, '
                    f'give --table "{table}={source.label}".',
                )


def _opened(source: Source) -> Sequence[Source]:
    """A workbook's sheets, unless it is a plan, whose sheets share names with a plant's."""
    sheets = source.sheets()
    is_plan = any(table_named(sheet.name) == PART_CELLS.name for sheet in sheets)
    return [source] if is_plan or not sheets else sheets


def table_named(name: str) -> str | None:
    """The table that a file or sheet of this name holds: "Routings", "demand_export_2027"."""
    extras = listed("file_extras")
    # Odoo adds its model in brackets, and browsers a number.
    stem = words(name.partition("(")[0])
    core = "".join(word for word in stem if word not in extras).strip("0123456789")
    return meanings("tables").get(key(name)) or meanings("tables").get(core)


def sources_at(path: Path, options: ReadOptions, findings: Findings) -> Sources:
    """The tables of a folder, a workbook or one text file."""
    with naming_os_errors(path, "read"):
        is_folder = path.is_dir()
    if is_folder:
        sources = [_file(file, options, findings) for file in table_files(path)]
    else:
        file = _file(path, options, findings, is_alone=True)
        sources = list(file.sheets() or [file])
    return Sources(str(path), sources, options, findings)


def sources_of(tables: Mapping[str, object], options: ReadOptions, findings: Findings) -> Sources:
    """The tables that a Python caller holds."""

    def source(name: str, rows: object) -> Source:
        return Source(name, name, functools.cache(lambda: [grid_of(name, rows)]))

    sources = [source(str(name), rows) for name, rows in tables.items() if rows is not None]
    return Sources("the mapping of tables", sources, options, findings)


def _file(path: Path, options: ReadOptions, findings: Findings, is_alone: bool = False) -> Source:
    @functools.cache
    def content() -> Workbook | Grid:
        raw = read_bytes(path)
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
            return [found]
        return [found.sheet(name) for name in found.sheet_names]

    return Source(path.stem, path.name, functools.cache(grids), sheets)


def _sheet(book: Workbook, name: str) -> Source:
    return Source(name, name, functools.cache(lambda: [book.sheet(name)]))
