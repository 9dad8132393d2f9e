"""Dates a whole column, with the day or the month first."""

import datetime as dt
import functools
from collections.abc import Iterable, Mapping
from typing import get_args

from cellplan._wording import quoted
from cellplan.tables import _limits
from cellplan.tables._apply.column import Column
from cellplan.tables._apply.table import Table
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.table_recipe import DateOrder
from cellplan.tables._values.dates import as_week, is_dated, parse_span, without_time_of_day
from cellplan.tables._values.spans import Span
from cellplan.tables._values.values import Value, as_text

Dated = Mapping[Value, Span | None]


def date_column(table: Table, column: Column) -> Dated:
    """The span of each distinct value, or None."""
    days = {value: without_time_of_day(as_text(value)) for value in column.distinct}
    if table.recipe.period_numbers == "weeks":
        days = {value: as_week(day) for value, day in days.items()}
    readings = both_readings(days.values())
    order: DateOrder | None = "day-first"
    if differing := [
        d for d, span in readings["day-first"].items() if span != readings["month-first"][d]
    ]:
        order = table.recipe.date_order or proven_order(readings)
        if not order:
            first = column.values.index(next(v for v, day in days.items() if day == differing[0]))
            raise ask(
                "date_order",
                column.place(first),
                f"{quoted(as_text(column.values[first]))} could have the day or the month first, "
                "and no other date settles it",
                [answer(f"dates are {order}", date_order=order) for order in readings],
            )
        table.note(f"dates are read {order}")
    return {value: readings[order or "day-first"][day] for value, day in days.items()}


def both_readings(days: Iterable[str]) -> dict[DateOrder, dict[str, Span | None]]:
    distinct = dict.fromkeys(days)
    return {
        order: {day: parse_span(day, day_first=order == "day-first") for day in distinct}
        for order in get_args(DateOrder)
    }


def proven_order(readings: Mapping[DateOrder, Mapping[str, Span | None]]) -> DateOrder | None:
    """Where a column mixes both orders, the dates of the rarer one become faults."""
    valid = {order: sum(map(bool, spans.values())) for order, spans in readings.items()}
    if len(set(valid.values())) > 1:
        return max(valid, key=valid.__getitem__)
    other = readings["month-first"]
    has_points = any(
        "." in day for day, span in readings["day-first"].items() if span != other[day]
    )
    return "day-first" if has_points else None  # No country writes month.day.year.


def by_day(labels: Column) -> Column:
    """Time stamps cut down to their days, where there are too many to be names of periods.

    Orders stamped to the second are all distinct, and would each have to be parsed.
    """
    if len(labels.distinct) <= _limits.MOST_PERIODS:
        return labels
    days: dict[str, str] = {}

    def day(value: Value) -> Value:
        if not isinstance(value, str):
            return value.date() if isinstance(value, dt.datetime) else value
        if (hour := value.partition(":")[0]) not in days:
            days[hour] = without_time_of_day(value)
        return days[hour]

    return labels.replacing(day)


def with_years(table: Table, labels: Column) -> Column:
    """Join a column of years to one of months, weeks or quarters that lack theirs."""
    if "year" not in table:
        return labels
    marker = table.recipe.period_numbers[:1].upper()

    def joined(year: Value, label: Value) -> Value:
        text = as_text(label).strip()
        if is_dated(label) or not text:
            return label
        if text.isdigit():
            text = marker + text.zfill(1 if marker == "Q" else 2)
        return f"{as_text(year).strip()}-{text}"

    return labels.with_values(
        list(map(functools.cache(joined), table["year"].values, labels.values))
    )
