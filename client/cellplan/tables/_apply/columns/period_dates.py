"""Works out the days that each period covers, from the periods table's starts and ends."""

import datetime as dt
import itertools

from cellplan._wording import quoted
from cellplan.tables._apply.column import Column
from cellplan.tables._apply.columns.date_order import date_column
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._values.dates import parse_span
from cellplan.tables._values.spans import Span, next_in_rhythm, span_from, spans_between
from cellplan.tables._values.values import Value, as_text, is_blank

_DAY = dt.timedelta(days=1)


def stated_spans(table: Table) -> list[Span]:
    """Each row's span, or none if the table gives no starts and no ends."""
    has_starts, has_ends = (not all(map(is_blank, table[r].values)) for r in ("start", "end"))
    if not (has_starts or has_ends):
        return []
    ends = [span and span.end for span in dates_in(table, table["end"], required=not has_starts)]
    if has_starts:
        starts = [span.start for span in dates_in(table, table["start"]) if span]
    else:
        starts = _starts_before(table, [end for end in ends if end])
    for n, start in enumerate(starts):
        if start in starts[:n]:
            column = table["start" if has_starts else "end"]
            raise refusal(column.place(n), "is the same day as in an earlier row")
    unended = spans_between(starts) if len(starts) > 1 else {starts[0]: _lone(table, starts[0])}
    following = dict(itertools.pairwise(sorted(starts)))
    spans = []
    for n, (start, end) in enumerate(zip(starts, ends, strict=True)):
        limit = following.get(start, dt.date.max - _DAY)
        if end and end <= start:
            table["end"].fault(n, "is before the period's start")
        elif end and end > limit + _DAY:  # An end may be written as the next one's first day.
            table["end"].fault(n, f"is after the start of the next period, {limit}")
        spans.append(Span(start, min(end, limit), "custom") if end else unended[start])
    if not has_starts:
        table.note(f"each period follows the one before, and the first starts on {min(starts)}")
    elif not all(ends):
        table.note(f"each period runs up to the next, and the last ends on {max(spans).end - _DAY}")
    return spans


def dates_in(table: Table, column: Column, *, required: bool = True) -> list[Span | None]:
    """The date in each row. Raises at a value that is none, as no order could be placed."""
    dates = date_column(table, column)
    for n, value in enumerate(column.values):
        if not dates[value] and (required or not is_blank(value)):
            raise refusal(column.place(n), _why_undated(value))
    return [dates[value] for value in column.values]


def _why_undated(value: Value) -> str:
    return "is empty" if is_blank(value) else f"{quoted(as_text(value))} is not a valid date"


def _starts_before(table: Table, ends: list[dt.date]) -> list[dt.date]:
    falling = sorted(set(ends), reverse=True)
    if len(falling) < 2:
        raise refusal(table["end"].place(0), 'does not say when the period starts; add "start"')
    before = dict(itertools.pairwise([*falling, next_in_rhythm(falling)]))
    return [before[end] for end in ends]


def _lone(table: Table, start: dt.date) -> Span:
    """The only period is as long as --period-length or its own name says, or else a year."""
    named = parse_span(table["period"].values[0])
    own = named.length if named and named.length != "day" else "year"
    return span_from(start, table.options.period_length or own)
