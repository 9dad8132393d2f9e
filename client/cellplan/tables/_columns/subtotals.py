"""Finds the columns of a wide forecast that only sum the months beside them."""

import dataclasses

from cellplan._wording import some
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._spelling.dates import month_named, parse_span
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table


def may_sum_months(label: Value) -> bool:
    """Whether a label names a stretch of several months: Q1, H2 2027, FY27, YTD."""
    if span := parse_span(label):
        return span.length in ("quarter", "half-year", "year")
    return key(as_text(label)).strip("0123456789") in listed("several_months")


def without_subtotals(
    table: Table, labels: Column, columns: list[Column]
) -> tuple[Column, list[Column]]:
    """A wide table's headings and figures, less those that add up the months before them."""
    months = [n for n, label in enumerate(labels.values) if _is_a_month(label)]
    longer = [n for n, label in enumerate(labels.values) if may_sum_months(label)]
    if not months or not longer:
        return labels, columns
    reader = Numbers(table, "quantity", columns)
    figures = [[pieces or 0.0 for pieces in column.convert(reader.optional)] for column in columns]
    sums = [n for n in longer if _is_sum(figures[n], [figures[m] for m in months if m < n])]
    if not sums:
        return labels, columns
    table.note(f"subtotals of the months are left out: {some(columns[n].heading for n in sums)}")
    kept = [n for n in range(len(columns)) if n not in sums]
    table.taken_across = [table.taken_across[n] for n in kept]
    values = [labels.values[n] for n in kept]
    rest = dataclasses.replace(labels, values=values, place=lambda n: labels.place(kept[n]))
    return rest, [columns[n] for n in kept]


def _is_a_month(label: Value) -> bool:
    span = parse_span(label)
    return span.length == "month" if span else bool(month_named(as_text(label)))


def _is_sum(totals: list[float], months: list[list[float]]) -> bool:
    """Whether the totals are, in every row, the sum of the last two or more of the months."""
    rest = totals
    for count, month in enumerate(reversed(months), 1):
        rest = [left - pieces for left, pieces in zip(rest, month, strict=True)]
        if count > 1 and all(abs(left) < 1e-6 for left in rest):
            return True
    return False
