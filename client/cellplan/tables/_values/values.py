"""What a cell of a table holds."""

import datetime as dt
import re
from collections.abc import Sequence

from cellplan.tables._values.words import key

# Text is as it stands in the file. Only workbooks and Python give numbers and dates. Empty is "".
# A date keeps its time of day, which only a booking's start and end make use of.
Value = str | float | dt.date
Row = Sequence[Value]

_NUMBER = re.compile(
    r"\s*'?[-+€$£]?\s?[.,]?\d[\d.,:' \xa0\u202f\u2019]*([eE][-+]?\d+)?([^\W\d]{1,8}|[%€])?\s*"
)


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and not value.strip()


def is_nothing(value: Value) -> bool:
    """Whether a place for a number has none. Spreadsheets show a dash there, databases NULL."""
    return isinstance(value, str) and value.strip() in ("", "-", "\u2013", "\u2014", "NULL")


def has_time(value: Value) -> bool:
    """Whether a place for a time holds more than 0, which templates fill unused steps with."""
    return not is_nothing(value) and bool(key(as_text(value)).strip("0"))


def as_text(value: Value) -> str:
    """A value as a spreadsheet would show it."""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else repr(value)
    return value if isinstance(value, str) else value.isoformat()[:10]


def is_number(value: Value) -> bool:
    """Whether it is a number, perhaps with a unit after it, or a length of time such as 1:30."""
    if not isinstance(value, str):
        return isinstance(value, float)
    return _NUMBER.fullmatch(value) is not None


def as_value(thing: object) -> Value:
    """The value for what a workbook or a Python caller holds in a cell."""
    if isinstance(thing, str | float):
        return thing
    if isinstance(thing, dt.datetime):
        return thing.date() if thing.time() == dt.time() and not thing.tzinfo else thing
    if isinstance(thing, dt.date):
        return thing
    if isinstance(thing, dt.time):
        return thing.isoformat()
    if isinstance(thing, dt.timedelta) and thing >= dt.timedelta():
        minutes, seconds = divmod(thing.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    # Whole numbers become text, so that a long part number keeps all its digits.
    return str(thing)
