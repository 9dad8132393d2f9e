"""Reads a table with a row for each operation or booking of an order."""

import datetime as dt
import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from cellplan._wording import counted
from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.column import Column
from cellplan.tables._apply.columns.bookings import read_bookings
from cellplan.tables._apply.columns.calendar import Calendar
from cellplan.tables._apply.columns.date_order import by_day, date_column, with_years
from cellplan.tables._apply.columns.lots import lot_sizes
from cellplan.tables._apply.columns.name_variants import spelt_alike
from cellplan.tables._apply.records.demand import DemandLines, find_periods
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.minutes import first_lots, minutes_in_all
from cellplan.tables._apply.work.orders import Ordered, find_orders
from cellplan.tables._apply.work.setup_families import read_setup_families
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._values.spans import span_around
from cellplan.tables._values.values import is_blank

# Stands for a name such as "T1" where rows are put in order of time.
_UNDATED = span_around(dt.date.min, "day")


class OrderRows:
    """Its orders are there first, as a work list's dates make the periods."""

    def __init__(self, table: Table, ordered: Ordered, demanded: Mapping[str, float]) -> None:
        self.table = table
        is_worklist = table.schema is WORKLIST
        self.parts = spelt_alike(table["part"]) if is_worklist else table["part"].names()
        self._machines = spelt_alike(table["machine"], required=False)
        self._operations = spelt_alike(table["operation"], required=False)
        self._steps = self._operations if "operation" in table else self._machines
        self._bookings = read_bookings(table) if "start" in table and "end" in table else None
        self._starts = self._bookings.starts if self._bookings and self._bookings.has_days else None
        self.orders = find_orders(table, self.parts, self._steps, self._starts, ordered, demanded)

    def steps(self, lot_of_part: Mapping[str, float], unplanned: Collection[int] = ()) -> Steps:
        """The `unplanned` orders have no pieces and no time, so they do not weigh on the rest."""
        table, orders = self.table, self.orders
        known = [lot_of_part.get(part or "") for part in self.parts] if lot_of_part else None
        lots = lot_sizes(table, known or [None] * len(table))
        times, setups = minutes_in_all(table, orders, self._steps, lots, self._bookings)
        minutes, pieces = self._with_zeros(times), dict(orders.pieces)
        if unplanned:
            rows = [n for n, order in enumerate(orders.of_row) if order in unplanned]
            table.record(rows, "outside_periods", "of an order that is due outside the periods")
            pieces |= dict.fromkeys(unplanned, 0.0)
            for n, figures in itertools.product(rows, filter(None, (minutes, setups))):
                figures[n] = 0.0
        are_lots = orders.are_counted and "order" in table
        return Steps(
            table=table,
            orders=orders.of_row,
            pieces=pieces,
            parts=self.parts,
            operations=self._operations,
            machines=self._machines,
            minutes=minutes,
            setups=setups,
            lots=(pieces if are_lots else {}) | first_lots(orders.of_row, lots),
            families=read_setup_families(table, setups),
            starts=self._starts,
            elapsed=self._bookings.minutes if self._bookings else None,
        )

    @functools.cached_property
    def labels(self) -> Column | None:
        """What dates each line of demand."""
        table, (rows, _) = self.table, self._lines
        if "date" in table:
            return by_day(with_years(table, table["date"]).in_rows(rows))
        if not self._starts:
            return None
        starts = map(self._starts.__getitem__, rows)
        return table["start"].in_rows(rows).with_values([at.date() if at else "" for at in starts])

    def demand_lines(self, calendar: Calendar) -> DemandLines:
        rows, quantities = self._lines
        return DemandLines(
            table=self.table,
            rows=rows,
            parts=list(map(self.parts.__getitem__, rows)),
            periods=find_periods(self.table, self.labels, calendar, len(rows)),
            quantities=quantities,
            labels=self.labels,
        )

    @functools.cached_property
    def _lines(self) -> tuple[list[int], list[float]]:
        """The row that dates each line of demand, and its pieces."""
        orders = self.orders
        if not orders.are_shares or "order" in self.table:
            return self._earliest_rows(), list(orders.pieces.values())
        # With no orders, a part is wanted when the step that has all its pieces books them.
        steps = first_alike(orders.of_row, self._steps)
        sums: dict[int, float] = defaultdict(float)
        for step, count in zip(steps, orders.row_pieces, strict=True):
            sums[step] += count
        counting = {
            orders.of_row[step]: step
            for step, count in reversed(sums.items())
            if math.isclose(count, orders.pieces[orders.of_row[step]])
        }
        rows = [n for n, step in enumerate(steps) if counting[orders.of_row[n]] == step]
        return rows, [orders.row_pieces[n] for n in rows]

    def _earliest_rows(self) -> list[int]:
        table, orders = self.table, self.orders
        moments: Sequence[Any] = self._starts or ()
        if "date" in table:
            dates = by_day(with_years(table, table["date"]))
            if list(map(dates.values.__getitem__, orders.of_row)) == dates.values:
                return list(orders.pieces)
            spans = date_column(table, dates)
            moments = [None if is_blank(v) else spans[v] or _UNDATED for v in dates.values]
        earliest: dict[int, int] = {}
        for n, (order, moment) in enumerate(zip(orders.of_row, moments, strict=False)):
            if moment and (order not in earliest or moment < moments[earliest[order]]):
                earliest[order] = n
        if earliest:
            table.note("an order falls in the period of its earliest row")
        return [earliest.get(order, order) for order in orders.pieces]

    def _with_zeros(self, minutes: list[float | None]) -> list[float]:
        """Open bookings and outside work have no time yet, which is no reason to stop."""
        if None not in minutes:
            return list(minutes)  # type: ignore[arg-type]
        table = self.table
        column = table[next(role for role in ("minutes", "total_minutes", "end") if role in table)]
        vendors = table["vendor"].values
        outside = {None, "", *table.recipe.outside, *table.options.outside}
        blank = (n for n, time in enumerate(minutes) if time is None)
        if table.recipe.unpivot:  # There, a blank is a machine that is not visited.
            for n in (n for n, time in enumerate(minutes) if not time):
                self._machines[n] = None if table.runs_across("machine") else self._machines[n]
        elif rows := [
            n for n in blank if self._machines[n] not in outside and is_blank(vendors[n])
        ]:
            place = column.place(rows[0])
            message = (
                f"{place}: there is no time in {counted(len(rows), 'row')}, which counted as 0."
            )
            table.findings.warn("no_time", place, message)
        return [time or 0.0 for time in minutes]
