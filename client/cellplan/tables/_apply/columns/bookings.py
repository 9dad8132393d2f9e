"""Reads when each row's work starts and ends, and how long that is."""

import datetime as dt
import operator
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.columns.date_order import date_column
from cellplan.tables._apply.table import Table
from cellplan.tables._values.dates import EPOCH, is_a_calendar_date, split_moment
from cellplan.tables._values.values import Value, as_text, is_nothing

_DAY = dt.timedelta(days=1)
_MINUTE = dt.timedelta(minutes=1)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:")
_CLOCK = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([AP])M|Uhr)?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d))?",
    re.I,
)
_SERIAL = re.compile(r"\s*\d{5}[.,]\d+\s*")
# The day of a time that has none.
_NO_DAY = dt.datetime(1900, 1, 1)

_Moments = list[dt.datetime | None]


@dataclass(frozen=True, slots=True)
class Bookings:
    """Each row's start, and its minutes up to its end. None where either is empty."""

    starts: _Moments
    minutes: list[float | None]
    has_days: bool


def read_bookings(table: Table) -> Bookings:
    starts, has_days = _with_days(table, "start", read_moments(table, table["start"]))
    ends, _ = _with_days(table, "end", read_moments(table, table["end"]))
    lengths: list[dt.timedelta | None]
    try:
        lengths = list(map(operator.sub, ends, starts))
    except TypeError:  # Some are empty, or only some have a time zone.
        pairs = zip(ends, starts, strict=True)
        lengths = [_local(end) - _local(start) if end and start else None for end, start in pairs]
        starts = [start and _local(start) for start in starts]
    # A night shift ends on the next day, which a bare time of day does not say.
    may_wrap = is_bare(table["end"].values) and "end_day" not in table
    minutes = {
        length: None if length is None else (length % _DAY if may_wrap else length) / _MINUTE
        for length in set(lengths)
    }
    return Bookings(starts, list(map(minutes.__getitem__, lengths)), has_days)


def _local(moment: dt.datetime) -> dt.datetime:
    return moment.replace(tzinfo=None)


def read_moments(table: Table, column: Column) -> _Moments:
    if column.values and _ISO.match(as_text(column.values[0])):
        with suppress(ValueError, TypeError):
            return list(map(dt.datetime.fromisoformat, column.values))  # type: ignore[arg-type]
    if column.values and isinstance(column.values[0], dt.date):
        with suppress(AttributeError):  # Some are text.
            return list(map(_moment, column.values))
    # A log has few days and few times of day, though each pair of them may be new.
    days, clocks = (column.with_values(values) for values in _split(column.values))
    spans = date_column(table, days)

    def midnight(value: Value) -> dt.datetime | None:
        if is_nothing(value):
            return None
        if not (span := spans[value]) or span.length != "day":
            raise BadValueError(f"{quoted(as_text(value))} is not a valid date")
        return dt.datetime.combine(span.start, dt.time())

    pairs = zip(days.convert(midnight), clocks.convert(_time_of_day), strict=True)
    return [day if clock is None else (day or _NO_DAY) + clock for day, clock in pairs]


def _moment(value: Any) -> dt.datetime | None:
    """One with a time zone is taken in UTC, so that a change of the clocks adds no hour."""
    if type(value) is not dt.datetime:
        if isinstance(value, dt.datetime):  # Such as that of pandas.
            return _moment(dt.datetime.combine(value.date(), value.timetz()))
        return None if value == "" else dt.datetime(value.year, value.month, value.day)
    return _local(value.astimezone(dt.UTC)) if value.tzinfo else value


def _split(values: Sequence[Value]) -> tuple[list[Value], list[Value]]:
    """The days and the times. Where all are as wide as the first, they are cut as that is."""
    first = next((value for value in values if not is_nothing(value)), "")
    day, _ = _halves(first)
    if isinstance(first, str) and isinstance(day, str) and day and first.startswith(f"{day} "):
        with suppress(TypeError):
            days, clocks = (
                list(map(sys.intern, map(operator.itemgetter(piece), values)))  # type: ignore[arg-type]
                for piece in (slice(len(day)), slice(len(day), None))
            )
            if all(
                clock[:1] == " " and _CLOCK.fullmatch(clock.strip()) for clock in set(clocks) - {""}
            ):
                return days, clocks  # type: ignore[return-value]
    halves = list(map(_halves, values))
    return [half[0] for half in halves], [half[1] for half in halves]


def _halves(value: Value) -> tuple[Value, Value]:
    """The day, and the time of day."""
    if isinstance(value, dt.datetime):
        return value.date(), value.timetz().isoformat()
    if isinstance(value, dt.date):
        return value, ""
    if isinstance(value, float) or _SERIAL.fullmatch(value):
        seconds = round(float(str(value).replace(",", ".")) % 100_000 * _DAY.total_seconds())
        return _halves(dt.datetime.combine(EPOCH, dt.time()) + dt.timedelta(seconds=seconds))
    return split_moment(value)


def _time_of_day(value: Value) -> dt.timedelta | None:
    if is_nothing(value):
        return None
    if not (found := _CLOCK.fullmatch(as_text(value).strip())) or int(found[1]) > 24:
        raise BadValueError(f"{quoted(as_text(value))} is not a time of day")
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = found.groups()
    hour = int(hours) % 12 + 12 * (half in "Pp") if half else int(hours)
    zone = int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes)) if sign else 0
    return dt.timedelta(
        hours=hour, minutes=int(minutes) - zone, seconds=float((seconds or "0").replace(",", "."))
    )


def is_bare(values: Sequence[Value]) -> bool:
    """Whether a column has times of day alone."""
    return not is_a_calendar_date(_halves(next((v for v in values if not is_nothing(v)), ""))[0])


def _with_days(table: Table, role: str, moments: _Moments) -> tuple[_Moments, bool]:
    if not is_bare(table[role].values):
        return moments, True
    days = [own for own in (f"{role}_day", "start_day", "date") if own in table]
    if not days:
        return moments, False
    column = table[days[0]]
    table.note(f"the day of {quoted(table[role].heading)} is under {quoted(column.heading)}")
    pairs = zip(read_moments(table, column), moments, strict=True)
    return [
        day and time and dt.datetime.combine(day, dt.time()) + (time - _NO_DAY)
        for day, time in pairs
    ], True
