"""Picks out the columns of a wide table, in which machines, periods or parts run across."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence

from cellplan._errors import InvalidInputError
from cellplan._wording import quoted
from cellplan.tables._questions import Question
from cellplan.tables._spelling.dates import as_whole
from cellplan.tables._spelling.headings import is_remark, match
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.period_order import in_natural_order
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.body import is_total
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.header.questions import missing_column
from cellplan.tables._tables.table import Table


def take_across(
    table: Table,
    known: Container[str],
    *,
    is_label: Callable[[Value], bool] = lambda _: False,
    is_figure: Callable[[Value], bool] | None = None,
) -> tuple[Column, list[Column]]:
    """The headings that are names, as a column of their own, and the figures under each.

    A heading in `known` is a name for certain. So is one that `is_label`, and where most are,
    the rest are not. Otherwise a column counts unless it holds nothing but text.
    """
    free = table.unread_columns()
    sure = {n for n in free if table.headings[n] in known or is_label(table.header.cells[n])}
    taken = [
        n for n in free if n in sure or _holds_figures(table, n, is_figure or _may_be_a_figure)
    ]
    if table.header.across == "period" and not sure and len(labels := _series(table, taken)) > 2:
        sure = set(labels)
    else:
        labels = [n for n in taken if is_label(table.header.cells[n])]
    if len(labels) > len(taken) / 2:
        for n in set(taken) - sure:
            table.findings.warn(
                "ignored_column",
                f"{table.header_place(n)} is not a {table.header.across}, and was not read.",
            )
        taken = [n for n in taken if n in sure]
    if not sure and _looks_long(table, taken):
        raise InvalidInputError([_what_is_missing(table, taken)])
    table.taken_across = taken
    _refuse_doubtful_headings(table)
    cells = [
        as_whole(cell) if table.header.across == "period" else cell
        for cell in map(table.header.cells.__getitem__, taken)
    ]
    across = dataclasses.replace(
        table[""], values=cells, place=lambda n: table.header_place(taken[n])
    )
    return across, [table.column_at(n) for n in taken]


def spelt_as(headings: Column, names: Iterable[str]) -> Column:
    """Headings in the letter case of another table's names, as headers are often in capitals."""
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys(names):
        spellings[name.casefold()].append(name)

    def respelt(heading: Value) -> Value:
        found = spellings.get(tidy(as_text(heading)).casefold(), [])
        return found[0] if len(found) == 1 else heading

    return dataclasses.replace(headings, values=list(map(respelt, headings.values)))


def _what_is_missing(table: Table, figures: Sequence[int]) -> Question:
    """With one column of figures and each part once, demand lacks only the name of that column."""
    role = table.header.across or ""
    parts = table["part"]
    if role == "period" and len(figures) == 1 and len(parts.distinct) == len(table):
        role = "quantity"
    missing = missing_column(role, table.header, table.grid, table.schema)
    wide = "A wide table needs two columns of figures or more, and each name in one row"
    return dataclasses.replace(missing, description=f"{missing.description}. {wide}")


def _series(table: Table, columns: Sequence[int]) -> list[int]:
    """The columns of the commonest heading with a number after it, such as T1, T2 and T3."""
    stems = defaultdict(list)
    for n in columns:
        if table.headings[n][-1:].isdigit():
            stems[table.headings[n].rstrip("0123456789")].append(n)
    found = max(stems.values(), key=len, default=[])
    return found if len(stems) == 1 and 2 * len(found) > len(columns) else []


def _looks_long(table: Table, taken: Sequence[int]) -> bool:
    """Whether this is rather a long table whose headings are not known."""
    if len(taken) < 2:
        return True
    (side,) = (table[role].values for role in table.schema.keys if role in table)
    are_a_series = in_natural_order([table.headings[n] for n in taken]) is not None
    has_gaps = any(any(map(is_nothing, table.column_at(n).distinct)) for n in taken)
    if has_gaps and ("operation" in table or "order" in table):
        return False  # A part has a row for each of those.
    return len(set(side)) < len(side) and not are_a_series


def _holds_figures(table: Table, index: int, is_figure: Callable[[Value], bool]) -> bool:
    heading = table.headings[index]
    is_sum = is_total(heading) or any(word in listed("totals") for word in words(heading)[:1])
    if (
        is_remark(heading)
        or key(heading) in listed("units")
        or is_sum
        or (match(heading, "part") and table.header.across != "part")
        or heading.startswith("Unnamed: ")
    ):
        return False
    values = [value for value in set(table.column_at(index).values) if not is_nothing(value)]
    return not values or any(map(is_figure, values))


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
