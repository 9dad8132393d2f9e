"""Makes the periods from the demand itself, where there is no periods table."""

from collections.abc import Mapping
from contextlib import suppress

from cellplan._wording import quoted, some
from cellplan.tables import _limits
from cellplan.tables._apply.column import BadValueError, Column
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.columns.date_order import date_column
from cellplan.tables._apply.table import Table
from cellplan.tables._findings import refusal
from cellplan.tables._values.dates import month_named
from cellplan.tables._values.labels import may_sum_months
from cellplan.tables._values.period_order import in_natural_order, is_in_doubt
from cellplan.tables._values.spans import Span, length_marked_by, span_around
from cellplan.tables._values.values import Value

_ORIGIN = "the demand table"
_LENGTHS = ("day", "week", "month", "quarter", "half-year", "year")


def implied_calendar(table: Table, labels: Column) -> Calendar:
    dates = date_column(table, labels)
    names: dict[Value, str] = {}
    for value in dates:
        with suppress(BadValueError):  # It is reported when its period is looked up.
            if name := labels.name(value):
                names[value] = name
    dated = {value: span for value in names if (span := dates[value])}
    # Among dates, the few values that are not become faults when they are looked up.
    if len(dated) > len(names) / 2:
        return _dated_calendar(table, labels, dated, names)
    if table.options.period_length and names:
        raise refusal(labels.place(0), "has no dates to sum; leave out --period-length")
    appearing = list(dict.fromkeys(names.values()))
    if any(map(month_named, appearing)):
        for value in (value for value, name in names.items() if may_sum_months(name)):
            raise refusal(
                labels.place(labels.values.index(value)),
                f"{quoted(names[value])} stands among months; use one length, and pass over a "
                "subtotal with --ignore-column",
            )
    ordered = in_natural_order(appearing)
    if ordered is None:
        table.findings.warn(
            "period_order",
            table.place,
            f"Periods are planned in the order in which {table.grid.place} first names them: "
            f"{some(appearing)}. A periods table can give another.",
        )
    elif is_in_doubt(appearing):
        table.findings.warn(
            "period_order",
            table.place,
            f"The months in {table.grid.place} have no year, and are planned in the order "
            f"{some(ordered, 12)}. Add their years, or a periods table.",
        )
    return Calendar(ordered or appearing, {}, _ORIGIN)


def _dated_calendar(
    table: Table, labels: Column, dated: Mapping[Value, Span], names: Mapping[Value, str]
) -> Calendar:
    def refuse(value: Value, cause: str) -> Exception:
        return refusal(labels.place(labels.values.index(value)), f"{quoted(names[value])} {cause}")

    longest = max(dated, key=lambda value: _LENGTHS.index(dated[value].length))
    own, length = dated[longest].length, str(table.options.period_length or "")
    if other := next((value for value, span in dated.items() if span.length != own), None):
        raise refuse(
            longest,
            f"is a {own}, but {quoted(names[other])} is a {dated[other].length}; use one length, "
            "and pass over a subtotal with --ignore-column",
        )
    if length and _LENGTHS.index(length) < _LENGTHS.index(own):
        raise refuse(longest, f"is a {own}, which --period-length cannot split into {length}s")
    if own != "day" and length in ("", own):
        # They are periods already, and keep the user's names.
        first = {span: names[value] for value, span in reversed(list(dated.items()))}
        spans = {first[span]: span for span in sorted(first)}
        return Calendar(list(spans), spans, _ORIGIN)

    length = length or length_marked_by({span.start for span in dated.values()}) or _default(table)
    first_day, last_day = min(dated.values()).anchor.start, max(dated.values()).anchor.start
    periods = [span_around(first_day, length)]
    while periods[-1].end <= last_day:
        periods.append(span_around(periods[-1].end, length))
    if len(periods) > _limits.MOST_PERIODS:
        raise refuse(
            max(dated, key=dated.__getitem__),
            f"is {len(periods):,} {length}s after {first_day}, past the limit of "
            f"{_limits.MOST_PERIODS:,} periods; mend the dates, or give a longer --period-length",
        )
    table.note(f"demand is summed by {length}")
    spans = {span.name: span for span in periods}
    return Calendar(list(spans), spans, _ORIGIN, summed_by=length)


def _default(table: Table) -> str:
    table.findings.warn(
        "period_length",
        table.place,
        f"The orders in {table.grid.place} were summed by month. Confirm or change that with "
        "--period-length week, month, quarter or year.",
    )
    return "month"
