"""Reads a work list's times, as the minutes for all the pieces of each row."""

import operator
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from cellplan._wording import counted, quoted
from cellplan.tables._columns.alike_rows import count_distinct, first_alike
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._columns.start_and_end import Bookings
from cellplan.tables._columns.times import bare_figures, minutes_a_piece, minutes_in_all
from cellplan.tables._questions import ask
from cellplan.tables._records.orders.piece_or_job import TimeBasis
from cellplan.tables._records.orders.pieces import Orders
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import is_nothing
from cellplan.tables._tables.table import Table

_DAY_MINUTES = 24 * 60


@dataclass(frozen=True, slots=True)
class JobTimes:
    """Each row's minutes for all its pieces. The two flags are as in `Steps`."""

    minutes: list[float]
    are_totals: bool
    are_shares: bool


class TimeReader:
    def __init__(
        self, table: Table, orders: Orders, bookings: Bookings | None, basis: TimeBasis
    ) -> None:
        self._table, self._orders, self._bookings, self._basis = table, orders, bookings, basis

    def times(self, lots: Sequence[float | None]) -> JobTimes:
        """`lots` are the lot sizes that other tables give. Without one, an order is a lot."""
        table, orders = self._table, self._orders
        role = self._basis.role()
        for other in {"minutes", "total_minutes"} - {role}:
            table.taken.pop(other, None)
        if role == "minutes":
            return self._by_piece(lots)
        minutes = self._totals() if role == "total_minutes" else self._elapsed()
        is_log = (
            role == "start"
            or says(table["total_minutes"].heading, "booked")
            or self._basis.has_bookings()
        )
        if orders.repeats and is_log:
            table.note("bookings add up to their operation")
        return JobTimes(self._with_zeros(minutes, role), True, is_log or orders.are_shares)

    def _by_piece(self, lots: Sequence[float | None]) -> JobTimes:
        table, orders = self._table, self._orders
        pieces, are_shares = orders.row_pieces, orders.are_shares
        if (
            orders.repeats
            and "good_quantity" in table
            and not are_shares
            and (shares := self._shares_of_good())
        ):
            pieces, are_shares = shares, True
        if "quantity" in table or "good_quantity" in table or set(orders.pieces.values()) != {1}:
            whole = self._operations_pieces(pieces) if are_shares else pieces
            lots = (
                [lot or count for lot, count in zip(lots, whole, strict=True)]
                if any(lots)
                else whole
            )
        (minutes,) = minutes_a_piece(table, [table["minutes"]], lots)
        table.note("times are for one piece")
        each = self._with_zeros(minutes, "minutes")
        return JobTimes(list(map(operator.mul, each, pieces)), False, are_shares)

    def _operations_pieces(self, pieces: Sequence[float]) -> list[float]:
        """For each row, the pieces of all the bookings that share its set-up."""
        operations = first_alike(self._orders.of_row, self._basis.routes)
        return list(map(_sums(operations, pieces).__getitem__, operations))

    def _shares_of_good(self) -> list[float] | None:
        """The order's pieces, shared among an operation's rows as its good pieces are."""
        table, orders = self._table, self._orders
        column = table["good_quantity"]
        good = [
            count or 0.0
            for count in column.convert(Numbers(table, "good_quantity", [column]).optional)
        ]
        operations = first_alike(
            orders.of_row, table["operation" if "operation" in table else "machine"].values
        )
        if count_distinct(operations, good) == len(set(operations)) and "start" not in table:
            return None
        sums = _sums(operations, good)
        rows = enumerate(zip(operations, good, orders.row_pieces, strict=True))
        return [
            pieces * (count / sums[first] if sums[first] else first == n)
            for n, (first, count, pieces) in rows
        ]

    def _totals(self) -> list[float | None]:
        table = self._table
        heading = table["total_minutes"].heading
        table.note("times are for the whole job")
        if self._bookings and (
            factor := self._basis.factor_to_elapsed(figures := bare_figures(table, "total_minutes"))
        ):
            table.note(f"where {quoted(heading)} has no time, it is that from start to end")
            pairs = zip(figures, self._bookings.minutes, strict=True)
            return [
                time * factor if time else length and max(length, 0.0) for time, length in pairs
            ]
        if says(heading, "booked") and table.chosen("setup_minutes") is None:
            for n in table.unread_columns():
                if match(table.headings[n], "setup_minutes") and says(table.headings[n], "booked"):
                    table.taken["setup_minutes"] = n
        is_alike = says(heading, "booked") == says(table["setup_minutes"].heading, "booked")
        with_setup = is_alike and not says(heading, "all_in")
        if not with_setup and table.taken.pop("setup_minutes", None) is not None:
            table.note(f"set-up time is taken to be part of {quoted(heading)}")
        return minutes_in_all(table, with_setup=with_setup)

    def _elapsed(self) -> list[float | None]:
        table = self._table
        minutes = self._bookings.minutes if self._bookings else []
        lengths = [length for length in set(minutes) if length]
        if min(lengths, default=0) < 0:
            table["end"].fault_in_rows(
                [n for n, m in enumerate(minutes) if m and m < 0], "is before the start"
            )
        if max(lengths, default=0) > _DAY_MINUTES and not table.chosen("end"):
            long = [n for n, length in enumerate(minutes) if length and length > _DAY_MINUTES]
            if sum(minutes[n] or 0 for n in long) > 0.25 * sum(filter(None, minutes)):
                start, end = table["start"].heading, table["end"].heading
                raise ask(
                    table["end"].place(long[0]),
                    f"is more than a day after the start, as in {counted(len(long), 'row')}, so "
                    "nights and waiting may count as work; name a column of working time with "
                    f"--column {table.schema.name}.total_minutes=HEADER",
                    [table.answer_with("the machines did run all that time", start=start, end=end)],
                )
        table.note("times are from each row's start to its end")
        return minutes

    def _with_zeros(self, minutes: list[float | None], role: str) -> list[float]:
        """Open bookings and outside work have no time yet, which is no reason to stop."""
        if None not in minutes:
            return minutes  # type: ignore[return-value]
        table = self._table
        column = table["end" if role == "start" else role]
        rows = [
            n
            for n, time in enumerate(minutes)
            if time is None and not is_nothing(table["machine"].values[n])
        ]
        if rows:
            table.findings.warn(
                "no_time",
                f"{column.place(rows[0])}: there is no time in {counted(len(rows), 'row')}, which "
                "counted as 0.",
            )
        return [time or 0.0 for time in minutes]


def _sums(operations: Sequence[int], pieces: Sequence[float]) -> dict[int, float]:
    sums: dict[int, float] = defaultdict(float)
    for operation, count in zip(operations, pieces, strict=True):
        sums[operation] += count
    return sums
