"""Finds the grids that a saved recipe is for, whatever their files are called."""

import operator
from collections.abc import Container, Iterable

from cellplan._errors import invalid
from cellplan._wording import quoted, some
from cellplan.tables._apply.header import find_header
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source, Sources
from cellplan.tables._place import Place
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.table_recipe import TableRecipe

# With fewer of a recipe's headings, a table of another name is another table.
_LEAST_SHARE = 0.5


def locate(
    sources: Sources, table: str, recipe: TableRecipe, taken: Container[Grid] = ()
) -> list[Grid]:
    """The grid under the recipe's name if it has the headings, or else the one most like it."""
    named = [source for source in sources.all if source.is_called(recipe.source)]
    for source in named:
        source.grids()  # Its damage is told, as it was plainly meant.
    found = [] if recipe.several else _fitting(named, recipe, taken)
    found = found or _fitting(sources.all, recipe, taken)
    if recipe.several and found:
        return [grid for _, _, grid in found]
    best = [entry for entry in found if entry[0] == max(fit for fit, _, _ in found)]
    if len(best) > 1:
        labels = [source.label for _, source, _ in best]
        raise ask(
            "which_table",
            Place(sources.place),
            f"{some(labels)} could each be the {table} table",
            [answer(f"{quoted(label)} is", tables={table: label}) for label in labels],
        )
    if best:
        return [best[0][2]]
    # Opening the nearest says which column it lacks.
    grids = (grid for source in named or sources.all for grid in source.readable_grids())
    near = [(fit[0], grid) for grid in grids if (fit := find_header(grid, recipe))]
    share, grid = max(near, key=operator.itemgetter(0), default=(0, None))
    if grid and grid not in taken and (named or share >= _LEAST_SHARE):
        return [grid]
    raise invalid(
        sources.place,
        f"has no table with the headings {some(recipe.needed(), 12)}, which the recipe reads as "
        f"{table}; {sources.contents()}",
    )


def _fitting(
    sources: Iterable[Source], recipe: TableRecipe, taken: Container[Grid]
) -> list[tuple[tuple[bool, float], Source, Grid]]:
    found, needed = [], set(recipe.needed())
    for whole in sources:
        for source in whole.tables:
            for grid in source.readable_grids():
                fit = None if grid in taken else find_header(grid, recipe)
                if not fit or not needed <= set(fit[1].headings):
                    continue
                is_named = source.is_called(recipe.source) or whole.is_called(recipe.source)
                if is_named or recipe.unpivot or fit[0] >= _LEAST_SHARE:
                    found.append(((is_named, fit[0]), source, grid))
    return found
