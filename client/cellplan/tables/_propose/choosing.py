"""Settles which source is which of a plant's tables: by flag, then by name, then by content."""

import dataclasses
import difflib
import itertools
from collections.abc import Container, Sequence
from contextlib import suppress

from cellplan._errors import InvalidInputError, invalid
from cellplan._wording import quoted, some
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import Findings, refusal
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
from cellplan.tables._recipe.steps import Join
from cellplan.tables._schemas import (
    BOM,
    DEMAND,
    DISTANCES,
    PART_CELLS,
    PARTS,
    PLANT_TABLES,
    ROUTINGS,
    TIMES,
    VISITS,
    WORKLIST,
    Schema,
)
from cellplan.tables._values.dates import is_a_period
from cellplan.tables._values.values import as_text, is_blank
from cellplan.tables._values.words import key, words

_SCHEMAS = list(PLANT_TABLES.values())
_SIDE_TABLES = _SCHEMAS[_SCHEMAS.index(BOM) + 1 :]
_MOST_HEADINGS = 0.7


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
            tabular = filter(_is_tabular, self.unread) if schema.may_be_wide else ()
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
            list(filter(_is_tabular, tables)),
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


def choose_tables(choice: Choice, *, needs_demand: bool) -> None:
    """Take the plant's tables. A work list is taken where it stands for routings and demand."""
    options = choice.context.options
    is_mapped = any(name.startswith("worklist.") for name in options.columns)
    is_wanted = (
        bool(options.tables.get(WORKLIST.name, is_mapped)) and WORKLIST.name not in options.recipe
    )
    needed = [WORKLIST] if is_wanted else [ROUTINGS, DEMAND] if needs_demand else [VISITS]
    if WORKLIST.name in options.recipe or ROUTINGS.name in options.recipe:
        needed = [DEMAND] * (needs_demand and ROUTINGS.name in options.recipe)
    else:
        _take_several_worklists(choice)
    if (
        needed == [VISITS]
        and len(choice.unread) == 1
        and not choice.taken
        and not choice.unread[0].tables[1:]
    ):
        choice.take(VISITS, choice.unread[:])  # Whatever its name.
    is_listed = WORKLIST in choice or WORKLIST.name in options.recipe
    schemas = [s for s in _SCHEMAS if not (is_listed and s is ROUTINGS)]
    _take_named(choice, schemas)
    if (WORKLIST not in choice and any(map(choice.is_open, needed))) or any(
        name and table not in choice.taken for table, name in options.tables.items()
    ):
        choice.open_workbooks()  # Only now, as a workbook beside a whole plant may be an old copy.
        _take_named(choice, schemas)
    if not is_wanted and ROUTINGS in choice and DEMAND in choice:
        choice.put_back(WORKLIST)
    if is_wanted or WORKLIST in choice:
        _take_worklist(choice)
    else:
        _take_by_content(choice, needed)
        if needed == [ROUTINGS, DEMAND]:
            _take_operations_with_orders(choice)
    if choice.is_open(BOM) and WORKLIST not in choice and not is_listed:
        bills = [
            s
            for s in choice.unread
            if not s.label.lower().endswith(WORKBOOK_ENDINGS)
            or table_named(s.name) == ROUTINGS.name
            or len(choice.unread) < 4
        ]
        # One that is damaged is taken by its name, so that the damage is told.
        damaged = [s for s in bills if key(s.name) == BOM.name and not s.readable_grids()]
        choice.take(BOM, [*filter(choice.is_a_bill, bills), *damaged][:1])
    for schema in filter(choice.is_open, _SIDE_TABLES):
        stacked = (
            s
            for s in choice.unread
            if not s.label.lower().endswith(WORKBOOK_ENDINGS)
            and any(g.is_stacked for g in s.readable_grids())
        )
        choice.take(schema, [source for source in stacked if choice.is_mostly(source, schema)][:1])
    for table, wanted in options.tables.items():
        if wanted and table not in choice.taken and table not in options.recipe:
            cause = f'has no "{wanted}" for --table {table}; {choice.context.sources.contents()}'
            raise refusal(choice.place, cause)


def _take_named(choice: Choice, schemas: Sequence[Schema]) -> None:
    schemas = [schema for schema in schemas if schema.name not in choice.context.options.recipe]
    choice.take_by_name(schemas)
    choice.take_by_name(schemas)  # The tables that stood below those that were taken.
    # "BOM" names the routings in some systems, and a bill of material in others.
    for routings in choice.taken.get(ROUTINGS.name, ()):
        if (
            key(routings.name) != ROUTINGS.name
            and choice.is_open(BOM)
            and choice.is_a_bill(routings)
        ):
            choice.put_back(ROUTINGS)
            choice.take(BOM, [routings] * (ROUTINGS not in choice))


def _take_several_worklists(choice: Choice) -> None:
    """They are read as one, unless one is asked for or there are routings too."""
    tables, named = choice.unread, choice.context.options.tables.values()
    if not tables[1:] or sum(table_named(source.name) == ROUTINGS.name for source in tables) == 1:
        return
    lists = {s: d for s in tables if choice.is_a_worklist(s) and (d := choice.probe(s, WORKLIST))}
    is_one_meant = any(
        any(map(source.is_called, named)) or key(source.name) in PLANT_TABLES for source in lists
    )
    filled = [draft for draft in lists.values() if len(draft.sample)]  # A month may be yet to come.
    forms = {
        (d.grids[0].separator, *sorted((r, key(h)) for r, h in d.roles.items())) for d in filled
    }
    if (
        len(lists) < 2
        or is_one_meant
        or len(forms) != 1
        or not filled[0].of("order", "date", "start")
    ):
        return
    choice.taken[WORKLIST.name] = sorted(lists, key=lambda source: lists[source] not in filled)
    choice.unread = [source for source in tables if source not in lists]
    usual = set(map(key, filled[0].written))
    for source in choice.unread:
        draft = choice.probe(source, WORKLIST)
        if (
            draft
            and len(draft.sample)
            and len(usual & {*map(key, draft.written)}) >= _MOST_HEADINGS * len(usual)
        ):
            choice.context.findings.warn(
                "ignored_table",
                choice.place,
                f"{quoted(source.label)} in {choice.place} is like the work lists, but lacks one "
                "of their columns, and was not read with them.",
            )


def _take_worklist(choice: Choice) -> None:
    choice.put_back(ROUTINGS)
    if (
        choice.is_open(WORKLIST)
        or key(choice.taken.get(DEMAND.name, choice.unread or choice.context.sources.all)[0].name)
        != DEMAND.name
    ):
        choice.put_back(DEMAND)
    if choice.is_open(WORKLIST):
        fitting = [source for source in choice.unread if choice.holds(source, WORKLIST)]
        joining = [source for source in _work_tables(choice) if _joins_another(choice, source)]
        choice.take(WORKLIST, fitting or joining or _work_tables(choice) or choice.unread[:])
    choice.require(WORKLIST)


def _take_by_content(choice: Choice, needed: Sequence[Schema]) -> None:
    if not (lacking := list(filter(choice.is_open, needed))):
        return
    named = [source for schema in needed for source in choice.taken.get(schema.name, ())]
    candidates = [*named, *_work_tables(choice)] or choice.unread[: len(choice.unread) == 1]
    may_be_one = needed == [ROUTINGS, DEMAND] and choice.is_open(WORKLIST)
    if len(candidates) == 1 and (may_be_one or not named):
        if may_be_one:
            _take_as_worklist(choice, candidates[0])
        else:
            choice.take(needed[0], candidates)
        return
    fitting = {s: [source for source in choice.unread if choice.holds(source, s)] for s in lacking}
    found = list(dict.fromkeys([*named, *itertools.chain(*fitting.values())]))
    lists = [
        source for source in found or candidates if may_be_one and choice.is_a_worklist(source)
    ]
    if len(lists) == 1 and (lists == found or not found):
        _take_as_worklist(choice, lists[0])
        return
    if lists and (lists == found or not found) and not named:
        choice.take(WORKLIST, lists)
    for schema in lacking:
        left = [source for source in fitting[schema] if source in choice.unread]
        # A work list fits both, so it is the table that no other source fits.
        left = [source for source in left if source not in lists] or left
        if left[1:] and schema is not DEMAND:  # Two halves, each joined to the other.
            left = [source for source in left if _has_own_times(choice, source)] or left
        choice.take(schema, left)
    for schema in filter(choice.is_open, lacking):
        # The one table that is left is the one that is lacking, whatever its headings.
        joined = {
            s.source
            for own in choice.taken.get(ROUTINGS.name, ())
            if (d := choice.probe(own, ROUTINGS))
            for s in d.recipe.steps
            if isinstance(s, Join)
        }
        left = [source for source in _work_tables(choice) if source.label not in joined]
        left = [
            s for s in left if (draft := choice.probe(s, schema)) and len(draft.missing) < 2
        ] or left
        choice.take(schema, left if len(left) == 1 else [])


def _take_operations_with_orders(choice: Choice) -> None:
    """Operations that name no part are a work list, if another table has each one's order."""
    for source in choice.taken.get(ROUTINGS.name) or _work_tables(choice):
        routings = choice.probe(source, ROUTINGS)
        is_open = routings and "part" not in routings and choice.is_open(WORKLIST)
        if is_open and _joins_another(choice, source):
            for schema in (ROUTINGS, DEMAND):
                choice.unread += choice.taken.pop(schema.name, ())
            choice.take(WORKLIST, [source])


def _joins_another(choice: Choice, source: Source) -> bool:
    draft = choice.probe(source, WORKLIST)
    return bool(draft and any(isinstance(step, Join) for step in draft.recipe.steps))


def _take_as_worklist(choice: Choice, source: Source) -> None:
    draft = choice.probe(source, WORKLIST)
    if (
        draft
        and table_named(source.name) == ROUTINGS.name
        and not draft.of("order", "date", "start")
    ):
        if "quantity" in draft and not says(draft["quantity"], "of_demand"):
            raise ask(
                "missing_table",
                choice.place,
                f"has no demand table, and {quoted(draft['quantity'])} in {quoted(source.label)} "
                "may only be the pieces that a routing is written for; add a demand table",
                [answer("that column is the demand", tables={WORKLIST.name: source.label})],
            )
        is_folder = not choice.place.source.endswith(source.label)
        if not draft.of("quantity", "good_quantity") and is_folder and not draft.recipe.unpivot:
            return
    for schema in (ROUTINGS, DEMAND):
        choice.unread += choice.taken.pop(schema.name, ())
    choice.take(WORKLIST, [source])


def _work_tables(choice: Choice) -> list[Source]:
    """The unread sources that could be routings, demand or a work list."""
    return [
        s
        for s in choice.unread
        if _is_tabular(s) and table_named(s.name) not in (PARTS.name, DISTANCES.name)
    ]


def _is_tabular(source: Source) -> bool:
    """Notes have a single column, or no figures."""
    rows = (row for grid in source.readable_grids()[:1] for row in grid.rows[:100])
    filled = [own for row in rows if len(own := [v for v in row if not is_blank(v)]) > 1]
    return len(filled) > 1 and any(any(map(str.isdigit, as_text(v))) for row in filled for v in row)


def _has_own_times(choice: Choice, source: Source) -> bool:
    draft = choice.probe(source, ROUTINGS)
    return bool(draft and any(heading in draft.written for heading in draft.of(*TIMES)))


def _is_a_plan(source: Source) -> bool:
    return any(table_named(table.name) == PART_CELLS.name for table in source.tables)


def _holds_any(source: Source, grids: Container[Grid]) -> bool:
    return any(grid in grids for grid in source.readable_grids())


def _naming(source: Source, schema: Schema) -> Answer:
    return answer(
        f"{quoted(source.label)} is the {schema.name} table", tables={schema.name: source.label}
    )
