"""Reads a work list, which holds routings and demand together."""

import dataclasses
import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from cellplan._errors import invalid
from cellplan.tables._columns.alike_rows import count_distinct
from cellplan.tables._columns.calendar import OUTSIDE, Calendar
from cellplan.tables._columns.date_order import by_day, date_column
from cellplan.tables._columns.name_variants import spelt_alike
from cellplan.tables._columns.parents import with_parents, with_years
from cellplan.tables._columns.unnamed_dates import find_dates
from cellplan.tables._records.demand.table import Demand, add_up, find_periods
from cellplan.tables._records.demand.units import warn_of_mixed_units
from cellplan.tables._records.left_out_rows import (
    ask_about_unread_status,
    leave_out_unassigned,
    leave_out_withdrawn,
)
from cellplan.tables._records.orders.rows import OrderRows
from cellplan.tables._records.routings.merging import Routings, merge_routes, numbered_operations
from cellplan.tables._records.routings.table import OtherTables
from cellplan.tables._records.routings.unread_figures import ask_about_unread_figures
from cellplan.tables._spelling.spans import span_around
from cellplan.tables._spelling.values import Value, is_blank
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

# Stands for a name such as "T1" where rows are put in order of time.
_UNDATED = span_around(dt.date.min, "day")


class WorkList:
    """It gives its `parts` and the `labels` of periods, then its demand, then its routings."""

    def __init__(self, table: Table) -> None:
        if not len(table):
            raise invalid(table.grid.place, "has no rows below its header")
        self.table = table
        leave_out_withdrawn(table, "row", "cancelled_orders")
        ask_about_unread_status(table)
        leave_out_unassigned(table)
        parts = spelt_alike(with_parents(table, "part"))
        self.parts = dict.fromkeys(filter(None, parts))
        self._order_rows = OrderRows(table, parts)
        if not (self._order_rows.bookings and self._order_rows.bookings.has_days):
            find_dates(table, "date")
        orders = self._order_rows.orders({})
        assert orders  # Only routings may be without.
        self._orders = orders
        self._lines, self._quantities = self._demand_lines()
        self.labels = self._labels()
        self.order_count = len(orders.pieces) if "order" in table else None
        self._outside: set[int] = set()

    def demand(self, calendar: Calendar) -> Demand:
        if "quantity" in self.table:
            warn_of_mixed_units(self.table)
        periods = find_periods(self.table, self.labels, calendar, len(self._lines))
        of_row = self._orders.of_row
        if OUTSIDE in periods and len(self._lines) == len(self._orders.pieces):
            self._outside = {
                of_row[n] for n, p in zip(self._lines, periods, strict=True) if p == OUTSIDE
            }
        parts = list(map(self._order_rows.parts.__getitem__, self._lines))
        return add_up(
            zip(parts, periods, self._quantities, strict=True),
            self.table,
            self.labels,
            calendar,
            periods,
        )

    def read(self, other_tables: OtherTables) -> Routings:
        order_rows, orders = self._order_rows, self._orders
        lots = other_tables.lots(order_rows.parts)
        steps = order_rows.steps(orders, lots)
        ask_about_unread_figures(steps, lots)
        # The times of orders that go unplanned must not weigh on those of the rest.
        planned = {order_rows.parts[order] for order in orders.pieces.keys() - self._outside}
        if gone := {order for order in self._outside if order_rows.parts[order] in planned}:
            minutes = [
                0.0 if o in gone else m for o, m in zip(steps.orders, steps.minutes, strict=True)
            ]
            steps = dataclasses.replace(
                steps, pieces={**steps.pieces, **dict.fromkeys(gone, 0.0)}, minutes=minutes
            )
        routings = merge_routes(steps)
        return (
            {name: numbered_operations(part) for name, part in routings.items()}
            if steps.starts
            else routings
        )

    def _demand_lines(self) -> tuple[list[int], list[float]]:
        """The row that dates each line of demand, and its pieces."""
        orders = self._orders
        if orders.are_shares and "order" not in self.table:
            return self._bookings_of_one_step()
        return self._earliest_rows(), list(orders.pieces.values())

    def _bookings_of_one_step(self) -> tuple[list[int], list[float]]:
        """With no orders, a part is wanted when the step that has all its pieces books them."""
        orders, table = self._orders, self.table
        steps = list(
            zip(
                orders.of_row,
                table["operation" if "operation" in table else "machine"].values,
                strict=True,
            )
        )
        sums: dict[tuple[int, Value], float] = defaultdict(float)
        for step, count in zip(steps, orders.row_pieces, strict=True):
            sums[step] += count
        counting = {
            step[0]: step
            for step, count in reversed(sums.items())
            if math.isclose(count, orders.pieces[step[0]])
        }
        rows = [n for n, step in enumerate(steps) if counting[step[0]] == step]
        return rows, [orders.row_pieces[n] for n in rows]

    def _earliest_rows(self) -> list[int]:
        table, orders, bookings = self.table, self._orders, self._order_rows.bookings
        moments: Sequence[Any]
        if self._is_dated_by_start():
            moments = bookings.starts if bookings else ()
        else:
            dates = by_day(with_years(table, table["date"]))
            if count_distinct(orders.of_row, dates.values) == len(orders.pieces):
                return list(orders.pieces)
            spans = date_column(table, dates)
            moments = [None if is_blank(v) else spans[v] or _UNDATED for v in dates.values]
        moment_of: Callable[[int], Any] = moments.__getitem__
        earliest: dict[int, int] = {}
        for n, (order, moment) in enumerate(zip(orders.of_row, moments, strict=True)):
            if moment and (order not in earliest or moment < moment_of(earliest[order])):
                earliest[order] = n
        table.note("an order falls in the period of its earliest row")
        return [earliest.get(order, order) for order in orders.pieces]

    def _is_dated_by_start(self) -> bool:
        bookings = self._order_rows.bookings
        return "date" not in self.table and bookings is not None and bookings.has_days

    def _labels(self) -> Column | None:
        table, bookings = self.table, self._order_rows.bookings
        if bookings and self._is_dated_by_start():
            starts = map(bookings.starts.__getitem__, self._lines)
            days: list[Value] = [start.date() if start else "" for start in starts]
            return table["start"].in_rows(self._lines).with_values(days)
        return (
            by_day(with_years(table, table["date"]).in_rows(self._lines))
            if "date" in table
            else None
        )
