"""Reads the demand: the pieces of each part in each period."""

import dataclasses
import itertools
from collections.abc import Container, Iterable

from cellplan.tables._calendar import OUTSIDE, Calendar
from cellplan.tables._column import BadValueError, Column
from cellplan.tables._dates import is_dated
from cellplan.tables._findings import counted, quoted, some
from cellplan.tables._grid import Value, as_text, is_blank, is_nothing
from cellplan.tables._names import Roll
from cellplan.tables._numbers import Numbers, without_noise
from cellplan.tables._parents import with_parents, with_years
from cellplan.tables._table import Table
from cellplan.tables._vocabulary import key, listed
from cellplan.tables._wide import spelt_as, take_across

Demand = dict[str, dict[str, float]]
_Line = tuple[str | None, str | None, float | None]


class DemandTable:
    """Demand in either form. Its `labels` for periods are there before the calendar is made."""

    def __init__(self, table: Table, known: Container[str]) -> None:
        self.table = table
        if table.header.across == "period":
            self.labels, self._figures = take_across(table, known, is_label=is_dated)
            self._parts = table["part"]
        elif table.header.across == "part":
            self._parts, self._figures = take_across(table, known)
            self.labels = with_years(table, table["period"])
        else:
            self._take_long_form()

    def read(self, calendar: Calendar, routed: Roll | None) -> Demand:
        demand: Demand = {}
        outside, pieces_outside, repeated = 0, 0.0, set()
        for part, period, quantity in self._lines(calendar, routed):
            if part is None or period is None or quantity is None:
                continue
            if period == OUTSIDE:
                outside, pieces_outside = outside + 1, pieces_outside + quantity
            elif period in (pieces := demand.setdefault(part, {})):
                pieces[period] += quantity
                repeated.add(part)
            else:
                pieces[period] = quantity
        for part in repeated:
            demand[part] = {period: without_noise(total) for period, total in demand[part].items()}
        if repeated:
            self.table.note("quantities of one part in one period are added up")
        if outside:
            self._report_outside(calendar, outside, pieces_outside, is_all=not demand)
        return demand

    def _take_long_form(self) -> None:
        table = self.table
        _leave_out_cancelled(table)
        self._parts = with_parents(table, "part")
        self._figures = [table["quantity"]]
        self.labels = with_years(table, with_parents(table, "period"))

    def _lines(self, calendar: Calendar, routed: Roll | None) -> Iterable[_Line]:
        table = self.table
        reader = Numbers(table, "quantity", self._figures)
        parts = self._part_names(routed)
        if not table.header.across:
            (figures,) = self._figures
            # A row with only its part is the heading of a group, or a part with no orders.
            periods = self._periods(calendar, idle=figures)
            pairs = zip(figures.values, table["period"].values, strict=True)
            values = ["0" if is_nothing(v) and is_blank(p) else v for v, p in pairs]
            quantities = dataclasses.replace(figures, values=values).convert(reader.required)
            return zip(parts, periods, quantities, strict=True)
        periods = self._periods(calendar)
        columns = [[q or None for q in column.convert(reader.optional)] for column in self._figures]
        if table.header.across == "part":
            lines = (
                zip(itertools.repeat(p), periods, q) for p, q in zip(parts, columns, strict=True)
            )
        else:
            lines = (
                zip(parts, itertools.repeat(p), q) for p, q in zip(periods, columns, strict=True)
            )
        return itertools.chain.from_iterable(lines)

    def _periods(self, calendar: Calendar, idle: Column | None = None) -> list[str | None]:
        labels = self.labels
        if self.table.header.across == "period":
            labels = spelt_as(labels, calendar.names)
        periods = calendar.find(self.table, labels, required=not idle, may_be_outside=True)
        if idle and None in periods:
            pairs = zip(self.labels.values, idle.values, strict=True)
            if rows := [n for n, (p, q) in enumerate(pairs) if is_blank(p) and not is_nothing(q)]:
                self.labels.fault_in_rows(rows, "is empty, though the row has a quantity")
        if OUTSIDE in periods:
            self._first_outside = periods.index(OUTSIDE)
        return periods

    def _part_names(self, routed: Roll | None) -> list[str | None]:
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

    def _report_outside(self, calendar: Calendar, lines: int, pieces: float, is_all: bool) -> None:
        place = self.labels.place(self._first_outside)
        date = quoted(as_text(self.labels.values[self._first_outside]))
        cause = f"{date} is in none of the periods, {calendar.names[0]} to {calendar.names[-1]}"
        if is_all:
            self.table.findings.fault(place, f"{cause}, and no other date is either")
        else:
            self.table.findings.warn(
                "outside_periods",
                f"{place}: {cause}. In all, {counted(lines, 'order')} for {pieces:,.0f} pieces "
                "fell outside and went unplanned.",
            )


def _leave_out_cancelled(table: Table) -> None:
    if "status" not in table:
        return
    column = table["status"]
    cancelled = {v for v in set(column.values) if key(as_text(v)) in listed("cancelled")}
    if not cancelled:
        del table.taken["status"]
        return
    # In a nested export only an order's first line has its status, and its date.
    statuses = with_parents(table, "status").values if table.is_nested else column.values
    rows = {n for n, status in enumerate(statuses) if status in cancelled}
    table.findings.warn(
        "cancelled_orders",
        f"{column.place(min(rows))}: left out {counted(len(rows), 'cancelled order line')}. To "
        "keep them, give --column demand.status= (with nothing after the sign).",
    )
    table.leave_out(rows, "cancelled")
