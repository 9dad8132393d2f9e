"""Settles which source is which of a plant's tables: by flag, then by name, then by content."""

import dataclasses

from cellplan._wording import quoted
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import answer, ask
from cellplan.tables._schemas import BOM, DEMAND, PLANT_TABLES, ROUTINGS, VISITS, WORKLIST, Schema
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.table_names import table_named
from cellplan.tables._spelling.values import as_text
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.header.search import likeliest_header
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.sources.several_worklists import as_one_list, resembles
from cellplan.tables._tables.sources.source import Source

_SCHEMAS = list(PLANT_TABLES.values())


def choose_tables(sources: Sources, *, needs_demand: bool) -> None:
    """Take the plant's tables. A work list is taken where it stands for routings and demand."""
    sources.options = _as_one_table(sources.options)
    options = sources.options
    is_mapped = any(name.startswith("worklist.") for name in options.columns)
    is_wanted = bool(options.tables.get(WORKLIST.name, is_mapped))
    needed = [WORKLIST] if is_wanted else [ROUTINGS, DEMAND] if needs_demand else [VISITS]
    _join_worklists(sources)
    is_lone = len(sources.unread) == 1 and len(sources.unread[0].readable_grids()) < 2
    if is_lone and needed == [VISITS]:  # Whatever its name.
        sources.take(VISITS, sources.unread)
    _take_named(sources, needed)
    if not is_wanted and ROUTINGS in sources and DEMAND in sources:
        sources.put_back(WORKLIST)
    if is_wanted or WORKLIST in sources:
        _take_worklist(sources)
    else:
        _take_by_content(sources, needed)
    if WORKLIST in sources:
        sources.options = _for_worklist(sources.options, has_demand=DEMAND in sources)
    elif BOM not in sources and BOM.name not in options.tables:
        bills = [source for source in sources.unread if _is_a_bill(sources, source)]
        # One that is damaged is taken by its name, so that the damage is told.
        bills += (s for s in sources.unread if key(s.name) == BOM.name and not s.readable_grids())
        sources.take(BOM, bills[:1])
    for schema in _SCHEMAS[_SCHEMAS.index(BOM) + 1 :]:
        if schema not in sources and schema.name not in options.tables:
            stacked = [s for s in sources.unread if s.is_stacked and sources.is_mostly(s, schema)]
            sources.take(schema, stacked[:1])
    sources.refuse_unknown_names()


def _join_worklists(sources: Sources) -> None:
    """Several work lists are read as one, unless one is asked for or there are routings too."""
    routings = [s for s in sources.unread if table_named(s.name) == ROUTINGS.name]
    if len(sources.unread) < 2 or len(routings) == 1:
        return
    lists = [s for s in sources.unread if _is_a_worklist(sources, s)]
    chosen = set(map(key, sources.options.tables.values()))
    is_one_chosen = any(chosen & {key(s.name), key(s.label)} for s in lists)
    is_one_clean = any(key(s.name) in (ROUTINGS.name, DEMAND.name, WORKLIST.name) for s in lists)
    if len(lists) < 2 or is_one_chosen or is_one_clean:
        return
    if whole := as_one_list(lists, _for_worklist(sources.options, has_demand=False)):
        sources.unread = [whole, *(s for s in sources.unread if s not in lists)]
        for source in sources.unread[1:]:
            if resembles(source, whole, sources.options):
                sources.findings.warn(
                    "ignored_table",
                    f"{quoted(source.label)} in {sources.place} is like the work lists, but lacks "
                    "one of their columns, and was not read with them.",
                )


def _take_named(sources: Sources, needed: list[Schema]) -> None:
    def take() -> None:
        sources.take_by_name(_SCHEMAS)
        sources.unstack_taken(_SCHEMAS)
        sources.take_by_name(_SCHEMAS)
        # "BOM" names the routings in some systems, and a bill of material in others.
        routings = sources.taken.get(ROUTINGS.name)
        if routings and _is_a_bill(sources, routings) and BOM not in sources:
            sources.put_back(ROUTINGS)
            if ROUTINGS not in sources and BOM.name not in sources.options.tables:
                sources.take(BOM, [routings])

    take()
    if any(schema not in sources for schema in needed):
        # Only now, as a workbook beside a whole plant may be an old copy of it.
        sources.open_workbooks()
        take()


def _take_worklist(sources: Sources) -> None:
    sources.put_back(ROUTINGS)
    sources.put_back(DEMAND)
    if WORKLIST not in sources and WORKLIST.name not in sources.options.tables:
        fitting = [source for source in sources.unread if sources.holds(source, WORKLIST)]
        sources.take(WORKLIST, fitting or sources.unread)


def _take_by_content(sources: Sources, needed: list[Schema]) -> None:
    lacking = [s for s in needed if s not in sources and s.name not in sources.options.tables]
    if not lacking:
        return
    named = [sources.taken[schema.name] for schema in needed if schema in sources]
    candidates = [
        *named,
        *(
            s
            for s in sources.unread
            if any(g.rows for g in s.readable_grids()) or len(sources.unread) == 1
        ),
    ]
    may_be_one = DEMAND in needed and WORKLIST.name not in sources.options.tables
    if len(candidates) == 1:
        if may_be_one and (not named or _is_a_worklist(sources, candidates[0])):
            _take_as_worklist(sources, candidates[0])
        elif not named:
            sources.take(needed[0], candidates)
        return
    fitting = {
        s: [source for source in sources.unread if sources.holds(source, s)] for s in lacking
    }
    found = list(dict.fromkeys([*named, *(s for some in fitting.values() for s in some)]))
    lists = [s for s in (found or candidates) if may_be_one and _is_a_worklist(sources, s)]
    if lists and (lists == found or not found) and (len(lists) == 1 or not named):
        if len(lists) == 1:
            _take_as_worklist(sources, lists[0])
        else:
            sources.take(WORKLIST, lists)
        return
    for schema in lacking:
        left = [source for source in fitting[schema] if source in sources.unread]
        # A work list fits both, so it is the table that no other source fits.
        left = [source for source in left if source not in lists] or left
        if len(left) > 1 and schema is not DEMAND:  # Two halves, each joined to the other.
            left = [source for source in left if _has_own(sources, source, "minutes")] or left
        if not left and schema is DEMAND:  # So that the question is about the column.
            left = [source for source in sources.unread if _lacks_only_quantity(sources, source)][
                :1
            ]
        sources.take(schema, left)


def _lacks_only_quantity(sources: Sources, source: Source) -> bool:
    headers = (likeliest_header(grid, DEMAND, sources.options) for grid in source.readable_grids())
    return not any(sources.headers(source, DEMAND)) and any(
        header and DEMAND.missing(header.columns) == ["quantity"] for header in headers
    )


def _take_as_worklist(sources: Sources, source: Source) -> None:
    is_routings = table_named(source.name) == ROUTINGS.name
    for _, header in sources.headers(source, WORKLIST) if is_routings else ():
        columns = header.columns
        heading = as_text(header.cells[columns["quantity"]]) if "quantity" in columns else ""
        if (
            heading
            and columns.keys().isdisjoint(("order", "date", "start"))
            and not says(heading, "of_demand")
        ):
            raise ask(
                sources.place,
                f"has no demand table, and {quoted(heading)} in {quoted(source.label)} may only be "
                "the pieces that a routing is written for; add a demand table",
                [answer("that column is the demand", tables={WORKLIST.name: source.label})],
            )
    sources.options = _without_tables(sources.options)
    sources.put_back(ROUTINGS)
    sources.put_back(DEMAND)
    sources.take(WORKLIST, [source])


def _is_a_worklist(sources: Sources, source: Source) -> bool:
    """Whether it has parts, machines and quantities. Its times can be asked about later."""
    options = _for_worklist(sources.options, has_demand=False)
    as_worklist = dataclasses.replace(sources, options=options)
    for grid in source.readable_grids():
        header = likeliest_header(as_worklist.long_form(grid, WORKLIST), WORKLIST, options)
        roles = header.columns.keys() if header else set()
        if (
            "machine" in roles
            and not roles.isdisjoint(("quantity", "good_quantity"))
            and not roles.isdisjoint(("part", "order"))
        ):
            return True
    return False


def _is_a_bill(sources: Sources, source: Source) -> bool:
    if len(source.readable_grids()) != 1 or not sources.holds(source, BOM):
        return False
    _, header = next(sources.headers(source, BOM))
    has_word = any(
        says(as_text(header.cells[header.columns[role]]), "of_bills") for role in BOM.keys
    )
    is_named = table_named(source.name) == ROUTINGS.name
    return (has_word or is_named) and not _has_own(sources, source, "machine")


def _has_own(sources: Sources, source: Source, role: str) -> bool:
    headers = (
        likeliest_header(grid, ROUTINGS, sources.options) for grid in source.readable_grids()
    )
    return any(header and role not in ROUTINGS.missing(header.columns) for header in headers)


def _as_one_table(options: ReadOptions) -> ReadOptions:
    """One source that is named for both routings and demand is a work list."""
    name = options.tables.get(ROUTINGS.name)
    if not name or key(name) != key(options.tables.get(DEMAND.name, "")):
        return options
    return _without_tables(options).updated({"tables": {WORKLIST.name: name}})


def _without_tables(options: ReadOptions) -> ReadOptions:
    kept = {t: name for t, name in options.tables.items() if t not in (ROUTINGS.name, DEMAND.name)}
    return dataclasses.replace(options, tables=kept)


def _for_worklist(options: ReadOptions, *, has_demand: bool) -> ReadOptions:
    """Columns that are chosen for the routings or the demand are those of the work list."""
    columns = {}
    for name, heading in options.columns.items():
        table, _, role = name.partition(".")
        role = "date" if role == "period" else role
        is_its = table == ROUTINGS.name or (table == DEMAND.name and not has_demand)
        if is_its and role in WORKLIST.roles:
            columns[f"{WORKLIST.name}.{role}"] = heading
    return dataclasses.replace(options, columns=columns | dict(options.columns))
