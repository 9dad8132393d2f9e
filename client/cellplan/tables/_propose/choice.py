"""The sources that have been taken for a plant's tables so far, and ways to judge the rest."""

import dataclasses
import difflib
from collections.abc import Container, Sequence
from contextlib import suppress

from cellplan._errors import InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import Findings
from cellplan.tables._grids.files import WORKBOOK_ENDINGS
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source
from cellplan.tables._place import Place
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.shapes import give_shape
from cellplan.tables._propose.shapes.wide import make_long
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._questions import Answer, answer, ask
from cellplan.tables._schemas import (
    BOM,
    DEMAND,
    DISTANCES,
    PART_CELLS,
    PARTS,
    ROUTINGS,
    WORKLIST,
    Schema,
)
from cellplan.tables._values.dates import is_a_period
from cellplan.tables._values.values import as_text, is_blank
from cellplan.tables._values.words import key, words


class Choice:
    """The sources that are `taken`, by table, and those still `unread`."""

    def __init__(self, context: Context, spoken_for: Container[Grid] = ()) -> None:
        self.context, self.place = context, Place(context.sources.place)
        self.taken: dict[str, list[Source]] = {}
        self.unread = list(context.sources.all)
        if spoken_for:
            tables = (
                own for s in self.unread for own in (s.tables if _holds_any(s, spoken_for) else [s])
            )
            self.unread = [source for source in tables if not _holds_any(source, spoken_for)]

    def __contains__(self, schema: Schema) -> bool:
        return schema.name in self.taken

    def is_open(self, schema: Schema) -> bool:
        """Whether nothing is taken for a table, and the user has said nothing of it."""
        options = self.context.options
        return all(
            schema.name not in given for given in (self.taken, options.tables, options.recipe)
        )

    def take(self, schema: Schema, sources: Sequence[Source]) -> None:
        """Take the one source that there is for a table, if there is one."""
        if len(sources) > 1:
            cause = (
                f"{some(source.label for source in sources)} could each be the {schema.name} table"
            )
            raise ask("which_table", self.place, cause, [_naming(own, schema) for own in sources])
        for source in sources:
            self.unread.remove(source)
            self.taken[schema.name] = [self._one_table(source, schema)]

    def put_back(self, schema: Schema) -> None:
        if schema.name not in self.context.options.tables:
            self.unread += self.taken.pop(schema.name, ())

    def take_by_name(self, schemas: Sequence[Schema]) -> None:
        for schema in schemas:
            if (wanted := self.context.options.tables.get(schema.name)) and schema not in self:
                self.take(schema, [source for source in self.unread if source.is_called(wanted)])
        for schema in filter(self.is_open, schemas):
            named = [source for source in self.unread if table_named(source.name) == schema.name]
            if schema in (PARTS, DISTANCES):  # Any system has a list of parts.
                named = [source for source in named if self._has_settings(source, schema)]
            if schema is ROUTINGS and named[1:]:
                named = [source for source in named if not self._has_only_heads(source)] or named
            exact = [source for source in named if key(source.name) == key(schema.name)]
            # Of "Operations" and "Routing lines", often only one has the columns.
            fitting = [source for source in named if named[1:] and self.holds(source, schema)]
            self.take(schema, exact or fitting or named)

    def open_workbooks(self) -> None:
        """Put each unread source's tables in its place, unless they are those of a plan."""
        self.unread = [
            table
            for source in self.unread
            for table in ([source] if _is_a_plan(source) else source.tables)
        ]

    def require(self, schema: Schema) -> Source:
        if schema not in self:
            tabular = filter(is_tabular, self.unread) if schema.may_be_wide else ()
            raise ask(
                "missing_table",
                self.place,
                f"has no {schema.name} table, with the columns {', '.join(schema.required)}",
                [_naming(source, schema) for source in tabular],
                f'Name a file or sheet "{schema.name}"; {self.context.sources.contents()}',
            )
        return self.taken[schema.name][0]

    def probe(self, source: Source, schema: Schema) -> Draft | None:
        """The source as such a table, as far as its headings and its shape go."""

        def probed() -> Draft | None:
            context, draft = dataclasses.replace(self.context, findings=Findings()), None
            with suppress(InvalidInputError):
                if len(source.tables) == 1:
                    draft = begin(schema, source, context)
                    give_shape(draft)
                    make_long(draft)
            return draft

        options = self.context.options
        name = source, schema, repr((options.columns, options.ignore_columns))
        return self.context.sources.cached(name, probed)

    def holds(self, source: Source, schema: Schema) -> bool:
        """Whether its columns alone show that a source is a table."""
        if source.tables[1:]:
            return any(self.holds(table, schema) for table in source.tables)
        if not (draft := self.probe(source, schema)):
            return False
        if unpivot := draft.recipe.unpivot:
            return schema is WORKLIST or (
                sum(map(is_a_period, unpivot.columns)) > 1 and schema is DEMAND
            )
        if schema is DEMAND and draft.missing == ["period"]:  # It might be a list of stock.
            return "order" in draft or says(draft["quantity"], "of_demand")
        return not draft.missing

    def is_mostly(self, source: Source, schema: Schema) -> bool:
        """Whether most of a table's columns are the schema's, whatever its name."""
        draft = self.probe(source, schema)
        is_whole = draft and not draft.missing and not draft.recipe.unpivot
        return bool(draft and is_whole and len(draft.roles) > max(len(draft.written) / 2, 1))

    def is_a_worklist(self, source: Source) -> bool:
        """Whether it has parts, machines and quantities. Its times can be asked about later."""
        draft = self.probe(source, WORKLIST)
        return bool(
            draft
            and "machine" in draft
            and draft.of("quantity", "good_quantity")
            and draft.of("part", "order")
        )

    def is_a_bill(self, source: Source) -> bool:
        draft, routings = self.probe(source, BOM), self.probe(source, ROUTINGS)
        if (
            not draft
            or draft.missing
            or (routings and "machine" in routings and not routings.recipe.steps)
        ):
            return False
        has_word = any(says(heading, "of_bills") for heading in draft.of(*BOM.keys))
        return has_word or table_named(source.name) == ROUTINGS.name

    def warn_of_unread(self, schemas: Sequence[Schema]) -> None:
        """Warn of sources that look like one of these tables, or that stand below one."""
        schemas = [
            schema for schema in schemas if self.context.options.tables.get(schema.name) != ""
        ]
        names = [schema.name for schema in schemas]
        for source in self.unread:
            table = table_named(source.name)
            is_closed = source.label.lower().endswith(WORKBOOK_ENDINGS)
            grids = () if is_closed else source.readable_grids()
            is_stacked = len(grids) == 1 and grids[0].is_stacked
            alike = [
                own
                for w in words(source.name)
                for own in difflib.get_close_matches(w, names, 1, 0.8)
            ]
            if not table and (is_stacked or not alike):  # The name of a stacked one is the sheet's.
                alike = [
                    s.name
                    for s in schemas
                    if grids and self.is_open(s) and self.is_mostly(source, s)
                ]
            if any(quoted(source.label) in w.message for w in self.context.findings.warnings):
                continue
            if table in names or (alike and not table):
                table = table or alike[0]
                message = (
                    f'"{source.label}" in {self.place} was not read. If it is the {table} table, '
                    f'give --table "{table}={source.label}".'
                )
                self.context.findings.warn("ignored_table", self.place, message)
            elif is_stacked:
                place = grids[0].row_place(0)
                message = f"{place}: another table starts here, and was not read."
                self.context.findings.warn("ignored_table", place, message)

    def _one_table(self, source: Source, schema: Schema) -> Source:
        """Of several sheets or stacked tables, the one that was meant. The others stay unread."""
        if len(source.grids()) < 2:
            return source
        tables = source.tables
        filled = [table for table in tables if table.grids()[0].rows]
        is_one_sheet = len({table.grids()[0].place for table in tables}) == 1
        for narrowed in (
            [
                table
                for table in tables
                if table_named(table.name) == schema.name and not is_one_sheet
            ],
            [table for table in tables if self.holds(table, schema)],
            list(filter(is_tabular, tables)),
            filled[: 1 if is_one_sheet else None] or tables[:1],
        ):
            if len(narrowed) == 1:
                self.unread += (
                    table for table in filled if table is not narrowed[0] and is_one_sheet
                )
                return narrowed[0]
        raise invalid(
            f"{self.place}, {source.label}",
            f"has the sheets {some(table.name for table in tables)}; "
            f'name one of them "{schema.name}"',
        )

    def _has_only_heads(self, source: Source) -> bool:
        """Whether it lists the routings and their versions, and leaves the steps to another."""
        with suppress(InvalidInputError):
            draft = begin(ROUTINGS, source, dataclasses.replace(self.context, findings=Findings()))
            has_names = any(key(heading) in listed("routing_names") for heading in draft.written)
            has_steps = draft.of("machine", "minutes", "operation")
            return has_names and not has_steps and bool(draft.of("version", "status"))
        return False

    def _has_settings(self, source: Source, schema: Schema) -> bool:
        """One with the table's own name also counts if it is faulty, so that the fault is told."""
        if key(source.name) == schema.name and (schema is DISTANCES or not source.readable_grids()):
            return True
        drafts = (self.probe(table, schema) for table in source.tables)
        return any(draft and not draft.missing and len(draft.roles) > 1 for draft in drafts)


def is_tabular(source: Source) -> bool:
    """Notes have a single column, or no figures."""
    rows = (row for grid in source.readable_grids()[:1] for row in grid.rows[:100])
    filled = [own for row in rows if len(own := [v for v in row if not is_blank(v)]) > 1]
    return len(filled) > 1 and any(any(map(str.isdigit, as_text(v))) for row in filled for v in row)


def _is_a_plan(source: Source) -> bool:
    return any(table_named(table.name) == PART_CELLS.name for table in source.tables)


def _holds_any(source: Source, grids: Container[Grid]) -> bool:
    return any(grid in grids for grid in source.readable_grids())


def _naming(source: Source, schema: Schema) -> Answer:
    return answer(
        f"{quoted(source.label)} is the {schema.name} table", tables={schema.name: source.label}
    )
