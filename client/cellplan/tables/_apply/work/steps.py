"""The rows of routings or of a work list, once their names and times are read."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.setup_families import SetupFamilies


@dataclass(frozen=True, slots=True, kw_only=True)
class Steps:
    """A list for each column, as a long export has too many rows for an object each.

    A plain routing is a part's only order, for one piece.

    Attributes:
        orders: The place of the first row of each row's order.
        pieces: The pieces of each order.
        machines: None in a row that only brings in its part.
        minutes: The minutes for all the pieces that the row is for, with their set-up.
        setups: The set-up among those, if the table has any.
        lots: The size of each order's lots, where it is known.
        carried: The pieces that share the set-up of an order that has no lot size.
        elapsed: The minutes from each row's start to its end.
    """

    table: Table
    orders: Sequence[int]
    pieces: Mapping[int, float]
    parts: Sequence[str | None]
    operations: Sequence[str | None]
    machines: Sequence[str | None]
    minutes: Sequence[float]
    setups: Sequence[float] | None = None
    lots: Mapping[int, float] = field(default_factory=dict)
    carried: Mapping[int, float] = field(default_factory=dict)
    families: SetupFamilies | None = None
    starts: Sequence[dt.datetime | None] | None = None
    elapsed: Sequence[float | None] | None = None

    @property
    def are_totals(self) -> bool:
        """Whether the table gave the minutes so, and not for one piece."""
        return "minutes" not in self.table and self.table.recipe.row != "step"

    @property
    def savings(self) -> Sequence[float] | None:
        return self.families.savings if self.families else None

    def in_sequence(self) -> Sequence[int]:
        """The places of the rows: by their starts, or else as they are listed."""
        places, starts = range(len(self.orders)), self.starts
        if not starts:
            return places
        if None in starts:
            return sorted(places, key=lambda n: (starts[n] is None, starts[n] or 0))
        return sorted(places, key=starts.__getitem__)  # type: ignore[arg-type]
