"""A table's header: its headings, and where it is found again by a recipe."""

import dataclasses
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cellplan.tables import _limits
from cellplan.tables._grids.grid import Grid
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._values.dates import as_whole
from cellplan.tables._values.names import tidy
from cellplan.tables._values.units import parse_unit
from cellplan.tables._values.values import as_text, is_blank, is_nothing
from cellplan.tables._values.words import key

_UNNAMED = re.compile(r"#\d+")
_REPEATED = re.compile(r"(.*) #\d+")


@dataclass(frozen=True, slots=True)
class Header:
    """`index` is its place among the grid's rows, and `end` that of the first row after it."""

    index: int
    end: int
    headings: tuple[str, ...]


def header_at(grid: Grid, index: int, height: int = 1) -> Header:
    """A blank third heading is called "#3", and a second "Unit" is called "Unit #2"."""
    cells = [tidy(as_text(cell)) for cell in grid.rows[index]]
    if height == 2 and index + 1 < len(grid.rows):
        cells = list(_joined(cells, [tidy(as_text(cell)) for cell in grid.rows[index + 1]]))
    while cells and not cells[-1]:
        cells.pop()
    headings: dict[str, None] = {}
    for n, cell in enumerate(cells, 1):
        spellings = (f"{cell} #{k}".lstrip() for k in itertools.count(2 if cell else n))
        headings[next(h for h in itertools.chain([cell], spellings) if h and h not in headings)] = (
            None
        )
    return Header(index, index + height, tuple(headings))


def as_written(heading: str) -> str:
    """A heading without what `header_at` added."""
    repeated = _REPEATED.fullmatch(heading)
    return repeated[1] if repeated else "" if _UNNAMED.fullmatch(heading) else heading


def candidate_rows(grid: Grid) -> Iterator[int]:
    """The places of the rows that may be a header."""
    if grid.is_from_database:
        return iter([0])
    filled = (n for n, row in enumerate(grid.rows) if not all(map(is_blank, row)))
    return itertools.islice(filled, _limits.ROWS_ABOVE_HEADER + 1)


def find_header(grid: Grid, recipe: TableRecipe) -> tuple[float, Header] | None:
    """The row with the greatest share of the recipe's headings, in the recipe's spelling."""
    named = [*recipe.used(), *recipe.ignored]
    wanted = set(map(_sound, named))
    best: tuple[float, Header] | None = None
    for index in candidate_rows(grid):
        header = header_at(grid, index, recipe.header_rows)
        share = len(wanted.intersection(map(_sound, header.headings))) / max(len(wanted), 1)
        if not best or share > best[0]:
            best = share, header
        if share == 1:
            break
    if not best:
        return None
    spelt = {_sound(heading): heading for heading in named if heading not in best[1].headings}
    headings = (h if h in named else spelt.pop(_sound(h), h) for h in best[1].headings)
    return best[0], dataclasses.replace(best[1], headings=tuple(headings))


def _sound(heading: str) -> str:
    return (as_written(heading) and key(heading)) or heading


def _joined(upper: Sequence[str], lower: Sequence[str]) -> Iterator[str]:
    group = ""  # A merged cell has its text in the first of its columns.
    for above, below in itertools.zip_longest(upper, lower, fillvalue=""):
        group = as_text(as_whole(above)) or group
        if is_nothing(below):
            yield above
        elif parse_unit(below) and above:
            yield f"{group} ({below.strip('()[]')})"
        else:
            yield f"{group} {below}".strip()
