"""Reads the demand: the pieces of each part in each period."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from cellplan._errors import invalid
from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.calendar import OUTSIDE, Calendar
from cellplan.tables._columns.date_order import by_day
from cellplan.tables._columns.numbers import Numbers, numbers, without_noise
from cellplan.tables._columns.parents import with_parents, with_years
from cellplan.tables._columns.subtotals import may_sum_months, without_subtotals
from cellplan.tables._columns.unnamed_dates import find_dates
from cellplan.tables._columns.wide import spelt_as, take_across
from cellplan.tables._questions import answer
from cellplan.tables._records.demand.questions import (
    ask_about_lack_of_periods,
    ask_about_scenarios,
    leave_out_repeated_orders,
)
from cellplan.tables._records.demand.units import warn_of_mixed_units
from cellplan.tables._records.left_out_rows import (
    ask_about_unread_status,
    leave_out_other_figures,
    leave_out_withdrawn,
)
from cellplan.tables._spelling.dates import is_a_period, is_dated
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._spelling.values import Value, as_text, is_blank, is_nothing
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

Demand = dict[str, dict[str, float]]
_Names = Sequence[str | None]
_Line = tuple[str | None, str | None, float | None]


class DemandTable:
    """Demand in either form. Its `labels` for periods are there before the calendar is made.

    Attributes:
        labels: None if it names no periods.
        ordered: Once it is read, the pieces by order and part, if it has order numbers.
        lot_sizes: Likewise each part's lot size, if it has those.
    """

    def __init__(self, table: Table, known: Container[str]) -> None:
        self.table = table
        self.labels: Column | None = None
        self.ordered: dict[tuple[str | None, str | None], float] = {}
        self.lot_sizes: dict[str, float] = {}
        self.order_count: int | None = None
        leave_out_withdrawn(table, "order line", "cancelled_orders")
        leave_out_other_figures(table)
        if not table.header.across:
            ask_about_unread_status(table)
            find_dates(table, "period")
            ask_about_lack_of_periods(table)
        if table.header.across != "part":
            ask_about_scenarios(table)
            leave_out_repeated_orders(table)
        if table.header.across == "period":
            has_dates = any(map(is_dated, table.header.cells))
            across = take_across(table, known, is_label=is_dated if has_dates else _is_of_a_year)
            self.labels, self._figures = without_subtotals(table, *across)
            self._parts = table["part"]
        elif table.header.across == "part":
            self._parts, self._figures = take_across(table, known)
            self.labels = with_years(table, table["period"])
        else:
            self._parts, self._figures = with_parents(table, "part"), [table["quantity"]]
            if "period" in table:
                self.labels = with_years(table, by_day(with_parents(table, "period")))

    def part_names(self) -> set[str]:
        """The parts as they are written, with no check."""
        return {as_text(value).strip() for value in self._parts.distinct}

    def read(self, calendar: Calendar, routed: KnownNames | None, *, needs_orders: bool) -> Demand:
        table, labels = self.table, self.labels
        parts = self._part_names(routed)
        warn_of_mixed_units(table)
        if labels and table.header.across:
            periods = calendar.find(table, spelt_as(labels, calendar.names), may_be_outside=True)
            demand = add_up(self._wide_lines(parts, periods), table, labels, calendar, periods)
            self._find_lot_sizes(parts, [1.0] * len(table))
            return demand
        periods = find_periods(table, labels, calendar, len(table), required=False)
        quantities = self._quantities(periods)
        self._find_lot_sizes(parts, quantities)
        if "order" in table:
            self.order_count = sum(not is_blank(value) for value in table["order"].distinct)
        if "order" in table and needs_orders:
            orders = zip(with_parents(table, "order").names(required=False), parts, strict=True)
            for order, period, pieces in zip(orders, periods, quantities, strict=True):
                self.ordered[order] = self.ordered.get(order, 0) + ((pieces or 0) if period else 0)
        return add_up(
            zip(parts, periods, quantities, strict=True), table, labels, calendar, periods
        )

    def _quantities(self, periods: _Names) -> list[float | None]:
        (figures,) = self._figures
        reader = Numbers(self.table, "quantity", self._figures)
        if self.labels and None in periods:
            blank = self.labels.rows_with(is_blank)
            if undated := [n for n in blank if not is_nothing(figures.values[n])]:
                self.labels.fault_in_rows(undated, "is empty, though the row has a quantity")
        if any(map(is_nothing, figures.distinct)):
            # A row with only its part is the heading of a group, or a part with no orders.
            pairs = zip(figures.values, self.table["period"].values, strict=True)
            figures = figures.with_values(
                [0.0 if is_nothing(pieces) and is_blank(day) else pieces for pieces, day in pairs]
            )
        return figures.convert(reader.required)

    def _find_lot_sizes(self, parts: _Names, quantities: Sequence[float | None]) -> None:
        """Where a part's rows differ, the size that gives it as many lots in all."""
        if "lot_size" not in self.table or self.table.header.across == "part":
            return
        pieces: dict[str, float] = defaultdict(float)
        lots: dict[str, float] = defaultdict(float)
        for part, count, size in zip(
            parts, quantities, numbers(self.table, "lot_size"), strict=True
        ):
            if part and size:
                pieces[part] += count or 1e-9
                lots[part] += (count or 1e-9) / size
        self.lot_sizes = {part: without_noise(pieces[part] / lots[part]) for part in pieces}

    def _wide_lines(self, parts: _Names, periods: _Names) -> Iterable[_Line]:
        reader = Numbers(self.table, "quantity", self._figures)
        for n, column in enumerate(self._figures):
            quantities = (pieces or None for pieces in column.convert(reader.optional))
            if self.table.header.across == "part":
                yield from zip(itertools.repeat(parts[n]), periods, quantities)
            else:
                yield from zip(parts, itertools.repeat(periods[n]), quantities)

    def _part_names(self, routed: KnownNames | None) -> list[str | None]:
        column, unrouted = self._parts, []

        def read(value: Value) -> str | None:
            if not (name := column.name(value)):
                raise BadValueError("is empty")
            if routed is None or name in routed:
                return name
            if routed.lookalike(name):
                raise BadValueError(routed.explain(name))
            if not self.table.options.skip_unrouted:
                skip = answer("such parts are bought, or to go unplanned", skip_unrouted=True)
                raise BadValueError(lambda: f"{routed.explain(name)}; add its routing", [skip])
            unrouted.append(name)
            return None

        parts = column.convert(read)
        if unrouted:
            column.findings.warn(
                "unrouted_parts",
                f"Demand for {counted(len(unrouted), 'part')} with no routing was left out: "
                f"{some(unrouted)}.",
            )
        return parts


def _is_of_a_year(heading: Value) -> bool:
    """Whether it is a month, a quarter or the like, of a year that is not named."""
    return is_a_period(heading) or may_sum_months(heading)


def find_periods(
    table: Table, labels: Column | None, calendar: Calendar, count: int, *, required: bool = True
) -> list[str | None]:
    """The period of each of so many lines. Without labels, the calendar must have only one."""
    if labels:
        return calendar.find(table, labels, required=required, may_be_outside=True)
    if len(calendar.names) > 1:
        role = "period" if "period" in table.schema.roles else "date"
        raise invalid(
            table.header_place(),
            f"has no column for {role}, and the periods table has {len(calendar.names)} periods; "
            f"keep one period, or name the column with --column {table.schema.name}.{role}=HEADER",
        )
    table.note("it has no dates, so all demand is in one period")
    return [next(iter(calendar.names), None)] * count


def add_up(
    lines: Iterable[_Line], table: Table, labels: Column | None, calendar: Calendar, periods: _Names
) -> Demand:
    """The demand of lines with a part, a period and pieces. `periods` are those of the labels."""
    demand: Demand = defaultdict(dict)
    outside, repeated = [], set()
    for part, period, quantity in lines:
        if part is None or period is None or quantity is None:
            continue
        if period == OUTSIDE:
            outside.append(quantity)
        elif period in (pieces := demand[part]):
            pieces[period] += quantity
            repeated.add(part)
        else:
            pieces[period] = quantity
    for part in repeated:
        demand[part] = {period: without_noise(total) for period, total in demand[part].items()}
    if repeated:
        table.note("quantities of one part in one period are added up")
    if outside and labels:
        _report_outside(labels, calendar, periods.index(OUTSIDE), outside, is_all=not demand)
    return demand


def _report_outside(
    labels: Column, calendar: Calendar, first: int, orders: Sequence[float], is_all: bool
) -> None:
    place, date = labels.place(first), quoted(as_text(labels.values[first]))
    cause = f"{date} is in none of the periods, {calendar.names[0]} to {calendar.names[-1]}"
    if calendar.days:
        cause += " ({} to {})".format(*calendar.days)
    if is_all:
        advice = "change the periods table to cover these dates, and check its years"
        labels.findings.fault(place, f"{cause}, and no other date is either; {advice}")
    else:
        labels.findings.warn(
            "outside_periods",
            f"{place}: {cause}. In all, {counted(len(orders), 'order')} for "
            f"{sum(orders):,.0f} pieces fell outside and went unplanned.",
        )
