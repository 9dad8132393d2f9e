"""An export as a form is given it, and how the form builds its grid."""

import dataclasses
import functools
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.values import Row
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.header.row import Header, sample_below
from cellplan.tables._tables.header.sample import Sample


@dataclass(frozen=True)
class Export:
    """A grid and its likeliest header, which may lack columns that the schema requires."""

    grid: Grid
    schema: Schema
    options: ReadOptions
    header: Header
    others: Callable[[], Iterable[Grid]]

    @functools.cached_property
    def sample(self) -> Sample:
        return sample_below(self.header, self.grid)

    @property
    def headings(self) -> Sequence[str]:
        return self.sample.headings

    @property
    def missing(self) -> list[str]:
        return self.schema.missing(self.header.columns)

    def chosen(self, role: str) -> str | None:
        return self.options.columns.get(f"{self.schema.name}.{role}")

    def unread_columns(self) -> list[int]:
        """The columns with a heading, no role and no order to pass over them."""
        ignored = set(map(key, self.options.ignore_columns))
        taken = self.header.columns.values()
        return [
            n for n, h in enumerate(self.headings) if h and n not in taken and key(h) not in ignored
        ]

    def rewritten(
        self,
        note: str,
        used: Collection[int],
        headings: Sequence[str],
        roles: Mapping[str, int],
        cells_of: Callable[[Row, int], Iterable[Row]],
    ) -> Grid:
        """The grid with new columns in place of the `used` ones.

        `cells_of` takes a row and its place, and gives the new cells of each row that it becomes.
        `roles` count among the new columns.
        """
        grid, top, width = self.grid, self.header.index, len(self.header.cells)
        kept = [n for n in range(width) if n not in used]
        rows = [*grid.rows[:top], (*(self.header.cells[n] for n in kept), *headings)]
        old_numbers = grid.row_numbers
        numbers = list(old_numbers[: top + 1])
        for index in range(top + 1, len(grid.rows)):
            row = grid.rows[index]
            if row == self.header.cells:
                continue
            row = (*row, *[""] * (width - len(row)))
            own = tuple(map(row.__getitem__, kept))
            for cells in list(cells_of(row, index)) or [[""] * len(headings)]:
                rows.append((*own, *cells, *row[width:]))
                numbers.append(old_numbers[index])
        moved = {role: kept.index(n) for role, n in grid.roles.items() if n in kept}
        return dataclasses.replace(
            grid,
            rows=rows,
            numbers=numbers,
            roles=moved | {role: len(kept) + n for role, n in roles.items()},
            notes=(*grid.notes, note),
        )
