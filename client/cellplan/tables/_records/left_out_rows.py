"""Leaves out the rows of an export that are cancelled, unwanted or no work of a part."""

from collections.abc import Collection

from cellplan._errors import invalid
from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.parents import with_parents, with_parts_figure
from cellplan.tables._findings import and_more_rows
from cellplan.tables._questions import answer, ask
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.names import likeness
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.body import is_total
from cellplan.tables._tables.header.row import sample_below
from cellplan.tables._tables.table import Table

_MOST_STATES = 12


def leave_out_withdrawn(table: Table, noun: str, code: str) -> None:
    """Drop the rows that a status or a deletion flag withdraws. `noun` says what a row is."""
    for role, state in ("status", "cancelled"), ("deleted", "deleted"):
        if role not in table:
            continue
        first = table.taken[role]
        keep = f"--column {table.schema.name}.{role}= (with nothing after the sign)"
        is_chosen = table.chosen(role) is not None
        # An order and its line may each have a flag.
        others = [n for n in table.unread_columns() if match(table.headings[n], role)]
        used = []
        for index in [first] if is_chosen else [first, *others]:
            table.taken[role] = index
            column = table[role]
            if not (withdrawn := {v for v in column.distinct if _withdraws(v, role)}):
                continue
            used.append(index)
            # In a nested export only an order's first line has its status, and its date.
            values = with_parents(table, role).values if table.is_nested else column.values
            if "order" in table and "machine" in table and not table.is_nested:
                values = with_parts_figure(table, column).values
            rows = {n for n, value in enumerate(values) if value in withdrawn}
            table.findings.warn(
                code,
                f"{column.place(min(rows))}: left out {counted(len(rows), f'{state} {noun}')}. To "
                f"keep them, give {keep}.",
            )
            leave_out(table, rows, state)
        table.taken[role] = used[0] if used else first
        if not used and not table.header.across:  # There, it might pass for a column of figures.
            del table.taken[role]


def ask_about_unread_status(table: Table) -> None:
    """Under any heading, "Cancelled" may well be said of the order or the operation."""
    if table.chosen("status") is not None:
        return
    sample = sample_below(table.header, table.grid)
    for index in table.unread_columns():
        # A status has few values. Reading every column in full would slow a long list.
        if sample.count_distinct(index) > _MOST_STATES or not sample.has_text(index):
            continue
        column = table.column_at(index)
        if rows := column.rows_with(lambda value: key(as_text(value)) in listed("called_off")):
            raise ask(
                column.place(rows[0]),
                f"says {quoted(as_text(column.values[rows[0]]))}{and_more_rows(len(rows) - 1)}",
                [
                    table.answer_with("such rows are to be left out", status=column.heading),
                    answer("they count", ignore_columns=[column.heading]),
                ],
            )


def leave_out_other_figures(table: Table) -> None:
    """Of a forecast's rows for demand, stock, revenue and so on, keep those for demand."""
    for index in table.headed("key_figures"):
        column = table.column_at(index)
        figures = {value for value in column.distinct if not is_blank(value)}
        wanted = {value for value in figures if key(as_text(value)) in listed("demand_figures")}
        if len({key(as_text(value)) for value in wanted}) == 1 and (others := figures - wanted):
            rows = {n for n, value in enumerate(column.values) if value in others}
            table.findings.warn(
                "other_figures",
                f"{column.place(min(rows))}: only {quoted(min(map(as_text, wanted)))} is demand, "
                f"and {counted(len(rows), 'row')} of {some(sorted(map(as_text, others)))} went "
                f'unread. To add them in, give --ignore-column "{column.heading}".',
            )
            leave_out(table, rows, "not demand")


def leave_out_unwanted(table: Table) -> list[str]:
    """Keep the rows that --only asks for. Gives the headers of it that this table has."""
    found = []
    for heading, wanted in table.options.only.items():
        for index in (n for n, own in enumerate(table.headings) if key(own) == key(heading)):
            column = with_parts_figure(table, table.column_at(index))
            rows = column.rows_with(lambda v: likeness(as_text(v).strip()) != likeness(wanted))  # noqa: B023
            if len(rows) == len(table):
                cause = (
                    f"has no {quoted(wanted)} for --only, but {some(map(as_text, column.distinct))}"
                )
                raise invalid(table.header_place(index), cause)
            leave_out(table, rows, f"not {quoted(wanted)} under {quoted(column.heading)}")
            found.append(heading)
    return found


def leave_out_unassigned(table: Table) -> None:
    """In a list of jobs, fill in each order's part, and see to work with no part or no machine."""
    has_orders = "order" in table
    if (has_orders or table.schema.name == "worklist") and table["part"].rows_with(_is_no_name):
        parts = table["part"] if has_orders else with_parents(table, "part")
        table.fill("part", ["" if _is_no_name(part) else part for part in parts.values])
    if has_orders:
        table.fill("order", with_parents(table, "order").values)
        if any(map(is_blank, table["part"].distinct)):
            table.fill("part", _parts_of_orders(table))
    elif table.schema.name != "worklist" and not table.options.skip_unrouted:
        return
    if has_orders and (totals := table["machine"].rows_with(is_total)):
        leave_out(table, totals, "a total")
    times = [role for role in ("minutes", "total_minutes", "start") if role in table]
    for role in ("part", "machine"):
        column = with_parents(table, "part") if role == "part" else table[role]
        rows = [
            n
            for n in column.rows_with(is_blank)
            if role == "part" or any(key(as_text(table[r].values[n])).strip("0") for r in times)
        ]
        if rows and not table.options.skip_unrouted:
            raise ask(
                column.place(rows[0]),
                f"is empty{and_more_rows(len(rows) - 1)}; fill it in",
                [answer(f"work with no {role} is to go unplanned", skip_unrouted=True)],
            )
        if rows:
            table.findings.warn(
                "unassigned_work",
                f"{column.place(rows[0])}: left out {counted(len(rows), 'row')} with no {role}.",
            )
            leave_out(table, rows, f"with no {role}")


def _is_no_name(value: Value) -> bool:
    return as_text(value).strip().casefold() in ("-", "n/a", "null", "(none)", "(blank)")


def _parts_of_orders(table: Table) -> list[Value]:
    """A blank part is the last that its order named, or else the first."""
    pairs = list(zip(table["order"].values, table["part"].values, strict=True))
    named = {order: part for order, part in reversed(pairs) if not is_blank(part)}
    parts = []
    for order, part in pairs:
        if not is_blank(part):
            named[order] = part
        parts.append(named.get(order, ""))
    return parts


def _withdraws(value: Value, role: str) -> bool:
    text = as_text(value)
    if role == "deleted":
        return key(text) in listed("yes")
    # "Cancelled by customer" is, and so is SAP's "REL DLFL", but "Not cancelled" is not.
    said = words(text)
    is_denied = not listed("denials").keys().isdisjoint(said)
    return not is_denied and not listed("cancelled").keys().isdisjoint(said)


def leave_out(table: Table, rows: Collection[int], reason: str) -> None:
    """Drop rows, though those below them may rely on them for their part or their date."""
    for role in ("lot_size", "base_quantity"):
        if role in table:
            table.fill(role, with_parts_figure(table, table[role]).values)
    for role in (*table.schema.keys, "order"):
        if role in table and role != "machine":
            table.fill(role, with_parents(table, role).values)
    table.leave_out(rows, reason)
