"""Stretches of time: days, weeks, months, quarters and years."""

import datetime as dt
import itertools
from collections.abc import Collection
from typing import NamedTuple

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_DAY = dt.timedelta(days=1)


class Span(NamedTuple):
    """From `start` up to, but not including, `end`."""

    start: dt.date
    end: dt.date
    length: str

    @property
    def name(self) -> str:
        """A name that sorts by time: 2027-01-04, 2027-W01, 2027-01, 2027-Q1 or 2027."""
        year, month = self.start.year, self.start.month
        if self.length == "week":
            return "{}-W{:02}".format(*self.start.isocalendar())
        if self.length == "quarter":
            return f"{year}-Q{(month + 2) // 3}"
        return {"month": f"{year}-{month:02}", "year": str(year)}.get(self.length, str(self.start))

    @property
    def anchor(self) -> "Span":
        """The part that decides which longer span this belongs to: of a week, its Thursday."""
        return span_around(self.start + 3 * _DAY, "day") if self.length == "week" else self


def span_around(day: dt.date, length: str) -> Span:
    if length == "day":
        return Span(day, day + _DAY, length)
    if length == "week":
        monday = day - day.weekday() * _DAY
        return Span(monday, monday + 7 * _DAY, length)
    months = _MONTHS_IN[length]
    start = dt.date(day.year, (day.month - 1) // months * months + 1, 1)
    return Span(start, _months_later(start, months), length)


def length_marked_by(days: Collection[dt.date]) -> str | None:
    """The length of the periods that some days stand for, as all first or all last days."""
    for length in ("year", "quarter", "month", "week"):
        spans = sorted((span_around(day, length), day) for day in days)
        are_first = all(day == span.start for span, day in spans)
        are_last = length != "week" and all(day + _DAY == span.end for span, day in spans)
        # 1 January alone is the first of a year too, but most likely stands for the month.
        if (are_first or are_last) and (len(days) > 1 or length == "month"):
            return length
    return None


def spans_between(days: Collection[dt.date]) -> dict[dt.date, Span]:
    """A span from each day to the next. The last is as long as the one before it."""
    starts = sorted(days)
    last, before = starts[-1], starts[max(len(starts) - 2, 0)]
    months = (last.year - before.year) * 12 + last.month - before.month
    by_months = months and last.day == before.day <= 28
    end = _months_later(last, months) if by_months else last + max(last - before, _DAY)
    return {a: Span(a, b, "custom") for a, b in itertools.pairwise([*starts, end])}


def _months_later(day: dt.date, months: int) -> dt.date:
    years, month = divmod(day.month - 1 + months, 12)
    return day.replace(year=day.year + years, month=month + 1)
