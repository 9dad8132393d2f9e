"""Finds the columns that tell a routing's versions apart, or say which is in force."""

from collections.abc import Sequence

from cellplan.tables._columns.parents import with_parents, with_parts_figure
from cellplan.tables._columns.priorities import ranks
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table


def version_columns(table: Table, steps: Sequence[Value]) -> list[Column]:
    if table.chosen("version") == "":
        return []
    found = table.headed("routing_names")
    found += [table.taken["version"]] if "version" in table else []
    for n in table.headed("ranked_versions"):
        if "operation" in table and "priority" not in table and _ranks_machines(table, steps, n):
            table.taken["priority"] = n
        else:
            found.append(n)
    columns = [filled_column(table, n) for n in found]
    if table.is_nested and "part" not in table.filled and not table.is_child("part"):
        columns += _listings(table)
    return columns


def state_columns(table: Table) -> list[Column]:
    states = [
        n
        for n in table.unread_columns()
        if (match(table.headings[n], "status") or _holds_states(table, n))
        and table.chosen("status") != ""
    ]
    states += [table.taken["status"]] if "status" in table else []
    return [filled_column(table, n) for n in (*table.headed("active"), *states)]


def _holds_states(table: Table, index: int) -> bool:
    """Under any heading, "Active" and "Obsolete" are states."""
    known = listed("active").keys() | listed("out_of_force").keys()
    if not len(table) or key(as_text(table.row(0)[index])) not in known:
        return False
    said = {key(as_text(value)) for value in table.column_at(index).distinct} - {""}
    return said <= known and not said.isdisjoint(listed("active"))


def filled_column(table: Table, index: int) -> Column:
    return with_parts_figure(table, table.column_at(index))


def _listings(table: Table) -> list[Column]:
    """A nested export names a part again where another of its routings starts."""
    parts = table["part"]
    given = [value for value in parts.values if not is_blank(value)]
    if len(given) in (len(set(given)), len(parts.values)):
        return []
    rows = ["" if is_blank(v) else f"row {table.row_number(n)}" for n, v in enumerate(parts.values)]
    return [with_parts_figure(table, parts.with_values(rows))]


def _ranks_machines(table: Table, steps: Sequence[Value], index: int) -> bool:
    """Whether "Alternative" is said of single operations: each then has a first choice."""
    parts, places = (
        with_parents(table, "part").values,
        ranks(table.column_at(index)),
    )
    best: dict[Value, float] = {}
    for part, place in zip(parts, places, strict=True):
        best[part] = min(best.get(part, place), place)
    rows = list(zip(parts, steps, places, strict=True))
    return {row[:2] for row in rows} == {row[:2] for row in rows if row[2] == best[row[0]]}


def is_in_force(column: Column, value: Value) -> bool:
    text = as_text(value)
    if key(column.heading) in listed("active"):
        return key(text) not in listed("no") and (
            bool(key(text)) or "x" not in map(key, map(as_text, column.distinct))
        )
    return not says(text, "out_of_force")
