"""Stretches of time: days, weeks, months, quarters, half-years and years."""

import datetime as dt
import itertools
from collections.abc import Collection, Sequence
from typing import NamedTuple

_MONTHS_IN = {"month": 1, "quarter": 3, "half-year": 6, "year": 12}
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
        if self.length == "half-year":
            return f"{year}-H{(month + 5) // 6}"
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
    """A span from each of two or more days to the next. The last keeps up their rhythm."""
    starts = sorted(days)
    pairs = itertools.pairwise([*starts, next_in_rhythm(starts)])
    return {a: Span(a, b, "custom") for a, b in pairs}


def next_in_rhythm(days: Sequence[dt.date]) -> dt.date:
    """The day that continues a rising or falling series: by its last step, or as in 4-4-5."""
    if len({day.day for day in days[-3:]}) == 1 and days[-1].day <= 28:
        # Four weeks from 1 February are a month too, so the step before must agree.
        months = [day.year * 12 + day.month for day in days[-2:]]
        return _months_later(days[-1], months[1] - months[0])
    steps = [b - a for a, b in itertools.pairwise(days)]
    is_by_quarter = len(steps) >= 3 and sorted(abs(s.days) for s in steps[-3:]) == [28, 28, 35]
    return days[-1] + steps[-3 if is_by_quarter else -1]


def span_from(day: dt.date, length: str) -> Span:
    """A span of a usual length that may start on any day, as a fiscal year does."""
    whole = span_around(day, length)
    if length in _MONTHS_IN:
        return Span(day, _months_later(day, _MONTHS_IN[length]), "custom")
    return Span(day, day + (whole.end - whole.start), "custom")


def _months_later(day: dt.date, months: int) -> dt.date:
    years, month = divmod(day.month - 1 + months, 12)
    return dt.date(day.year + years, month + 1, 1) + (day.day - 1) * _DAY
