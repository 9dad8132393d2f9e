"""What every source is turned into first: rows of values, with nothing understood yet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cellplan.tables._spelling.values import Row

FROM_PYTHON = "rows from Python"


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """A file, a sheet or a frame. Its rows may differ in length.

    Attributes:
        separator: None unless it is a text file.
        numbers: The user's number for each row, where rows were cut out or made from others.
        roles: The columns that a form has made, by role.
        notes: What that form did.
        joined: The places of the other grids that it drew on.
        appended: Where grids were put end to end, what was added to each one's numbers, and
            its place.
    """

    place: str
    name: str
    rows: Sequence[Row]
    dialect: str
    separator: str | None = None
    numbers: Sequence[int] | None = None
    roles: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    joined: tuple[str, ...] = ()
    appended: tuple[tuple[int, str], ...] = ()

    @property
    def is_from_python(self) -> bool:
        return self.dialect == FROM_PYTHON

    @property
    def row_numbers(self) -> Sequence[int]:
        """The numbers by which the user knows the rows. In Python, the first row of data is 1."""
        first = 0 if self.is_from_python else 1
        return self.numbers or range(first, first + len(self.rows))

    def row_place(self, index: int) -> str:
        return self.numbered_place(self.row_numbers[index])

    def numbered_place(self, number: int) -> str:
        """The place of the row that has one of the `row_numbers`."""
        return "{}, row {}".format(*self.origin(number))

    def origin(self, number: int) -> tuple[str, int]:
        """The file or sheet that such a row is from, and its number there."""
        added, place = max((i for i in self.appended if i[0] < number), default=(0, self.place))
        return place, number - added
