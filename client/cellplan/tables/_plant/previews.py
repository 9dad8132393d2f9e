"""The top of each table in some files, with its columns' roles, even if they cannot be read."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from cellplan._errors import InvalidInputError
from cellplan.tables._apply.header import find_header
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import Findings
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source, Sources
from cellplan.tables._options import ReadOptions
from cellplan.tables._propose.beginning import begin
from cellplan.tables._propose.choice import Choice
from cellplan.tables._propose.choosing import choose_tables
from cellplan.tables._propose.proposal import propose
from cellplan.tables._questions import DoubtError
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import PLANT_TABLES, WORKLIST
from cellplan.tables._values.values import as_text, is_blank

_ROWS, _LENGTH = 8, 100
_MOST_DOUBTS = 12


@dataclass(frozen=True, slots=True)
class Column:
    header: str
    role: str
    used: bool
    values: Sequence[str]


@dataclass(frozen=True, slots=True)
class Preview:
    """`table` is empty if the source is not read."""

    source: str
    table: str
    columns: Sequence[Column]
    rows: int


def previews(sources: Sources, options: ReadOptions) -> Iterator[Preview]:
    """Where there is a doubt, the roles are those of its usual answer."""
    context = Context(sources, options, Findings())
    recipes = _proposed(context) or dict(_begun(context))
    for source in (table for whole in sources.all for table in whole.tables):
        for grid in source.readable_grids()[:1]:
            table, recipe = recipes.get(grid) or ("", _headings_alone(source, context))
            yield _preview(source.label, table, grid, recipe)


def _proposed(context: Context) -> Mapping[Grid, tuple[str, TableRecipe]]:
    options = context.options
    for _ in range(_MOST_DOUBTS):
        try:
            found = propose(Context(context.sources, options, Findings()), needs_demand=True)
        except InvalidInputError as error:
            if not isinstance(error, DoubtError) or not error.doubts[0].answers:
                break
            options = options.updated(error.doubts[0].usual.settings)
        else:
            tables = found.recipes.items()
            return {grid: (name, recipe) for name, (_, recipe, grids) in tables for grid in grids}
    return {}


def _begun(context: Context) -> Iterator[tuple[Grid, tuple[str, TableRecipe]]]:
    """As far as names and headings go. A table that is alone can only be a work list."""
    choice = Choice(context)
    with suppress(InvalidInputError):
        choose_tables(choice, needs_demand=True)
    is_alone = not choice.taken and len(choice.unread) == 1
    for name, sources in ({WORKLIST.name: choice.unread} if is_alone else choice.taken).items():
        for source in sources:
            with suppress(InvalidInputError):
                draft = begin(PLANT_TABLES[name], source, context)
                yield draft.grids[0], (name, draft.finished())


def _headings_alone(source: Source, context: Context) -> TableRecipe:
    with suppress(InvalidInputError):
        draft = begin(WORKLIST, source, context)
        return TableRecipe(header_rows=draft.recipe.header_rows, ignored=tuple(draft.written))
    return TableRecipe()


def _preview(source: str, table: str, grid: Grid, recipe: TableRecipe) -> Preview:
    if not (found := find_header(grid, recipe)):
        return Preview(source, table, (), 0)
    header, used = found[1], recipe.used()
    below = itertools.islice(grid.rows, header.end, None)
    rows = list(itertools.islice((row for row in below if not all(map(is_blank, row))), _ROWS))
    roles = {heading: role for role, heading in recipe.columns.items()}
    columns = [
        Column(
            heading,
            roles.get(heading, ""),
            heading in used,
            [as_text(row[n])[:_LENGTH] if n < len(row) else "" for row in rows],
        )
        for n, heading in enumerate(header.headings)
    ]
    return Preview(source, table, columns, max(len(grid.rows) - header.end, 0))
