"""The rows of routings or of a work list, once their names and times are read."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cellplan.tables._tables.table import Table


@dataclass(frozen=True, slots=True, kw_only=True)
class Steps:
    """A list for each column, as a long export has too many rows for an object each.

    A plain routing is a part's only order, for one piece.

    Attributes:
        rows: The table's row that each comes from.
        orders: A number that the rows of one order share.
        pieces: The pieces of each order.
        machines: None in a row that only brings in its part.
        minutes: The minutes for all the pieces that the row is for.
        are_shares: Whether an operation's rows each tell of their own share of its work.
        are_totals: Whether the table gave the minutes so, and not for one piece.
    """

    table: Table
    rows: Sequence[int]
    orders: Sequence[int]
    pieces: Mapping[int, float]
    parts: Sequence[str | None]
    operations: Sequence[str | None]
    machines: Sequence[str | None]
    minutes: Sequence[float]
    starts: Sequence[dt.datetime | None] | None = None
    are_shares: bool = False
    are_totals: bool = False

    def in_sequence(self) -> Sequence[int]:
        """The places of the rows: by their starts if all have one, or else as they are listed."""
        places = range(len(self.rows))
        if self.starts and all(self.starts):
            return sorted(places, key=self.starts.__getitem__)  # type: ignore[arg-type]
        return places
