"""How a plant was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cellplan._model.common import Notice
from cellplan._model.plant import Plant
from cellplan._pickles import opens_older_pickles


@dataclass(frozen=True, slots=True, kw_only=True)
class TableReading:
    """How one table was read. Its texts are for people, and their wording may change.

    Attributes:
        table: Which table it is, such as "routings".
        source: The file, and the sheet if it has several.
        dialect: The encoding and the separator.
        rows: How many rows of data it has.
        columns: The header that was taken, by the column's name in the clean form.
        ignored_columns: The other headers.
        skipped_rows: The numbers of the rows that are not data, by the reason.
        notes: Units, and all else that was settled along the way.
    """

    table: str
    source: str
    dialect: str
    rows: int
    columns: Mapping[str, str]
    ignored_columns: Sequence[str]
    skipped_rows: Mapping[str, Sequence[int]]
    notes: Sequence[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    """What a plant adds up to, for a planner to hold against what they know of their shop.

    Attributes:
        orders: None unless the tables have order numbers.
        hours: The work of all periods, with each operation on its first machine.
        hours_by_machine: The same for each machine type, the busiest first.
    """

    orders: int | None = None
    parts: int = 0
    pieces: float = 0
    hours: float = 0
    hours_by_machine: Mapping[str, float] = field(default_factory=dict)


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """A plant, and how it was read.

    Attributes:
        tables: How each table was read.
        ignored: The files or sheets that were not.
        warnings: What looks wrong.
        settings: Those that repeat this reading, as text for `ReadOptions.from_toml`.
    """

    plant: Plant
    tables: Sequence[TableReading] = ()
    ignored: Sequence[str] = ()
    warnings: Sequence[Notice] = ()
    totals: Totals = field(default_factory=Totals)
    settings: str = ""
