"""Rows of an export that are not in force, or that may not belong in one sum."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._grid import Value, as_text, is_blank
from cellplan.tables._shape.parents import with_parents
from cellplan.tables._shape.table import Table
from cellplan.tables._spelling.vocabulary import key, listed


def leave_out_withdrawn(table: Table, noun: str, code: str) -> None:
    """Drop the rows that a status or a deletion flag withdraws. `noun` says what a row is."""
    for role, marks, state in ("status", "cancelled", "cancelled"), ("deleted", "yes", "deleted"):
        if role not in table:
            continue
        column = table[role]
        withdrawn = {v for v in set(column.values) if key(as_text(v)) in listed(marks)}
        if not withdrawn:
            if not table.header.across:  # There, a column without a role may pass for figures.
                del table.taken[role]
            continue
        # In a nested export only an order's first line has its status, and its date.
        values = with_parents(table, role).values if table.is_nested else column.values
        rows = {n for n, value in enumerate(values) if value in withdrawn}
        table.findings.warn(
            code,
            f"{column.place(min(rows))}: left out {counted(len(rows), f'{state} {noun}')}. To "
            f"keep them, give --column {table.schema.name}.{role}= (with nothing after the sign).",
        )
        for name in table.schema.keys:
            if name in table and name != "machine":  # The rows below may rely on a row that goes.
                table.fill(name, with_parents(table, name).values)
        table.leave_out(rows, state)


def warn_of_alternatives(table: Table, parts: Sequence[Value | None], code: str) -> None:
    """Warn where a part's rows differ in version, validity or kind of figure."""
    versions = [table.taken["version"]] if "version" in table else []
    for index in [*versions, *_unread_columns(table, "alternatives")]:
        found = defaultdict(set)
        for part, value in set(zip(parts, table.column_at(index).values, strict=True)):
            if part and not is_blank(value):
                found[as_text(part)].add(as_text(value).strip().lstrip("0"))
        if several := sorted(part for part, values in found.items() if len(values) > 1):
            table.findings.warn(
                code,
                f"{table.header_place(index)}: {some(several)} each have several versions, such "
                f"as {some(sorted(found[several[0]]), 3)}, whose rows were added up. Export only "
                "the version in use.",
            )


def warn_of_mixed_units(table: Table) -> None:
    for index in _unread_columns(table, "order_units"):
        units = {as_text(v).strip() for v in set(table.column_at(index).values) if not is_blank(v)}
        kinds = {"" if key(unit) in listed("pieces") else key(unit) for unit in units}
        if len(kinds) > 1:
            other = min(unit for unit in units if key(unit) not in listed("pieces"))
            table.findings.warn(
                "mixed_units",
                f"{table.header_place(index)}: the units differ, and quantities in "
                f"{quoted(other)} were counted as pieces like the rest. Export them in pieces.",
            )


def _unread_columns(table: Table, words: str) -> Iterator[int]:
    ignored = set(map(key, table.options.ignore_columns))
    for index in table.free_columns():
        heading = key(table.headings[index])
        if heading in listed(words) and heading not in ignored:
            yield index
