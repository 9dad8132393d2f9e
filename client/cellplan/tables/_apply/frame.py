"""Columns under their headings, with the place of every value. Each is made when first needed."""

import dataclasses
import operator
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan.tables._apply.header import Header
from cellplan.tables._grids.grid import Grid
from cellplan.tables._place import Place
from cellplan.tables._values.values import Row, Value, as_text

_Values = Sequence[Value]
# A column of this name and a heading says under which heading each value once stood.
_HOME = "\0"


@dataclass(frozen=True, eq=False)
class Frame:
    """Rows of data. Its methods give new frames.

    Attributes:
        numbers: The row that each comes from. Those of a second file count on from the first's.
        origins: What was added to the numbers of each further file, and its place.
    """

    grid: Grid
    header_row: int
    headings: tuple[str, ...]
    numbers: Sequence[int]
    load: Callable[[str], _Values]
    origins: tuple[tuple[int, str], ...] = ()
    homed: frozenset[str] = frozenset()
    _loaded: dict[str, _Values] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, heading: object) -> bool:
        return heading in self.headings

    def __getitem__(self, heading: str) -> _Values:
        if heading not in self._loaded:
            self._loaded[heading] = self.load(heading)
        return self._loaded[heading]

    def rows(self, headings: Iterable[str]) -> Iterator[tuple[Value, ...]]:
        return zip(*map(self.__getitem__, headings), strict=True)

    def row(self, n: int) -> Row:
        return [self[heading][n] for heading in self.headings]

    def take(self, rows: Sequence[int]) -> "Frame":
        """Some rows, by their places from 0. One may come several times."""

        def load(heading: str) -> _Values:
            return list(map(self._peek(heading).__getitem__, rows))

        numbers = list(map(self.numbers.__getitem__, rows))
        return dataclasses.replace(self, numbers=numbers, load=load)

    def with_columns(
        self,
        new: Mapping[str, _Values],
        without: Container[str] = (),
        homes: Mapping[str, _Values] | None = None,
    ) -> "Frame":
        """`homes` has, for a new column, the heading that each of its values stood under."""
        kept = (heading for heading in self.headings if heading in new or heading not in without)
        given = {**new, **{_HOME + heading: own for heading, own in (homes or {}).items()}}
        return dataclasses.replace(
            self,
            headings=tuple(dict.fromkeys([*kept, *new])),
            load=lambda heading: given[heading] if heading in given else self._peek(heading),
            homed=self.homed.union(homes or ()),
        )

    def place(self, n: int, heading: str | None = None) -> Place:
        if heading in self.homed:
            heading = as_text(self[_HOME + heading][n]) or heading
        return self.numbered_place(self.numbers[n], heading)

    def numbered_place(self, number: int, heading: str | None = None) -> Place:
        earlier = (origin for origin in self.origins if origin[0] < number)
        added, source = max(earlier, default=(0, self.grid.place))
        return Place(source, number - added, heading)

    def header_place(self, heading: str | None = None) -> Place:
        """The headings of a database's table, or of rows in memory, stand in no row."""
        return Place(self.grid.place, self.header_row or None, heading)

    def _peek(self, heading: str) -> _Values:
        """A frame that others were made from keeps no columns for them."""
        return self._loaded[heading] if heading in self._loaded else self.load(heading)


def frame_of(grid: Grid, header: Header, rows: Sequence[Row], numbers: Sequence[int]) -> Frame:
    """The frame of rows that are as long as the header."""

    def load(heading: str) -> _Values:
        return list(map(operator.itemgetter(header.headings.index(heading)), rows))

    return Frame(grid, grid.row_numbers[header.index], header.headings, numbers, load)
