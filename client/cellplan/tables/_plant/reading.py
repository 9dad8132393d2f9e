"""Reads a plant from whatever holds it."""

import dataclasses
import functools
import itertools
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from cellplan._database_address import DatabaseAddress, address_in
from cellplan._errors import invalid
from cellplan._files import StrPath
from cellplan._model.plant import Plant
from cellplan.tables._apply.assembly import Applied, apply
from cellplan.tables._apply.audit import audit, table_reading
from cellplan.tables._apply.finishing import has_flow_inputs
from cellplan.tables._apply.table import Context, Table
from cellplan.tables._findings import Findings
from cellplan.tables._grids.sources import Sources, sources_at, sources_in, sources_of
from cellplan.tables._options import FORMAT, ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._plant.adjusting import adjusted
from cellplan.tables._plant.asking import read_or_ask
from cellplan.tables._plant.example import worked_example
from cellplan.tables._plant.from_database import database_sources
from cellplan.tables._plant.likely_mistakes import likely_mistakes
from cellplan.tables._plant.matrix import matrix_in
from cellplan.tables._plant.totals import absurd_fleet, load_of, totals_of
from cellplan.tables._propose.outside import outside_questions
from cellplan.tables._propose.pools import pool_questions
from cellplan.tables._propose.proposal import Proposal, propose, warn_of_unread_tables
from cellplan.tables._propose.unread_parts import ask_about_unread_parts
from cellplan.tables._reading import Reading, ReadingWarning
from cellplan.tables._recipe.plain import to_plain

PlantSource = StrPath | DatabaseAddress | Mapping[str, object] | Iterable[object]
# These say how single tables are read, and so become part of their recipes.
_OF_TABLES = (
    "time_unit",
    "setup_unit",
    "decimal",
    "date_order",
    "repeated_rows",
    "routing_version",
)
_OF_TABLES_IN_BULK = ("columns", "ignore_columns", "recipe")


def read_plant(source: PlantSource, options: ReadOptions | None = None) -> Plant:
    """Read a plant from a folder, a workbook, a work list, a JSON file, a database, or rows.

    A database is given by its SQLAlchemy address, such as "sqlite:///erp.db". Rows may be dicts,
    or a pandas or polars frame: one work list, or a mapping by table name. `inspect_plant` also
    gives the warnings.

    Raises:
        InvalidInputError: With every fault that was found, each with its file, row and column.
            One that a setting can mend is a `Question`.
    """
    return inspect_plant(source, options).plant


def inspect_plant(source: PlantSource, options: ReadOptions | None = None) -> Reading:
    """Read a plant as `read_plant` does, and say how it was read and what looks wrong."""
    return inspect_for_planning(source, options or ReadOptions(), needs_order=False)


def inspect_for_planning(source: PlantSource, options: ReadOptions, needs_order: bool) -> Reading:
    """With `needs_order`, routings that name no operations have them in the order of their rows."""
    if isinstance(source, Mapping):
        return inspect_sources(sources_of(source), options, needs_order=needs_order)
    if address := address_in(source):
        sources = database_sources(address, options)
        reading = inspect_sources(sources, options, needs_order=needs_order)
        return dataclasses.replace(reading, name=Path(str(address)).stem)
    if not isinstance(source, str | os.PathLike):
        if isinstance(source, bytes) or not isinstance(source, Iterable):
            cause = 'must be a path, an address, rows, or a mapping like {"routings": ..., ...}'
            raise invalid("source", cause)
        return inspect_sources(sources_of({"rows": source}), options, needs_order=needs_order)
    path = Path(source)
    if is_json(path):
        reading = inspect_given(Plant.load(source), options)
    else:
        reading = inspect_sources(
            sources_at(path, options.encoding), options, needs_order=needs_order
        )
    return dataclasses.replace(reading, name=_folder_name(path) if path.is_dir() else path.stem)


def _folder_name(folder: Path) -> str:
    """A folder called "plant", as every proposal has, goes by the one that it is in."""
    folder = folder.resolve()
    return (folder.name == "plant" and folder.parent.name) or folder.name


def inspect_uploads(files: Mapping[str, bytes], options: ReadOptions, needs_order: bool) -> Reading:
    """Read files by their names and contents: one as if it were named, several as a folder."""
    return inspect_sources(sources_in(files, options.encoding), options, needs_order=needs_order)


def inspect_given(plant: Plant, options: ReadOptions) -> Reading:
    """The reading of a plant that is in no tables, with what the options change in any plant."""
    findings = Findings()
    unpooled = plant if options.pools else None
    plant, options = adjusted(plant, options, findings)
    return _reading(plant, findings, settings=options.to_toml(), unpooled=unpooled)


def inspect_routings(path: StrPath | DatabaseAddress, options: ReadOptions) -> Reading:
    """Read enough to form families: a plant, its routings alone, or a matrix."""
    if isinstance(path, DatabaseAddress):
        return inspect_sources(database_sources(path, options), options, needs_demand=False)
    if is_json(path):
        return inspect_plant(path, options)
    sources = sources_at(Path(path), options.encoding)
    if not Path(path).is_dir() and (matrix := matrix_in(Context(sources, options, Findings()))):
        return inspect_given(matrix, options)
    return inspect_sources(sources, options, needs_demand=False)


def is_json(path: StrPath | DatabaseAddress) -> bool:
    return not isinstance(path, DatabaseAddress) and Path(path).suffix.lower() == ".json"


def inspect_sources(
    sources: Sources, options: ReadOptions, *, needs_demand: bool = True, needs_order: bool = False
) -> Reading:
    if options.queries and not sources.is_database:
        raise invalid(
            "queries",
            "are run only on a database whose address the command or the SDK is given. "
            "To read files or rows, take them out of the recipe",
        )

    def attempt(options: ReadOptions) -> tuple[Reading, Callable[[Place], str]]:
        context = Context(sources, options, Findings())
        proposal = propose(context, needs_demand=needs_demand)
        applied = apply(proposal.recipes, context, needs_order=needs_order)
        prices_trips = needs_order or (
            has_flow_inputs(applied.plant) and not any(p.variants for p in applied.plant.parts)
        )
        ask_about_unread_parts(proposal.choice, prices_trips=prices_trips)
        return _account_for(applied, proposal, context), functools.partial(worked_example, applied)

    return read_or_ask(attempt, options)


def _account_for(applied: Applied, proposal: Proposal, context: Context) -> Reading:
    findings, work = context.findings, applied.work
    ignored = warn_of_unread_tables(proposal.choice, {g for t in applied.tables for g in t.joined})
    entries = tuple(audit(applied))
    for entry in (entry for entry in entries if entry.code == "unknown"):
        message = f"{entry.place} is not in the recipe, and was not read."
        findings.warn("new_column", entry.place, message)
    plant, options = adjusted(applied.plant, context.options, findings)
    table = applied.tables[0]
    # Times from a start to an end have no unit to check, and a rare route's are out of line.
    is_clocked = (
        table.recipe.row != "step" and "minutes" not in table and "total_minutes" not in table
    )
    is_own = all(table[role].heading == role for role in ("part", "machine"))
    suggestions = itertools.chain(
        outside_questions(plant, table.place), pool_questions(plant, table.place)
    )
    return _reading(
        plant,
        findings,
        orders=work.order_count,
        judge_times=not is_clocked,
        tables=tuple(map(table_reading, applied.tables)),
        ignored=tuple(ignored),
        settings=_recipe_text(applied, options),
        audit=entries,
        unpooled=applied.plant if options.pools else None,
        suggestions=() if is_own else tuple(suggestions),
    )


def _reading(
    plant: Plant,
    findings: Findings,
    orders: int | None = None,
    judge_times: bool = True,
    **fields: Any,
) -> Reading:
    load = load_of(plant)
    notices = *likely_mistakes(plant, judge_times=judge_times), *absurd_fleet(plant, load)
    warnings = *findings.warnings, *(ReadingWarning(own.code, own.message) for own in notices)
    return Reading(plant=plant, warnings=warnings, totals=totals_of(plant, load, orders), **fields)


def _recipe_text(applied: Applied, options: ReadOptions) -> str:
    """Our own tables need no recipe, unless something was said about how to read them."""
    unset = ReadOptions()
    cleared = {name: getattr(unset, name) for name in (*_OF_TABLES, *_OF_TABLES_IN_BULK)}
    is_told = any(getattr(options, name) for name in cleared if name != "recipe")
    recipe = {
        table.schema.name: to_plain(table.recipe)
        for table in applied.tables
        if is_told or table.schema.name in options.recipe or not _is_our_own(table)
    }
    calendar = applied.work.calendar
    changes: dict[str, Any] = cleared | {
        "recipe": recipe,
        "tables": {table: name for table, name in options.tables.items() if not name},
        "period_length": options.period_length or (calendar and calendar.summed_by) or None,
        "format": FORMAT,
    }
    return dataclasses.replace(options, **changes).to_toml()


def _is_our_own(table: Table) -> bool:
    recipe = table.recipe
    # A large database's tables are found only by a recipe's naming them.
    is_named = Path(recipe.source).stem == table.schema.name and not table.grid.is_from_database
    is_plain = not (recipe.steps or recipe.ignored or recipe.decimal or recipe.date_order)
    return (
        is_named and is_plain and all(role == heading for role, heading in recipe.columns.items())
    )
