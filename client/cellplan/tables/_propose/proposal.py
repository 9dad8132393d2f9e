"""Proposes the recipe for each of a plant's tables, stage by stage."""

import dataclasses
import re
from collections.abc import Callable, Container, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass

from cellplan._errors import InvalidInputError
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.opening import open_table
from cellplan.tables._apply.records.periods import read_periods
from cellplan.tables._apply.table import Context, Table
from cellplan.tables._findings import Findings
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source
from cellplan.tables._options import ReadOptions
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.bills import ask_about_unread_bills, bill_applies
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.choosing import choose_tables
from cellplan.tables._propose.demand import (
    ask_about_lack_of_periods,
    ask_about_scenarios,
    drop_repeated_orders,
    find_dates,
    keep_the_demand,
    warn_of_mixed_units,
)
from cellplan.tables._propose.draft import Draft
from cellplan.tables._propose.figures import ask_about_unread_figures
from cellplan.tables._propose.floor import settle_settings
from cellplan.tables._propose.lots import ask_about_lots
from cellplan.tables._propose.moments import find_moments
from cellplan.tables._propose.names import find_machine, find_names_known_elsewhere, find_part
from cellplan.tables._propose.nesting import continue_bookings, fill_blanks
from cellplan.tables._propose.offers import require_columns
from cellplan.tables._propose.operations import find_operation
from cellplan.tables._propose.order_column import find_order, split_order_and_step
from cellplan.tables._propose.orders import group_into_orders, settle_kind_of_rows
from cellplan.tables._propose.outside import find_outside_work
from cellplan.tables._propose.quantities import find_quantity
from cellplan.tables._propose.records import find_records
from cellplan.tables._propose.repeats import (
    ask_about_unnamed_versions,
    drop_copies_for_components,
    keep_one_version,
    settle_repeated_steps,
    settle_variants,
)
from cellplan.tables._propose.roles import ask_about_headings
from cellplan.tables._propose.saved import saved_draft
from cellplan.tables._propose.shapes import give_shape
from cellplan.tables._propose.shapes.reports import event_log
from cellplan.tables._propose.shapes.wide import make_long
from cellplan.tables._propose.spelling import (
    respell_headings,
    settle_date_order,
    settle_decimal_mark,
    settle_period_numbers,
    warn_of_thousands,
)
from cellplan.tables._propose.times import choose_time, find_setup_bookings
from cellplan.tables._propose.units import find_basis_columns, settle_units
from cellplan.tables._propose.withdrawn import leave_out_withdrawn
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import (
    BOM,
    CELLS,
    DEMAND,
    DISTANCES,
    LAYOUT,
    MACHINES,
    PARTS,
    PERIODS,
    PINS,
    PLANT_TABLES,
    ROUTINGS,
    VISITS,
    WORKLIST,
    Schema,
)
from cellplan.tables._values.units import split_unit
from cellplan.tables._values.words import key

_Stage = Callable[[Draft], None]
_SEVERAL = re.compile(r".+ and \d+ more lists?")

_OF_WORK: tuple[_Stage, ...] = (
    # What each row is about.
    fill_blanks,
    find_order,
    find_machine,
    split_order_and_step,
    find_part,
    fill_blanks,
    find_operation,
    event_log,
    settle_variants,
    leave_out_withdrawn,
    # What a row is, and which rows are one order.
    find_moments,
    find_basis_columns,
    settle_kind_of_rows,
    drop_copies_for_components,
    find_dates,
    find_quantity,
    group_into_orders,
    # What its time is, and what it is for.
    choose_time,
    continue_bookings,
    settle_units,
    find_setup_bookings,
    find_outside_work,
    find_records,
    ask_about_unread_figures,
    # What the rows that repeat a step are.
    keep_one_version,
    settle_repeated_steps,
    ask_about_unnamed_versions,
    warn_of_mixed_units,
)
_OF_DEMAND: tuple[_Stage, ...] = (
    require_columns,
    find_dates,
    fill_blanks,
    leave_out_withdrawn,
    keep_the_demand,
    ask_about_lack_of_periods,
    ask_about_scenarios,
    drop_repeated_orders,
    warn_of_mixed_units,
)
_OF_BILLS: tuple[_Stage, ...] = (require_columns, fill_blanks)
_OF_OTHERS: tuple[_Stage, ...] = (require_columns, fill_blanks, settle_settings)
_STAGES = {"worklist": _OF_WORK, "routings": _OF_WORK, "demand": _OF_DEMAND, "bom": _OF_BILLS}
# A list of parts or of jobs beside a whole plant is no cause for a warning.
_MISSED = [schema for schema in PLANT_TABLES.values() if schema not in (PARTS, WORKLIST, BOM)]


@dataclass(frozen=True, slots=True)
class Proposal:
    """A recipe for each table, with its grids, and the choice of sources that they came from."""

    recipes: Mapping[str, tuple[Schema, TableRecipe, Sequence[Grid]]]
    choice: Choice


def propose(context: Context, *, needs_demand: bool) -> Proposal:
    """Tables that the options have a recipe for keep it.

    A fault in the routings, the demand or the periods is raised. One in another table is left
    among the context's findings, so that it is told along with all others.
    """
    context = dataclasses.replace(context, options=_as_one_table(_unlabelled(context.options)))
    drafts = _saved_drafts(context)
    choice = Choice(context, {grid for draft in drafts.values() for grid in draft.grids})
    choose_tables(choice, needs_demand=needs_demand)
    if WORKLIST in choice:
        context = dataclasses.replace(
            context, options=_for_worklist(context.options, DEMAND in choice)
        )
    has_demand = DEMAND in choice or DEMAND.name in drafts
    work = WORKLIST if WORKLIST in choice or WORKLIST.name in drafts else ROUTINGS
    for schema in (work, *[DEMAND] * (needs_demand and work is ROUTINGS)):
        if schema.name not in drafts:
            choice.require(schema)
    saved = set(drafts)
    for schema in (VISITS if work is ROUTINGS and not has_demand else work, PERIODS, DEMAND, BOM):
        if schema in choice:
            drafts[schema.name] = _drafted(schema, choice, context, drafts)
    for schema in (PARTS, MACHINES, CELLS, LAYOUT, PINS, DISTANCES):
        with context.findings.collecting_faults():
            if schema in choice:
                drafts[schema.name] = _drafted(schema, choice, context, drafts)
    _across_tables(drafts[work.name], drafts, saved, choice)
    recipes = {name: (d.schema, d.finished(), d.grids) for name, d in drafts.items()}
    return Proposal(recipes, choice)


def propose_table(
    schema: Schema,
    source: Source,
    context: Context,
    calendar: Calendar | None = None,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """One table by itself, such as those of a saved plan, opened by the recipe proposed for it."""
    draft = begin(schema, source, context)
    draft.roles = dict(columns or draft.roles)
    require_columns(draft)
    settle_decimal_mark(draft)
    settle_date_order(draft, calendar)
    return open_table(schema, draft.finished(), draft.grids, context, None)


def warn_of_unread_tables(choice: Choice, joined: Container[Grid]) -> list[str]:
    """Gives the labels of all that were not read."""
    choice.unread = [
        source
        for source in choice.unread
        if not (joined and any(grid in joined for grid in source.readable_grids()))
    ]
    choice.warn_of_unread(_MISSED)
    return [source.label for source in choice.unread]


def _saved_drafts(context: Context) -> dict[str, Draft]:
    drafts: dict[str, Draft] = {}
    options = context.options
    for name in (
        name for name in PLANT_TABLES if name in options.recipe and options.tables.get(name) != ""
    ):
        own = (
            _for_worklist(options, DEMAND.name in options.recipe)
            if name == WORKLIST.name
            else options
        )
        taken = {grid for draft in drafts.values() for grid in draft.grids}
        schema = PLANT_TABLES[name]
        drafts[name] = saved_draft(schema, dataclasses.replace(context, options=own), taken)
    return drafts


def _drafted(
    schema: Schema, choice: Choice, context: Context, others: Mapping[str, Draft]
) -> Draft:
    first, *more = choice.taken[schema.name]
    draft = begin(schema, first, context)
    draft.others, draft.neighbours = others, choice.taken
    if more:
        draft.grids = [source.grids()[0] for source in (first, *more)]
        draft.set(several=True)
    draft.set(repeats=context.options.repeated_rows or "" if "machine" in schema.keys[1:] else "")
    if schema in (DEMAND, MACHINES):
        find_names_known_elsewhere(draft)
    give_shape(draft)
    make_long(draft, _names_across(draft, choice))
    ask_about_headings(draft)
    for stage in _STAGES.get(schema.name, _OF_OTHERS):
        stage(draft)
    settle_period_numbers(draft)
    warn_of_thousands(draft)
    return draft


def _names_across(draft: Draft, choice: Choice) -> set[str]:
    """The names in other tables that may be a wide table's headings, in any letter case."""
    names: set[str] = set()
    if draft.schema.may_be_wide and draft.missing:
        for schema, role in (
            ((ROUTINGS, "part"), (PERIODS, "period"))
            if draft.schema is DEMAND
            else ((MACHINES, "machine"),)
        ):
            sources = choice.taken.get(schema.name, ())
            other = draft.others.get(schema.name) or (
                choice.probe(sources[0], schema) if sources else None
            )
            names.update(other.sample.texts(other[role]) if other and role in other else ())
    folded = set(map(str.casefold, names))
    return {
        h
        for h in (*draft.written, *(split_unit(h)[0] for h in draft.written))
        if split_unit(h)[0].casefold() in folded
    }


def _across_tables(work: Draft, drafts: dict[str, Draft], saved: Set[str], choice: Choice) -> None:
    """The stages that need several drafts."""
    demand, periods = drafts.get(DEMAND.name), drafts.get(PERIODS.name)
    for name in drafts.keys() - saved:
        settle_decimal_mark(drafts[name])
    if work.schema.name not in saved:
        respell_headings(work, "machine", drafts.get(MACHINES.name))
        ask_about_lots(work, demand, drafts.get(PARTS.name))
    if demand and DEMAND.name not in saved:
        respell_headings(demand, "period", periods)
        if "variant" not in work and not demand.chosen("variant"):
            demand.drop("variant")
        if (bill := drafts.get(BOM.name)) is None:
            ask_about_unread_bills(choice, demand, work)
        elif BOM.name not in saved and not bill_applies(bill, demand, work):
            choice.put_back(BOM)
            del drafts[BOM.name]
    if periods and PERIODS.name not in saved:
        settle_date_order(periods)
    calendar = _calendar(periods) if periods else None
    for name, draft in drafts.items():
        if name not in saved and draft is not periods:
            settle_date_order(draft, calendar)


def _calendar(periods: Draft) -> Calendar | None:
    """The dates to expect. The faults of the periods are told when they are applied."""
    context = dataclasses.replace(periods.context, findings=Findings())
    with suppress(InvalidInputError):
        return read_periods(open_table(PERIODS, periods.finished(), periods.grids, context), ())[1]
    return None


def _unlabelled(options: ReadOptions) -> ReadOptions:
    """Settings of format 1 may name lists that are read as one. Their columns find them."""
    kept = {table: name for table, name in options.tables.items() if not _SEVERAL.fullmatch(name)}
    return dataclasses.replace(options, tables=kept)


def _as_one_table(options: ReadOptions) -> ReadOptions:
    """One source that is named for both routings and demand is a work list."""
    name = options.tables.get(ROUTINGS.name)
    if not name or key(name) != key(options.tables.get(DEMAND.name, "")):
        return options
    kept = {t: own for t, own in options.tables.items() if t not in (ROUTINGS.name, DEMAND.name)}
    return dataclasses.replace(options, tables=kept | {WORKLIST.name: name})


def _for_worklist(options: ReadOptions, has_demand: bool) -> ReadOptions:
    """Columns that are chosen for the routings or the demand are those of the work list."""
    columns = {}
    for name, heading in options.columns.items():
        table, _, role = name.partition(".")
        role = "date" if role == "period" else role
        is_its = table == ROUTINGS.name or (table == DEMAND.name and not has_demand)
        if is_its and role in WORKLIST.roles:
            columns[f"{WORKLIST.name}.{role}"] = heading
    return dataclasses.replace(options, columns=columns | dict(options.columns))
