"""Finds the lead time that a log records: hours by the clock, from first start to last end."""

import datetime as dt
import itertools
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


def recorded_lead_times(steps: Steps) -> dict[str, float]:
    """By part, the mean over its pieces. An order with a row that has not ended is left out."""
    bookings = _bookings(steps) if "order" in steps.table else None
    if not bookings:
        return {}
    starts, minutes = bookings
    lengths = {time: dt.timedelta(minutes=time or 0) for time in set(minutes)}
    rows: Iterable[tuple[int, Any, Any]] = zip(steps.orders, starts, minutes, strict=True)
    if None in lengths or not all(starts):
        # A vendor's work is seldom booked.
        unbooked = {None, *outside_machines(steps), *steps.table.options.outside}
        ended = [bool(at) and time is not None for at, time in zip(starts, minutes, strict=True)]
        marks = zip(steps.orders, ended, steps.machines, strict=True)
        running = {order for order, is_over, at in marks if not is_over and at not in unbooked}
        rows = (row for row in itertools.compress(rows, ended) if row[0] not in running)
    first: dict[int, dt.datetime] = {}
    last: dict[int, dt.datetime] = {}
    for order, start, time in rows:
        end = start + lengths[time]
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
        if 0 <= length < _MOST_HOURS and (part := steps.parts[order]):
            hours[part] += steps.pieces[order] * length
            pieces[part] += steps.pieces[order]
    return {part: round(hours[part] / pieces[part], 2) for part in hours if hours[part]}


def _bookings(steps: Steps) -> tuple[Sequence[dt.datetime | None], Sequence[float | None]] | None:
    """Each row's start and minutes. One that has only its day is taken to begin with that day."""
    table = steps.table
    if steps.starts and steps.elapsed and table.records("start", "end"):
        return steps.starts, steps.elapsed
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
    return starts, [min(time, DAY_MINUTES - 1) for time in steps.minutes]
