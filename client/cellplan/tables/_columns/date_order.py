"""Dates a whole column, settling from all of it whether the day or the month comes first."""

import datetime as dt
from collections.abc import Callable, Mapping

from cellplan._wording import quoted
from cellplan.tables import _limits
from cellplan.tables._questions import answer, ask
from cellplan.tables._spelling.dates import as_week, parse_span, span_marker, without_time_of_day
from cellplan.tables._spelling.spans import Span
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

Dated = Mapping[Value, Span | None]


def date_column(table: Table, column: Column, fits: Callable[[Span], bool] | None = None) -> Dated:
    """The span of each distinct value, or None. `fits` tells the dates that are to be expected."""
    days = {value: without_time_of_day(as_text(value)) for value in column.distinct}
    if span_marker(column.heading) == "w":
        weeks = {value: as_week(day) for value, day in days.items()}
        if weeks != days:
            table.note(f"the numbers under {quoted(column.heading)} are years and ISO weeks")
        days = weeks
    distinct = dict.fromkeys(days.values())
    readings = {
        order: {day: parse_span(day, day_first=order == "day-first") for day in distinct}
        for order in ("day-first", "month-first")
    }
    order = "day-first"
    if differing := [d for d in distinct if readings["day-first"][d] != readings["month-first"][d]]:
        first = column.values.index(next(v for v, day in days.items() if day == differing[0]))
        valid = {order: [s for s in spans.values() if s] for order, spans in readings.items()}
        order = table.options.date_order or _settle(column, first, valid, fits)
        table.findings.settled["date_order"].add(order)
        table.note(f"dates are read {order}")
    return {value: readings[order][day] for value, day in days.items()}


def by_day(labels: Column) -> Column:
    """Time stamps cut down to their days, where there are too many to be names of periods.

    Orders stamped to the second are all distinct, and would each have to be parsed.
    """
    if len(labels.distinct) <= _limits.PERIODS:
        return labels
    days: dict[str, str] = {}

    def day(value: Value) -> Value:
        if not isinstance(value, str):
            return value.date() if isinstance(value, dt.datetime) else value
        if (hour := value.partition(":")[0]) not in days:
            days[hour] = without_time_of_day(value)
        return days[hour]

    return labels.replacing(day)


def _settle(
    column: Column,
    first: int,
    valid: Mapping[str, list[Span]],
    fits: Callable[[Span], bool] | None,
) -> str:
    """The order, given the valid dates by each and the place of the first that differs."""
    example = as_text(column.values[first])
    if len(valid["day-first"]) != len(valid["month-first"]):
        # Where the column mixes both orders, the dates of the rarer one are reported as faults.
        return max(valid, key=lambda order: len(valid[order]))
    if "." in without_time_of_day(example):
        return "day-first"  # No country writes month.day.year.
    for clue, reason in (
        (fits, "only then do all dates fall in the periods"),
        (lambda span: span.start.day == 1, "every date is then the first of a month"),
    ):
        orders = [order for order, spans in valid.items() if clue and all(map(clue, spans))]
        if len(orders) == 1 and len(valid[orders[0]]) > 1:
            column.findings.warn(
                "guessed_date_order",
                f"{column.place(first)}: dates like {quoted(example)} were read {orders[0]}, as "
                f"{reason}. Confirm or change it with --date-order.",
            )
            return orders[0]
    raise ask(
        column.place(first),
        f"{quoted(example)} could have the day or the month first, and no other date settles it",
        [answer(f"dates are {order}", date_order=order) for order in valid],
        "give --date-order day-first or --date-order month-first",
    )
