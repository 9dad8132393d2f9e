"""The files, sheets and stacked tables that there are, and which table each is taken for."""

import difflib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from cellplan._errors import InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables._findings import Findings
from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import Answer, answer, ask
from cellplan.tables._schemas import DEMAND, DISTANCES, PARTS, ROUTINGS, Schema
from cellplan.tables._spelling.dates import is_a_period
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.table_names import table_named
from cellplan.tables._spelling.values import as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.forms import in_long_form
from cellplan.tables._tables.header.row import Header
from cellplan.tables._tables.header.search import find_header, likeliest_header
from cellplan.tables._tables.sources.source import Source, opened, source_of, unstacked


@dataclass
class Sources:
    """The sources of one plant or plan: those taken, by table, and those still unread."""

    place: str
    unread: list[Source]
    options: ReadOptions
    findings: Findings
    taken: dict[str, Source] = field(default_factory=dict)
    _long_forms: dict[tuple[Grid, Schema], Grid] = field(default_factory=dict)

    def __contains__(self, schema: Schema) -> bool:
        return schema.name in self.taken

    def take(self, schema: Schema, sources: Sequence[Source]) -> None:
        """Take the one source that there is for a table, if there is one."""
        if len(sources) > 1:
            raise ask(
                self.place,
                f"{some(source.label for source in sources)} could each be the {schema.name} table",
                [_naming(source, schema) for source in sources],
                f'remove all but one, or give --table "{schema.name}={sources[0].label}"',
            )
        if sources:
            self.taken[schema.name] = sources[0]
            self.unread.remove(sources[0])

    def put_back(self, schema: Schema) -> None:
        if schema in self and schema.name not in self.options.tables:
            self.unread.append(self.taken.pop(schema.name))

    def take_by_name(self, schemas: Sequence[Schema]) -> None:
        for schema in schemas:
            if (wanted := self.options.tables.get(schema.name)) and schema not in self:
                chosen = [s for s in self.unread if key(wanted) in (key(s.name), key(s.label))]
                self.take(schema, chosen)
        for schema in schemas:
            if schema not in self and schema.name not in self.options.tables:
                named = [s for s in self.unread if table_named(s.name) == schema.name]
                if schema in (PARTS, DISTANCES):  # Any system has a list of parts.
                    named = [s for s in named if self._has_settings(s, schema)]
                if schema is ROUTINGS and len(named) > 1:
                    named = [s for s in named if not self._has_only_heads(s)] or named
                exact = [s for s in named if key(s.name) == key(schema.name)]
                # Of "Operations" and "Routing lines", often only one has the columns.
                fitting = [s for s in named if len(named) > 1 and self.holds(s, schema)]
                self.take(schema, exact or fitting or named)

    def open_workbooks(self) -> None:
        """Put each unread workbook's sheets in its place, and each sheet's tables in its."""
        sheets = [sheet for source in self.unread for sheet in opened(source)]
        self.unread = [table for sheet in sheets for table in unstacked(sheet)]

    def unstack_taken(self, schemas: Sequence[Schema]) -> None:
        """Of a sheet with several tables, keep the one that it was taken for."""
        for schema in schemas:
            if schema in self and len(tables := unstacked(self.taken[schema.name])) > 1:
                fitting = [table for table in tables if self.holds(table, schema)] or tables[:1]
                is_chosen = schema.name in self.options.tables
                del self.taken[schema.name]
                self.unread += tables
                self.take(schema, fitting[:1] if is_chosen else fitting)

    def grid(self, schema: Schema) -> Grid:
        """A table's grid, in the long form if it came in another."""
        if schema not in self:
            raise ask(
                self.place,
                f"has no {schema.name} table, with the columns {', '.join(schema.required)}",
                [_naming(source, schema) for source in self.unread if schema.may_be_wide],
                f'{self.contents()}. Name a file or sheet "{schema.name}"'
                + (f", or give --table {schema.name}=NAME" if schema.may_be_wide else ""),
            )
        source = self.taken[schema.name]
        grid = self.long_form(self._one_grid(source, schema), schema)
        self.unread = [
            s
            for s in self.unread
            if not grid.joined or not any(g.place in grid.joined for g in s.readable_grids())
        ]
        return grid

    def long_form(self, grid: Grid, schema: Schema) -> Grid:
        def others() -> Iterator[Grid]:
            sources = (*self.unread, *self.taken.values())
            return (other for s in sources for other in s.readable_grids() if other is not grid)

        if (grid, schema) not in self._long_forms:
            self._long_forms[grid, schema] = in_long_form(grid, schema, self.options, others)
        return self._long_forms[grid, schema]

    def headers(self, source: Source, schema: Schema) -> Iterator[tuple[Grid, Header]]:
        """Those of a source's grids that have all of a table's columns, with their headers."""
        for grid in source.readable_grids():
            with suppress(InvalidInputError):
                grid = self.long_form(grid, schema)
                yield grid, find_header(grid, schema, self.options)

    def holds(self, source: Source, schema: Schema) -> bool:
        """Whether its columns alone show that a source is a table."""
        return any(_is_plainly(header, schema) for _, header in self.headers(source, schema))

    def is_mostly(self, source: Source, schema: Schema) -> bool:
        """Whether most of a lone table's columns are the schema's, whatever its name."""
        for _, header in self.headers(source, schema) if len(source.sheets()) <= 1 else ():
            filled = sum(not is_blank(cell) for cell in header.cells)
            return not header.across and len(header.columns) > max(filled / 2, 1)
        return False

    def contents(self) -> str:
        labels = sorted(source.label for source in (*self.taken.values(), *self.unread))
        return f"it holds {some(labels, 12)}" if labels else "it holds no CSV file or workbook"

    def refuse_unknown_names(self) -> None:
        for table, wanted in self.options.tables.items():
            if wanted and table not in self.taken:
                raise invalid(
                    self.place, f'has no "{wanted}" for --table {table}; {self.contents()}'
                )

    def warn_of_unread(self, schemas: Sequence[Schema]) -> None:
        """Warn of sources that look like one of these tables, or that stand below one."""
        schemas = [schema for schema in schemas if self.options.tables.get(schema.name) != ""]
        names = [schema.name for schema in schemas]
        for source in self.unread:
            table = table_named(source.name)
            alike = [
                t for w in words(source.name) for t in difflib.get_close_matches(w, names, 1, 0.8)
            ]
            if source.is_stacked and not table:
                alike = []  # Its name is that of the sheet.
            if not table and not alike:
                alike = [s.name for s in schemas if s not in self and self.is_mostly(source, s)]
            if table in names or (alike and not table):
                table = table or alike[0]
                self.findings.warn(
                    "ignored_table",
                    f'"{source.label}" in {self.place} was not read. If it is the {table} table, '
                    f'give --table "{table}={source.label}".',
                )
            elif source.is_stacked:
                place = source.grids()[0].row_place(0)
                self.findings.warn(
                    "ignored_table", f"{place}: another table starts here, and was not read."
                )

    def _one_grid(self, source: Source, schema: Schema) -> Grid:
        grids = source.grids()
        if len(grids) == 1:
            return grids[0]
        for narrowed in (
            [grid for grid in grids if table_named(grid.name) == schema.name],
            [grid for grid in grids if self.holds(source_of(grid), schema)],
            [grid for grid in grids if grid.rows] or grids[:1],
        ):
            if len(narrowed) == 1:
                return narrowed[0]
        raise invalid(
            f"{self.place}, {source.label}",
            f'has the sheets {some(g.name for g in grids)}; name one of them "{schema.name}"',
        )

    def _has_only_heads(self, source: Source) -> bool:
        """Whether it lists the routings and their versions, and leaves the steps to another."""
        headers = (
            likeliest_header(grid, ROUTINGS, self.options) for grid in source.readable_grids()
        )
        return any(
            header
            and header.columns.keys().isdisjoint(("machine", "minutes", "operation"))
            and any(key(as_text(cell)) in listed("routing_names") for cell in header.cells)
            and any(role in header.columns for role in ("version", "status"))
            for header in headers
        )

    def _has_settings(self, source: Source, schema: Schema) -> bool:
        """One with the table's own name also counts if it is faulty, so that the fault is told."""
        if key(source.name) == schema.name and (schema is DISTANCES or not source.readable_grids()):
            return True
        return any(len(h.columns) > 1 for _, h in self.headers(source, schema))


def _is_plainly(header: Header, schema: Schema) -> bool:
    if header.across:
        return header.across == "period" and sum(map(is_a_period, header.cells)) > 1
    if schema is DEMAND and "period" not in header.columns:  # It might be a list of stock.
        quantity = as_text(header.cells[header.columns["quantity"]])
        return "order" in header.columns or says(quantity, "of_demand")
    return True


def _naming(source: Source, schema: Schema) -> Answer:
    return answer(
        f"{quoted(source.label)} is the {schema.name} table", tables={schema.name: source.label}
    )
