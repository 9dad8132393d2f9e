"""Reads the demand: the pieces of each part in each period."""

import dataclasses
import itertools
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables import _limits
from cellplan.tables._columns.calendar import OUTSIDE, Calendar
from cellplan.tables._columns.numbers import Numbers, without_noise
from cellplan.tables._columns.parents import with_parents, with_years
from cellplan.tables._columns.subtotals import without_subtotals
from cellplan.tables._columns.wide import spelt_as, take_across
from cellplan.tables._records.doubtful_rows import (
    leave_out_other_figures,
    leave_out_withdrawn,
    warn_of_alternatives,
    warn_of_mixed_units,
)
from cellplan.tables._spelling.dates import is_dated, without_time_of_day
from cellplan.tables._spelling.names import KnownNames
from cellplan.tables._spelling.values import Value, as_text, is_blank, is_nothing
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

Demand = dict[str, dict[str, float]]
_Names = Sequence[str | None]
_Line = tuple[str | None, str | None, float | None]


class DemandTable:
    """Demand in either form. Its `labels` for periods are there before the calendar is made."""

    def __init__(self, table: Table, known: Container[str]) -> None:
        self.table = table
        leave_out_withdrawn(table, "order line", "cancelled_orders")
        leave_out_other_figures(table)
        if table.header.across == "period":
            across = take_across(table, known, is_label=is_dated)
            self.labels, self._figures = without_subtotals(table, *across)
            self._parts = table["part"]
        elif table.header.across == "part":
            self._parts, self._figures = take_across(table, known)
            self.labels = with_years(table, table["period"])
        else:
            self._parts, self._figures = with_parents(table, "part"), [table["quantity"]]
            self.labels = with_years(table, _by_day(with_parents(table, "period")))

    def read(self, calendar: Calendar, routed: KnownNames | None) -> Demand:
        table, is_wide = self.table, bool(self.table.header.across)
        parts = self._part_names(routed)
        warn_of_mixed_units(table)
        if table.header.across != "part":
            warn_of_alternatives(table, parts, "several_forecasts")
        labels = spelt_as(self.labels, calendar.names) if is_wide else self.labels
        periods = calendar.find(table, labels, required=is_wide, may_be_outside=True)
        lines = self._wide_lines(parts, periods) if is_wide else self._long_lines(parts, periods)
        demand, outside = _add_up(lines, table)
        if outside:
            self._report_outside(calendar, periods.index(OUTSIDE), outside, is_all=not demand)
        return demand

    def _long_lines(self, parts: _Names, periods: _Names) -> Iterable[_Line]:
        (figures,) = self._figures
        reader = Numbers(self.table, "quantity", self._figures)
        if None in periods:
            blank = [n for n, label in enumerate(self.labels.values) if is_blank(label)]
            if undated := [n for n in blank if not is_nothing(figures.values[n])]:
                self.labels.fault_in_rows(undated, "is empty, though the row has a quantity")
        if any(map(is_nothing, set(figures.values))):
            # A row with only its part is the heading of a group, or a part with no orders.
            pairs = zip(figures.values, self.table["period"].values, strict=True)
            values = [
                0.0 if is_nothing(pieces) and is_blank(day) else pieces for pieces, day in pairs
            ]
            figures = dataclasses.replace(figures, values=values)
        return zip(parts, periods, figures.convert(reader.required), strict=True)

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
            if routed.twin(name):
                raise BadValueError(routed.explain(name))
            if not self.table.options.skip_unrouted:
                advice = "; add its routing, or leave such parts out with --skip-unrouted"
                raise BadValueError(lambda: routed.explain(name) + advice)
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

    def _report_outside(
        self, calendar: Calendar, first: int, orders: Sequence[float], is_all: bool
    ) -> None:
        place, date = self.labels.place(first), quoted(as_text(self.labels.values[first]))
        cause = f"{date} is in none of the periods, {calendar.names[0]} to {calendar.names[-1]}"
        if calendar.days:
            cause += " ({} to {})".format(*calendar.days)
        if is_all:
            self.table.findings.fault(place, f"{cause}, and no other date is either")
        else:
            self.table.findings.warn(
                "outside_periods",
                f"{place}: {cause}. In all, {counted(len(orders), 'order')} for "
                f"{sum(orders):,.0f} pieces fell outside and went unplanned.",
            )


def _by_day(labels: Column) -> Column:
    """Time stamps cut down to their days, where there are too many to be names of periods.

    Orders stamped to the second are all distinct, and would each have to be parsed.
    """
    if len(set(labels.values)) <= _limits.PERIODS:
        return labels
    days: dict[str, str] = {}

    def day(value: Value) -> Value:
        if not isinstance(value, str):
            return value
        if (hour := value.partition(":")[0]) not in days:
            days[hour] = without_time_of_day(value)
        return days[hour]

    return dataclasses.replace(labels, values=list(map(day, labels.values)))


def _add_up(lines: Iterable[_Line], table: Table) -> tuple[Demand, list[float]]:
    """The demand, and the quantities that are in no period."""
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
    return demand, outside
