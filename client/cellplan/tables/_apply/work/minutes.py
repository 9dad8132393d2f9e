"""Works out the minutes of each row, and the set-up among them."""

import functools
import operator
from collections import defaultdict
from collections.abc import Sequence

from cellplan._wording import some
from cellplan.tables._apply.alike_rows import first_alike
from cellplan.tables._apply.columns.bookings import Bookings
from cellplan.tables._apply.columns.lots import base_quantities, setups_a_piece
from cellplan.tables._apply.columns.numbers import numbers
from cellplan.tables._apply.columns.times import minutes_in
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.orders import Orders
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.values import as_text
from cellplan.tables._values.words import key

_Figures = Sequence[float | None]
# Each row's minutes, with None where it has no time, and the set-up among them if there is any.
Times = tuple[list[float | None], list[float] | None]


def minutes_a_piece(table: Table, lots: _Figures) -> Times:
    runs = minutes_in(table, "minutes", base_quantities(table, lots))
    setups = setups_a_piece(table, lots)
    return _with_setups(runs, setups), setups


def minutes_in_all(
    table: Table, orders: Orders, steps: Sequence[object], lots: _Figures, bookings: Bookings | None
) -> Times:
    """For all the pieces that a row is for. `steps` are the same for the rows of one operation."""
    if "minutes" in table:
        return _by_piece(table, orders, steps, lots)
    setups = None
    if "total_minutes" in table:
        table.note("times are for the whole job")
        minutes = minutes_in(table, "total_minutes")
        if bookings and table.recipe.missing_times == "elapsed":
            table.note("where there is no time, it is that from start to end")
            pairs = zip(minutes, bookings.minutes, strict=True)
            minutes = [time or (length and max(length, 0.0)) for time, length in pairs]
        setups = setups_a_piece(table, [1.0] * len(table))
        minutes = _with_setups(minutes, setups)
    else:
        table.note("times are from each row's start to its end")
        minutes = bookings.minutes if bookings else []
        if min(filter(None, set(minutes)), default=0) < 0:
            rows = [n for n, length in enumerate(minutes) if length and length < 0]
            table["end"].fault_in_rows(rows, "is before the start")
    if "booking_type" in table and not setups:
        marks = set(map(key, table.recipe.setup_marks))
        are_setups = table["booking_type"].convert(lambda value: key(as_text(value)) in marks)
        setups = [
            (time or 0.0) * bool(mark) for time, mark in zip(minutes, are_setups, strict=True)
        ]
        table.note(f"bookings marked {some(table.recipe.setup_marks)} are set-up")
    return minutes, setups


def first_lots(orders: Sequence[int], lots: _Figures) -> dict[int, float]:
    """The first lot size in each order's rows."""
    pairs = zip(reversed(orders), reversed(lots), strict=True) if any(lots) else ()
    return {order: lot for order, lot in pairs if lot}


def _with_setups(runs: list[float | None], setups: list[float] | None) -> list[float | None]:
    if not setups:
        return runs
    total = functools.cache(lambda run, setup: without_noise((run or 0) + setup) if setup else run)
    return list(map(total, runs, setups))


def _by_piece(table: Table, orders: Orders, steps: Sequence[object], lots: _Figures) -> Times:
    """Without a lot size, an order is a lot, and an operation's bookings share one set-up."""
    table.note("times are for one piece")
    pieces = whole = orders.row_pieces
    if table.recipe.row == "booking":
        operations = first_alike(orders.of_row, steps)
        if not orders.are_shares:
            pieces = _shares(operations, numbers(table, "good_quantity"), pieces)
        on_machines = first_alike(operations, table["machine"].values)
        whole = list(map(_sums(on_machines, pieces).__getitem__, on_machines))
    if orders.are_counted:
        lots = [lot or own for lot, own in zip(lots, whole, strict=True)] if any(lots) else whole
    each, setups = minutes_a_piece(table, lots)
    minutes = [time and time * count for time, count in zip(each, pieces, strict=True)]
    return minutes, setups and list(map(operator.mul, setups, pieces))


def _shares(operations: list[int], good: _Figures, pieces: Sequence[float]) -> list[float]:
    """The order's pieces, shared among an operation's rows as its good pieces are."""
    booked = [count or 0.0 for count in good]
    sums = _sums(operations, booked)
    rows = enumerate(zip(operations, booked, pieces, strict=True))
    return [
        own * (count / sums[first] if sums[first] else first == n)
        for n, (first, count, own) in rows
    ]


def _sums(operations: Sequence[int], pieces: Sequence[float]) -> dict[int, float]:
    sums: dict[int, float] = defaultdict(float)
    for operation, count in zip(operations, pieces, strict=True):
        sums[operation] += count
    return sums
