"""Finds each order's pieces, from the quantities in its rows."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cellplan._errors import InvalidInputError
from cellplan.tables._columns.alike_rows import first_alike
from cellplan.tables._columns.start_and_end import Bookings
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.table import Table

# Where fewer of the operations with several rows differ in quantity, those orders were amended.
_BOOKED = 0.2


@dataclass(frozen=True, slots=True)
class Orders:
    """An order goes by the place of its first row.

    Attributes:
        of_row: Each row's order.
        pieces: Each order's pieces.
        row_pieces: The pieces that each row is for.
        are_shares: Whether those are the row's own share, as in a log.
        repeats: Whether any order has an operation, or else a machine, in several rows.
    """

    of_row: Sequence[int]
    pieces: Mapping[int, float]
    row_pieces: Sequence[float]
    are_shares: bool
    repeats: bool


class PieceCounter:
    """`steps` are the operations, or else the machines."""

    def __init__(
        self,
        table: Table,
        steps: Sequence[str | None],
        quantities: Sequence[float | None],
        bookings: Bookings | None,
    ) -> None:
        self._table, self._steps = table, steps
        self._quantities, self._bookings = quantities, bookings

    def orders(self, of_row: list[int], repeats: bool, *, are_booked: bool) -> Orders:
        table, quantities = self._table, self._quantities
        stated = [
            pair
            for pair in dict.fromkeys(zip(of_row, quantities, strict=True))
            if pair[1] is not None
        ]
        pieces = {order: count or 0.0 for order, count in stated}
        if are_booked or (len(stated) > len(pieces) and repeats and self._are_booked(of_row)):
            table.note("an order's pieces are those that are booked on one of its operations")
            shares = [count or 0.0 for count in quantities]
            return Orders(of_row, self._booked_pieces(of_row, shares), shares, True, repeats)
        if lacking := [order for order in dict.fromkeys(of_row) if order not in pieces]:
            column = table["quantity"]
            if any(not as_text(column.values[n]).strip("- ") for n in lacking):
                column.fault_in_rows(lacking, "is empty, and so is the rest of the order")
            raise InvalidInputError(table.findings.faults)
        table.note("an order's quantity counts once")
        if len(stated) == len(pieces):
            return Orders(of_row, pieces, list(map(pieces.__getitem__, of_row)), False, repeats)
        for order, count in stated:  # Scrap leaves fewer pieces for the later operations.
            pieces[order] = max(pieces[order], count or 0.0)
        own = [
            pieces[order] if count is None else count
            for order, count in zip(of_row, quantities, strict=True)
        ]
        return Orders(of_row, pieces, own, False, repeats)

    def _are_booked(self, of_row: list[int]) -> bool:
        """Whether an operation's rows have quantities of their own, and not the order's."""
        given = [count is not None for count in self._quantities]
        operations = list(itertools.compress(first_alike(of_row, self._steps), given))
        kinds = Counter(
            first
            for first, _ in set(
                zip(operations, itertools.compress(self._quantities, given), strict=True)
            )
        )
        several = [first for first, count in Counter(operations).items() if count > 1]
        return sum(kinds[first] > 1 for first in several) > _BOOKED * len(several)

    def _booked_pieces(self, of_row: list[int], shares: list[float]) -> dict[int, float]:
        """The least that a step has in all, of those with as many as any has in one stretch.

        That counts neither a second visit twice, nor half of a lot that two machines share.
        """
        starts = self._bookings.starts if self._bookings and all(self._bookings.starts) else None
        rows = sorted(range(len(of_row)), key=starts.__getitem__) if starts else range(len(of_row))  # type: ignore[arg-type]
        in_all: dict[int, float] = defaultdict(float)
        latest: dict[int, tuple[int, float]] = {}
        most = dict.fromkeys(of_row, 0.0)
        step_of = first_alike(of_row, self._steps)
        for n in rows:
            order, step, count = of_row[n], step_of[n], shares[n]
            in_all[step] += count
            before, so_far = latest.get(order, (step, 0.0))
            latest[order] = step, (stretch := count + so_far if before == step else count)
            if stretch > most[order]:
                most[order] = stretch
        pieces: dict[int, float] = {}
        for step, count in in_all.items():
            if count >= most[order := of_row[step]]:
                pieces[order] = min(pieces.get(order, count), count)
        return pieces
