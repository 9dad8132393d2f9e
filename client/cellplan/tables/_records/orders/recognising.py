"""Tells routings that stand once for each order from those that stand once for each part."""

import re
from collections.abc import Sequence

from cellplan.tables._columns.alike_rows import count_distinct
from cellplan.tables._columns.times import bare_figures
from cellplan.tables._records.orders.piece_or_job import (
    LONG_PIECE_MINUTES,
    is_marked_per_piece,
    usual_minutes,
)
from cellplan.tables._schemas import VISITS
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.units import unit_within
from cellplan.tables._spelling.values import as_text
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

_SHARE = re.compile(r"0?[.,]0*[1-9]\d*|.*%")
# A routing returns to a machine now and then. A log has its steps over and over.
_UNREPEATED = 0.75


def may_be_by_order(table: Table, parts: Sequence[str | None]) -> bool:
    if "order" in table or any(map(table.chosen, ("total_minutes", "start", "good_quantity"))):
        return True
    if "minutes" not in table:
        is_timed = "total_minutes" in table or ("start" in table and "end" in table)
        return is_timed or "good_quantity" in table
    if "good_quantity" in table and _may_be_a_log(table, parts):
        return True
    # Beside a quantity, a plain "Hours" may be for all of it.
    is_plain = key(table["minutes"].heading) != "minutes" and not is_marked_per_piece(table)
    return (
        is_plain
        and not table.is_nested
        and table.schema is not VISITS
        and any(_may_count_a_job(table, role, parts) for role in ("quantity", "good_quantity"))
    )


def _may_be_a_log(table: Table, parts: Sequence[str | None]) -> bool:
    """Whether good pieces are those of a log, and not a step's "Output" or "Yield"."""
    steps = count_distinct(parts, table["operation"].values, table["machine"].values)
    if "start" in table or "worker" in table:
        return True
    is_long = usual_minutes(table, "minutes", bare_figures(table, "minutes")) >= LONG_PIECE_MINUTES
    return _are_counts(table["good_quantity"]) and (is_long or steps < _UNREPEATED * len(table))


def _may_count_a_job(table: Table, role: str, parts: Sequence[str | None]) -> bool:
    """A job is for whole pieces that do not multiply on the way, and not for a year."""
    if role not in table or not _are_counts(column := table[role]):
        return False
    unit = unit_within(table["minutes"].heading)
    if says(column.heading, "yearly") and unit and unit.name != "hours":
        return False
    if count_distinct(parts, table["operation"].values, table["machine"].values) < len(table):
        return True  # A part may have several jobs.
    first: dict[str | None, float] = {}
    rows = zip(parts, bare_figures(table, role), strict=True)
    counts = [(first.setdefault(part, count), count) for part, count in rows if count]
    # One piece at the first step of every part, and more later, is a crew or a fixture's load.
    return any(start != 1 for start, _ in counts)


def _are_counts(column: Column) -> bool:
    """Shares, such as 0.98 and 95%, are no pieces."""
    texts = (as_text(value).strip() for value in column.distinct)
    return not any(_SHARE.fullmatch(text) for text in texts)
