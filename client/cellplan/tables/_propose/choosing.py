"""Settles which source is which of a plant's tables: by flag, then by name, then by content."""

import itertools
from collections.abc import Sequence

from cellplan._wording import quoted
from cellplan.tables._findings import refusal
from cellplan.tables._grids.files import WORKBOOK_ENDINGS
from cellplan.tables._grids.sources import Source
from cellplan.tables._propose.choice import Choice, is_tabular
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._propose.vocabulary import says
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import Join
from cellplan.tables._schemas import (
    BOM,
    DEMAND,
    DISTANCES,
    PARTS,
    PLANT_TABLES,
    ROUTINGS,
    TIMES,
    VISITS,
    WORKLIST,
    Schema,
)
from cellplan.tables._values.words import key

_SCHEMAS = list(PLANT_TABLES.values())
_SIDE_TABLES = _SCHEMAS[_SCHEMAS.index(BOM) + 1 :]
_MOST_HEADINGS = 0.7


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
        if is_tabular(s) and table_named(s.name) not in (PARTS.name, DISTANCES.name)
    ]


def _has_own_times(choice: Choice, source: Source) -> bool:
    draft = choice.probe(source, ROUTINGS)
    return bool(draft and any(heading in draft.written for heading in draft.of(*TIMES)))
