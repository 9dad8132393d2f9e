"""Where something stands in the user's files."""

from dataclasses import dataclass

from cellplan._wording import quoted


@dataclass(frozen=True, slots=True)
class Place:
    """A file or a sheet, perhaps with a row and the heading of a column."""

    source: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        row = "" if self.row is None else f", row {self.row}"
        column = "" if self.column is None else f", column {quoted(self.column)}"
        return self.source + row + column
