"""Reads a table with a row for each operation or booking of an order, as steps."""

import dataclasses
from collections.abc import Mapping, Sequence

from cellplan.tables._columns.alike_rows import first_alike
from cellplan.tables._columns.name_variants import spelt_alike
from cellplan.tables._columns.start_and_end import read_bookings
from cellplan.tables._records.orders.grouping import OrderFinder
from cellplan.tables._records.orders.piece_or_job import TimeBasis
from cellplan.tables._records.orders.pieces import Orders
from cellplan.tables._records.orders.times import TimeReader
from cellplan.tables._records.steps import Steps
from cellplan.tables._schemas import WORKLIST
from cellplan.tables._tables.table import Table

_Ordered = Mapping[tuple[str | None, str | None], float]


class OrderRows:
    """The names in such a table, and its starts and ends if it has both."""

    def __init__(self, table: Table, parts: Sequence[str | None]) -> None:
        self.table, self.parts = table, parts
        has_jobs_times = table.schema is WORKLIST or "minutes" not in table
        is_counted = (
            "quantity" in table or "good_quantity" in table or table.chosen("quantity") == ""
        )
        if "lot_size" in table and has_jobs_times and not is_counted:
            table.taken["quantity"] = table.taken["lot_size"]  # Each job is one lot.
        self._machines = spelt_alike(table["machine"], required=False)
        self._operations = spelt_alike(table["operation"], required=False)
        self.bookings = read_bookings(table) if "start" in table and "end" in table else None

    def has_pieces(self, ordered: _Ordered) -> bool:
        """Whether it has the pieces of its orders, or another table does."""
        if "quantity" in self.table or "good_quantity" in self.table:
            return True
        names = self.table["order"].names(required=False) if ordered else ()
        return any(pair in ordered for pair in zip(names, self.parts, strict=False))

    def orders(self, ordered: _Ordered) -> Orders | None:
        steps = self._operations if "operation" in self.table else self._machines
        return OrderFinder(self.table, self.parts, steps, self.bookings).orders(ordered)

    def steps(self, orders: Orders, lots: Sequence[float | None]) -> Steps:
        table = self.table
        names = self.parts, self._operations, self._machines
        basis = TimeBasis(table, orders, names, self.bookings)
        times = TimeReader(table, orders, self.bookings, basis).times(lots)
        if len(orders.pieces) > len(set(self.parts)):
            table.note("a part's times are averaged over its orders, by their pieces")
        return dataclasses.replace(
            self._steps(orders.of_row, orders.pieces, times.minutes),
            are_shares=times.are_shares,
            are_totals=times.are_totals,
        )

    def for_demand(self, demanded: Mapping[str, float], lots: Sequence[float | None]) -> Steps:
        """The steps, where all of a part's times together are for all of its demand."""
        self.table.note("a part's times in all are for its demand in all")
        of_row = first_alike(self.parts)
        pieces = {order: demanded.get(self.parts[order] or "", 0.0) for order in of_row}
        return self.steps(
            Orders(of_row, pieces, [pieces[order] for order in of_row], True, True), lots
        )

    def visits(self) -> Steps:
        """The steps with a minute for each machine that a part visits, whatever its orders."""
        for role in self.table.taken.keys() - {"part", "machine"}:
            del self.table.taken[role]
        firsts = first_alike(self.parts, self._machines)
        machines = [machine if n == firsts[n] else None for n, machine in enumerate(self._machines)]
        of_row = first_alike(self.parts)
        steps = self._steps(of_row, dict.fromkeys(of_row, 1.0), [1.0] * len(of_row))
        return dataclasses.replace(steps, operations=[None] * len(of_row), machines=machines)

    def _steps(
        self, of_row: Sequence[int], pieces: Mapping[int, float], minutes: Sequence[float]
    ) -> Steps:
        return Steps(
            table=self.table,
            rows=range(len(self.table)),
            orders=of_row,
            pieces=pieces,
            parts=self.parts,
            operations=self._operations,
            machines=self._machines,
            minutes=minutes,
            starts=self.bookings.starts if self.bookings and self.bookings.has_days else None,
        )
