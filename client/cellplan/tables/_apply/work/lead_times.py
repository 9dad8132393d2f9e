"""Finds the lead time that a log records: hours by the clock, from first start to last end."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from cellplan._errors import InvalidInputError
from cellplan.tables._apply.columns.date_order import by_day, date_column
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._apply.work.unnamed import outside_machines
from cellplan.tables._values.durations import DAY_MINUTES

_HOUR = dt.timedelta(hours=1)
# Beyond this, a start or an end is a stand-in for none, such as 9999-12-31.
_MOST_HOURS = 10 * 365 * 24
_Moments = Sequence[Any]


def recorded_lead_times(steps: Steps) -> dict[str, float]:
    """By part, the mean over its pieces. An order with a row that has not ended is left out."""
    moments = _moments(steps) if "order" in steps.table else None
    if not moments:
        return {}
    rows: Iterable[tuple[int, Any, Any]] = zip(steps.orders, *moments, strict=True)
    unfinished: set[int] = set()
    if not all(map(all, moments)):
        # A vendor's work is seldom booked.
        unbooked = {None, *outside_machines(steps), *steps.table.options.outside}
        ends = zip(steps.orders, moments[1], steps.machines, strict=True)
        unfinished = {order for order, end, machine in ends if not end and machine not in unbooked}
        rows = ((order, start or end, end) for order, start, end in rows if end)
    first: dict[int, Any] = {}
    last: dict[int, Any] = {}
    for order, start, end in rows:
        if order not in first:
            first[order], last[order] = start, end
            continue
        if start < first[order]:
            first[order] = start
        if end > last[order]:
            last[order] = end
    hours, pieces = defaultdict[str, float](float), defaultdict[str, float](float)
    for order, start in first.items():
        length = (last[order] - start) / _HOUR
        if order not in unfinished and 0 <= length < _MOST_HOURS and (part := steps.parts[order]):
            hours[part] += steps.pieces[order] * length
            pieces[part] += steps.pieces[order]
    return {part: round(hours[part] / pieces[part], 2) for part in hours if hours[part]}


def _moments(steps: Steps) -> tuple[_Moments, _Moments] | None:
    """Each row's start and end. One that has only its day is taken to begin with that day."""
    table = steps.table
    if steps.starts and steps.ends and table.records("start", "end"):
        return steps.starts, steps.ends
    if not table.records("date"):
        return None
    dates = by_day(table["date"])
    try:
        spans = date_column(table, dates)
    except InvalidInputError:  # No plan depends on it, so it is not worth a question.
        return None
    midnights = {
        value: dt.datetime.combine(span.start, dt.time()) if span and span.length == "day" else None
        for value, span in spans.items()
    }
    starts = list(map(midnights.__getitem__, dates.values))
    if list(map(starts.__getitem__, steps.orders)) == starts:
        return None  # It is the date of the order, and not of the work.
    lengths = {time: dt.timedelta(minutes=min(time, DAY_MINUTES)) for time in set(steps.minutes)}
    return starts, [
        at and at + lengths[time] for at, time in zip(starts, steps.minutes, strict=True)
    ]
