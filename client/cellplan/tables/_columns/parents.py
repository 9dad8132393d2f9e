"""Fills in what grouped tables write apart: a parent above its children, a year by its months."""

import dataclasses
from collections.abc import Iterable

from cellplan._wording import counted
from cellplan.tables._findings import and_more_rows
from cellplan.tables._spelling.dates import is_dated, span_marker
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table


def with_parents(table: Table, role: str) -> Column:
    """A column in which a blank stands for the value above it, where the table is laid out so."""
    column = table[role]
    blanks = {value for value in column.distinct if is_blank(value)}
    if not blanks or role not in table or role in table.filled or table.header.across:
        return column
    given = [value for value in column.values if value not in blanks]
    # Without the marks of a nested export, a value written twice shows that the blanks are gaps.
    is_parent = not table.is_child(role) if table.is_nested else len(set(given)) == len(given)
    if not is_parent:
        return column
    are_children = [value in blanks for value in column.values]
    if table.is_nested:
        are_children = _children(table, are_children)
    table.note(f"a blank {role} is the one above it ({counted(sum(are_children), 'row')})")
    doubtful = _new_orders(table, are_children) if role == "period" else []
    if sum(are_children) == 1 and not table.is_nested:
        doubtful = [are_children.index(True)]
    if doubtful:
        table.findings.warn(
            "blank_name",
            f"{column.place(doubtful[0])} is empty{and_more_rows(len(doubtful) - 1)}, and was read "
            f"as the {role} above it.",
        )
    return _carried_down(column, are_children)


def with_parts_figure(table: Table, column: Column) -> Column:
    """A column, carried down to a part's child rows if only its first row has a value."""
    if not any(map(is_blank, table["part"].distinct)):
        return column
    are_children = list(map(is_blank, table["part"].values))
    pairs = zip(are_children, column.values, strict=True)
    if any(is_child and not is_blank(value) for is_child, value in pairs):
        return column
    return _carried_down(column, are_children)


def with_years(table: Table, labels: Column) -> Column:
    """Join a column of years to one of months, weeks or quarters that lack theirs."""
    if "year" not in table:
        return labels
    if any(map(is_dated, labels.distinct)):
        del table.taken["year"]
        return labels
    marker = span_marker(labels.heading).upper()

    def joined(year: Value, label: Value) -> str:
        text = as_text(label).strip()
        if text.isdigit():
            text = marker + text.zfill(1 if marker == "Q" else 2)
        return text and f"{as_text(year).strip()}-{text}"

    years = with_parents(table, "year").values
    return dataclasses.replace(labels, values=list(map(joined, years, labels.values)))


def _children(table: Table, are_blank: list[bool]) -> list[bool]:
    """Of the blank rows, those with no reference of their own in the first column."""
    lack_reference = list(map(is_blank, table.column_at(0).values))
    pairs = list(zip(are_blank, lack_reference, strict=True))
    is_nested = not set("/(").isdisjoint(table.headings[0])
    if is_nested or not any(lack_reference) or (False, True) in pairs:
        return are_blank
    return lack_reference


def _new_orders(table: Table, are_children: list[bool]) -> list[int]:
    """The rows that pass for children, though they have an order number of their own."""
    for index in [table.taken["order"]] if "order" in table else table.headed("references"):
        own = table.column_at(index).values
        rows = (n for n, is_child in enumerate(are_children) if is_child and n)
        return [n for n in rows if not is_blank(own[n]) and own[n] != own[n - 1]]
    return []


def _carried_down(column: Column, are_children: Iterable[bool]) -> Column:
    values: list[Value] = []
    for value, is_child in zip(column.values, are_children, strict=True):
        values.append(values[-1] if is_child and values else value)
    return dataclasses.replace(column, values=values)
