"""Rows of an export that are not in force, or that may not belong in one sum."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.calendar import Calendar
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._spelling.dates import parse_span
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import Value, as_text, is_blank, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

# Systems write "for ever" as a day in this year or a later one.
_NEVER = 2099


def leave_out_withdrawn(table: Table, noun: str, code: str) -> None:
    """Drop the rows that a status or a deletion flag withdraws. `noun` says what a row is."""
    for role, state in ("status", "cancelled"), ("deleted", "deleted"):
        if role not in table:
            continue
        first = table.taken[role]
        keep = f"--column {table.schema.name}.{role}= (with nothing after the sign)"
        is_chosen = f"{table.schema.name}.{role}" in table.options.columns
        # An order and its line may each have a flag.
        others = [n for n in table.unread_columns() if match(table.headings[n], role)]
        used = []
        for index in [first] if is_chosen else [first, *others]:
            table.taken[role] = index
            column = table[role]
            if not (withdrawn := {v for v in set(column.values) if _withdraws(v, role)}):
                continue
            used.append(index)
            # In a nested export only an order's first line has its status, and its date.
            values = with_parents(table, role).values if table.is_nested else column.values
            rows = {n for n, value in enumerate(values) if value in withdrawn}
            table.findings.warn(
                code,
                f"{column.place(min(rows))}: left out {counted(len(rows), f'{state} {noun}')}. To "
                f"keep them, give {keep}.",
            )
            _leave_out(table, rows, state)
        table.taken[role] = used[0] if used else first
        if not used and not table.header.across:  # There, it might pass for a column of figures.
            del table.taken[role]


def leave_out_other_figures(table: Table) -> None:
    """Of a forecast's rows for demand, stock, revenue and so on, keep those for demand."""
    for index in _unread_columns(table, "key_figures"):
        column = table.column_at(index)
        figures = {value for value in set(column.values) if not is_blank(value)}
        wanted = {value for value in figures if key(as_text(value)) in listed("demand_figures")}
        if len({key(as_text(value)) for value in wanted}) == 1 and (others := figures - wanted):
            rows = {n for n, value in enumerate(column.values) if value in others}
            table.findings.warn(
                "other_figures",
                f"{column.place(min(rows))}: only {quoted(min(map(as_text, wanted)))} is demand, "
                f"and {counted(len(rows), 'row')} of {some(sorted(map(as_text, others)))} went "
                f'unread. To add them in, give --ignore-column "{column.heading}".',
            )
            _leave_out(table, rows, "not demand")


def warn_of_alternatives(table: Table, parts: Sequence[Value | None], code: str) -> None:
    """Warn where a part's rows differ in version, validity or kind of figure."""
    versions = [table.taken["version"]] if "version" in table else []
    told: set[Value] = set()
    for index in [*versions, *_unread_columns(table, "alternatives", "valid_to", "key_figures")]:
        column, found = table.column_at(index), defaultdict(set)
        for part, value in set(zip(parts, column.values, strict=True)):
            if part and part not in told and not is_blank(value):
                found[part].add(as_text(value).strip().lstrip("0"))
        if several := {part for part, values in found.items() if len(values) > 1}:
            told |= several
            row, part = next((n, part) for n, part in enumerate(parts) if part and part in several)
            table.findings.warn(
                code,
                f"{column.place(row)}: {quoted(as_text(part))} has rows for "
                f"{some(sorted(found[part]), 3)}, which were added up"
                + (f"; likewise {counted(len(several) - 1, 'more part')}" * (len(several) > 1))
                + ". If they are alternatives, export only the one in use.",
            )


def warn_of_expired(table: Table, calendar: Calendar | None) -> None:
    """Warn of rows that are valid up to a day before the periods end. Today's date has no say."""
    days = calendar.days if calendar else None

    def expires(value: Value) -> bool:
        spans = (parse_span(value), parse_span(value, day_first=False))
        ends = [span.end for span in spans if span and span.start.year < _NEVER]
        return any(not days or end <= days[1] for end in ends)

    for index in _unread_columns(table, "valid_to"):
        column = table.column_at(index)
        if rows := _rows_with(column, set(filter(expires, set(column.values)))):
            when = f", before the periods end on {days[1]}" if days else ""
            table.findings.warn(
                "expired_rows",
                f"{column.place(rows[0])}: is valid only to "
                f"{as_text(column.values[rows[0]])}{when}. {counted(len(rows), 'such row')} "
                "counted in every period. Export only those in force, or give --ignore-column "
                f'"{column.heading}".',
            )


def warn_of_mixed_units(table: Table) -> None:
    """Warn once if some quantities are in packs, or in another unit than the rest."""
    if "base" in words(table["quantity"].heading):
        return
    for index in _unread_columns(table, "pieces_a_unit", "order_units"):
        column = table.column_at(index)
        values = {value for value in set(column.values) if not is_nothing(value)}
        if key(column.heading) in listed("pieces_a_unit"):
            odd = {value for value in values if not _is_one(value)}
            unit = "units of {} pieces"
        else:
            odd = {value for value in values if key(as_text(value)) not in listed("pieces")}
            kinds = {key(as_text(value)) for value in odd}
            if odd == values and len(kinds) == 1 and kinds.isdisjoint(listed("packs")):
                continue  # The routings will be for the same metre or kilogram.
            unit = '"{}"'
        if rows := _rows_with(column, odd):
            table.findings.warn(
                "mixed_units",
                f"{column.place(rows[0])}: the quantity is in "
                f"{unit.format(as_text(column.values[rows[0]]).strip())}, but was counted as "
                f"pieces ({counted(len(rows), 'row')} in all). Export the quantities in pieces, or "
                "choose a column that has them so with --column demand.quantity=HEADER.",
            )
            return


def _withdraws(value: Value, role: str) -> bool:
    text = as_text(value)
    if role == "deleted":
        return key(text) in listed("yes")
    # "Cancelled by customer" is, and so is SAP's "REL DLFL", but "Not cancelled" is not.
    said = words(text)
    is_denied = not listed("denials").keys().isdisjoint(said)
    return not is_denied and not listed("cancelled").keys().isdisjoint(said)


def _leave_out(table: Table, rows: Collection[int], reason: str) -> None:
    for role in table.schema.keys:
        if role in table and role != "machine":  # The rows below may rely on a row that goes.
            table.fill(role, with_parents(table, role).values)
    table.leave_out(rows, reason)


def _is_one(value: Value) -> bool:
    numeral = parse_numeral(as_text(value).strip())
    return numeral is not None and 1 in (numeral.point, numeral.comma)


def _rows_with(column: Column, values: Collection[Value]) -> list[int]:
    return [n for n, value in enumerate(column.values) if value in values] if values else []


def _unread_columns(table: Table, *lists: str) -> list[int]:
    unread = table.unread_columns()
    return [n for name in lists for n in unread if key(table.headings[n]) in listed(name)]
