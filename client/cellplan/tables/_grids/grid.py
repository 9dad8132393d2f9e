"""What every source is turned into first: rows of values."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellplan.tables._place import Place
from cellplan.tables._values.values import Row

FROM_PYTHON = "rows from Python"


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    """A file, a sheet or a frame. Its rows may differ in length.

    Attributes:
        name: That of the sheet, or of the file without its ending, or the title of a table that
            stands below another.
        separator: None unless it is a text file.
        numbers: The user's number for each row, where rows were cut out.
        guessed_encoding: The code page that it was read in, if that may well be wrong.
        is_stacked: Whether it is one of several tables in a sheet.
        has_order: False for rows that a database may give in another order next time.
    """

    place: str
    name: str
    rows: Sequence[Row]
    dialect: str
    separator: str | None = None
    numbers: Sequence[int] | None = None
    guessed_encoding: str = ""
    is_stacked: bool = False
    is_from_database: bool = False
    has_order: bool = True

    @property
    def is_from_python(self) -> bool:
        """Whether it came as values and not as a file, as a database's rows do too."""
        return self.dialect == FROM_PYTHON or self.is_from_database

    @property
    def row_numbers(self) -> Sequence[int]:
        """The numbers by which the user knows the rows. In Python, the first row of data is 1."""
        first = 0 if self.is_from_python else 1
        return self.numbers or range(first, first + len(self.rows))

    def row_place(self, index: int) -> Place:
        return Place(self.place, self.row_numbers[index])
