"""How a plant was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cellplan._model.common import Notice
from cellplan._model.plant import Plant
from cellplan._pickles import opens_older_pickles
from cellplan.tables._place import Place
from cellplan.tables._questions import Question
from cellplan.tables._totals import Totals

Fate = Literal["used", "merged", "left out"]


@dataclass(frozen=True, slots=True)
class ReadingWarning(Notice):
    """Something that looks wrong. It has no `place` if it is about the plant as a whole."""

    place: Place | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Account:
    """An entry of the audit: what became of some rows, or of one column.

    Attributes:
        table: Which table it is, such as "routings".
        code: The kind of entry, which stays the same when the wording of `reason` changes.
        place: The first of the rows, or the column.
        count: How many rows it is about. The counts of a table add up to all its rows.
        rows: Their numbers, unless they are the bulk of the table.
        pieces: Those that the rows stand for. None where they have none that can be read.
        hours: Likewise.
    """

    table: str
    subject: Literal["rows", "column"]
    fate: Fate
    code: str
    reason: str
    place: Place
    count: int = 0
    rows: Sequence[int] = ()
    pieces: float | None = None
    hours: float | None = None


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


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """A plant, and how it was read.

    Attributes:
        tables: How each table was read.
        ignored: The files or sheets that were not.
        warnings: What looks wrong.
        settings: The recipe that repeats this reading, as text for `ReadOptions.from_toml`.
        audit: What became of every row and column.
        suggestions: Questions that need no answer, such as whether to pool like machines.
        name: What a report calls the plant: the name of its folder or file.
        unpooled: The plant before its machines were pooled, if any were. The hand-back takes the
            members' own places and operations from it.
    """

    plant: Plant
    tables: Sequence[TableReading] = ()
    ignored: Sequence[str] = ()
    warnings: Sequence[ReadingWarning] = ()
    totals: Totals = field(default_factory=Totals)
    settings: str = ""
    audit: Sequence[Account] = ()
    suggestions: Sequence[Question] = ()
    name: str = field(default="", compare=False)
    unpooled: Plant | None = field(default=None, compare=False, repr=False)
