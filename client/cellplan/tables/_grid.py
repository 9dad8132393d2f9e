"""What every source is turned into first: rows of values, with nothing understood yet."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

# Text is as it stands in the file. Only workbooks and Python give numbers and dates. Empty is "".
Value = str | float | dt.date
Row = Sequence[Value]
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


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and not value.strip()


def is_nothing(value: Value) -> bool:
    """Whether a place for a number has none. Spreadsheets show a dash there, databases NULL."""
    return isinstance(value, str) and value.strip() in ("", "-", "\u2013", "\u2014", "NULL")


def as_text(value: Value) -> str:
    """A value as a spreadsheet would show it."""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else repr(value)
    return value if isinstance(value, str) else value.isoformat()


def as_value(thing: object) -> Value:
    """The value for what a workbook or a Python caller holds in a cell."""
    if isinstance(thing, str | float):
        return thing
    if isinstance(thing, dt.datetime):
        return thing.date()
    if isinstance(thing, dt.date):
        return thing
    if isinstance(thing, dt.time):
        return thing.isoformat()
    if isinstance(thing, dt.timedelta) and thing >= dt.timedelta():
        minutes, seconds = divmod(thing.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    # Whole numbers become text, so that a long part number keeps all its digits.
    return str(thing)
