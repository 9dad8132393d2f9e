"""Reads the periods table."""

from collections.abc import Collection, Mapping, Sequence

from cellplan._model.plant import Period
from cellplan._wording import quoted
from cellplan.tables._apply.columns.calendar import Calendar, as_periods
from cellplan.tables._apply.columns.date_order import with_years
from cellplan.tables._apply.columns.period_dates import dates_in, stated_spans
from cellplan.tables._apply.records.settings import settings_by_row
from cellplan.tables._apply.table import Table
from cellplan.tables._values.dates import as_week, parse_span
from cellplan.tables._values.period_order import in_natural_order
from cellplan.tables._values.values import Value

_ORIGIN = "the periods table"


def read_periods(table: Table, labels: Collection[Value]) -> tuple[list[Period], Calendar]:
    """The periods, in the table's order. `labels` are what the demand table calls them."""
    names, calendar = _named(table, labels)
    periods: dict[str, Period] = {}
    for n, (name, given) in enumerate(zip(names, settings_by_row(table), strict=True)):
        if name in periods:
            table["period"].fault(n, f"{quoted(name)} is listed twice")
        elif name:
            periods[name] = Period(name, **given)
    _warn_if_out_of_order(table, list(periods))
    return list(periods.values()), calendar


def _named(table: Table, labels: Collection[Value]) -> tuple[Sequence[str | None], Calendar]:
    """Each row's name, and the calendar. A period given as a day is named for what it spans."""
    column = with_years(table, table["period"])
    names = column.names()
    given = [name for name in names if name]
    if len(given) < len(names):
        return names, Calendar.of(given, _ORIGIN)
    if spans := stated_spans(table):
        return names, Calendar(given, dict(zip(given, spans, strict=True)), _ORIGIN)
    if table.recipe.period_numbers == "weeks":
        weeks = {name: span for name in given if (span := parse_span(as_week(name)))}
        if len(weeks) == len(given) and {span.length for span in weeks.values()} == {"week"}:
            return names, Calendar(given, weeks, _ORIGIN)
    is_text = all(isinstance(value, str) for value in column.values)
    if is_text and set(labels) <= {*column.values, *given}:
        return names, Calendar.of(given, _ORIGIN)
    if all(map(_is_a_day, column.values)):
        days = [span for span in dates_in(table, column) if span]
        spans = as_periods(days, table.options.period_length)
        renamed = [span.name for span in spans]
        table.note(f"each date stands for a period: {given[0]} is {renamed[0]}")
        return renamed, Calendar(renamed, dict(zip(renamed, spans, strict=True)), _ORIGIN)
    return names, Calendar.of(given, _ORIGIN)


def _is_a_day(value: Value) -> bool:
    span = parse_span(value) or parse_span(value, day_first=False)
    return span is not None and span.length == "day"


def _warn_if_out_of_order(table: Table, names: list[str]) -> None:
    are_weeks = table.recipe.period_numbers == "weeks"
    spans = [parse_span(as_week(name) if are_weeks else name) for name in names]
    if all(span and span.length != "day" for span in spans):
        expected = [name for _, name in sorted(zip(spans, names, strict=True))]
    else:
        expected = in_natural_order(names) or []
    if expected != names and names[1:]:
        table.rely_on_order("for the order of the periods")
    if expected and expected != names:
        early, late = next((a, b) for a, b in zip(expected, names, strict=True) if a != b)
        table.findings.warn(
            "period_order",
            table.place,
            f"{table.grid.place} lists {quoted(late)} before {quoted(early)}, and periods are "
            "planned in the order listed.",
        )
    length = table.options.period_length
    if length and any(span and span.length not in (length, "day") for span in spans):
        table.findings.fault(
            table.header_place("period"),
            f"its periods are not {length}s; change them, or leave out --period-length",
        )


def refuse_work_in_shutdowns(
    table: Table, periods: Sequence[Period], demand: Mapping[str, Mapping[str, float]]
) -> None:
    """A period may have no hours, so long as nothing is to be made in it."""
    for n, period in enumerate(periods):
        wanted = (part for part, pieces in demand.items() if pieces.get(period.name))
        if period.hours == 0 and table.options.hours is None and (part := next(wanted, None)):
            cause = f"must be above 0, as {quoted(part)} has demand in {quoted(period.name)}"
            table["hours"].fault(n, cause)
