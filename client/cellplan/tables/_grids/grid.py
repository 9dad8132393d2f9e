"""What every source is turned into first: rows of values, with nothing understood yet."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellplan.tables._spelling.values import Row

FROM_PYTHON = "rows from Python"


@dataclass(frozen=True, slots=True)
class Grid:
    """A file, a sheet or a frame. Its rows may differ in length."""

    place: str
    name: str
    rows: Sequence[Row]
    dialect: str
    separator: str | None = None  # None unless it is a text file.

    @property
    def is_from_python(self) -> bool:
        return self.dialect == FROM_PYTHON

    @property
    def first_row(self) -> int:
        """The number by which the user knows rows[0]. In Python, the first row of data is 1."""
        return 0 if self.is_from_python else 1
