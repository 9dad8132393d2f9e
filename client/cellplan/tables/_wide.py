"""Picks out the columns of a wide table, in which machines, periods or parts run across."""

import dataclasses
from collections.abc import Callable, Container

from cellplan._errors import invalid
from cellplan.tables._body import is_total
from cellplan.tables._column import Column
from cellplan.tables._findings import quoted
from cellplan.tables._grid import Value
from cellplan.tables._header import missing_column
from cellplan.tables._headings import match
from cellplan.tables._numbers import is_nothing
from cellplan.tables._numerals import parse_numeral
from cellplan.tables._table import Table
from cellplan.tables._vocabulary import key, listed, words


def take_across(
    table: Table, known: Container[str], is_label: Callable[[Value], bool] = lambda _: False
) -> tuple[Column, list[Column]]:
    """The headings that are names, as a column of their own, and the figures under each.

    A heading in `known` is a name for certain. So is one that `is_label`, and where most are,
    the rest are not.
    """
    ignored = set(map(key, table.options.ignore_columns))
    free = [n for n in table.free_columns() if key(table.headings[n]) not in ignored]
    sure = {n for n in free if table.headings[n] in known or is_label(table.header.cells[n])}
    taken = [n for n in free if n in sure or _holds_figures(table, n)]
    labels = [n for n in taken if is_label(table.header.cells[n])]
    if len(labels) > len(taken) / 2:
        for n in set(taken) - sure:
            table.findings.warn(
                "ignored_column",
                f"{table.header_place(n)} is not a {table.header.across}, and was not read.",
            )
        taken = [n for n in taken if n in sure]
    if not taken:
        raise not_wide_after_all(table)
    table.taken_across = taken
    _refuse_doubtful_headings(table)
    cells = [table.header.cells[n] for n in taken]
    across = dataclasses.replace(
        table[""], values=cells, place=lambda n: table.header_place(taken[n])
    )
    return across, [table.column_at(n) for n in taken]


def not_wide_after_all(table: Table) -> Exception:
    """The error for a long table that only looked wide, because its headings are not known."""
    role = table.header.across or ""
    return invalid(table.header_place(), missing_column(role, table.schema, table.header.cells))


def _holds_figures(table: Table, index: int) -> bool:
    heading = table.headings[index]
    is_remark = key(heading) in listed("remarks") or key(heading) in listed("units")
    is_sum = is_total(heading) or any(word in listed("totals") for word in words(heading)[:1])
    if is_remark or is_sum or match(heading, "part") or heading.startswith("Unnamed: "):
        return False
    values = [value for value in set(table.column_at(index).values) if not is_nothing(value)]
    return not values or any(map(_may_be_a_figure, values))


def _may_be_a_figure(value: Value) -> bool:
    """Also true of what stands for a figure and must be refused, such as "x" or "#REF!"."""
    if not isinstance(value, str):
        return isinstance(value, float)
    text = value.strip()
    numeral = parse_numeral(text)
    starts_as_one = not text[0].isalpha() and (numeral is not None or ":" in text)
    return starts_as_one or text[0] == "#" or text in ("x", "X")


def _refuse_doubtful_headings(table: Table) -> None:
    first: dict[str, int] = {}
    for n in table.taken_across:
        if (earlier := first.setdefault(table.headings[n], n)) != n:
            table.findings.fault(
                table.header_place(),
                f"columns {earlier + 1} and {n + 1} are both {quoted(table.headings[n])}; give "
                "each a name of its own, with the year if it is a month",
            )
    for n in range(table.taken_across[0], table.taken_across[-1]):
        is_unnamed = not table.headings[n] and n not in table.taken.values()
        if is_unnamed and not all(map(is_nothing, table.column_at(n).values)):
            table.findings.fault(table.header_place(n), f"has figures but no {table.header.across}")
