"""Rows of demand that must not simply be added up."""

from collections import Counter, defaultdict

from cellplan._wording import quoted, some
from cellplan.tables._columns.alike_rows import count_distinct, first_alike
from cellplan.tables._columns.name_variants import spelt_alike
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._questions import answer, ask
from cellplan.tables._records.left_out_rows import leave_out
from cellplan.tables._spelling.headings import is_remark, match
from cellplan.tables._spelling.period_order import in_natural_order
from cellplan.tables._spelling.values import Value, as_text, is_blank, is_number
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.table import Table

_STEP_ROLES = ("operation", "machine", "component")
# Orders are alike by chance now and then, but not this share of them.
_MOST = 0.8


def leave_out_repeated_orders(table: Table) -> None:
    """A list by operation or by component has each order's whole quantity in every row."""
    unread = table.unread_columns()
    if not unread or table.options.repeated_rows == "add":
        return
    found = {role: [n for n in unread if match(table.headings[n], role)] for role in _STEP_ROLES}
    known = [n for columns in found.values() for n in columns]
    if not known and ("order" in table or table.header.across or _adds_up_by_form(table)):
        return
    steps = first_alike(*(table.column_at(n).values for n in known or unread))
    parts, periods = with_parents(table, "part").names(required=False), table["period"].values
    across = [table.column_at(n).values for n in unread if n not in known and table.header.across]
    quantities = first_alike(table["quantity"].values, *across)
    if "order" in table:
        owners = [spelt_alike(with_parents(table, "order"), required=False), parts]
        # Without operations, rows with their own quantities are shares that machines take.
        groups = first_alike(*owners) if found["operation"] else first_alike(*owners, quantities)
    else:
        groups = first_alike(parts, periods, quantities)
    again = [n for n, first in enumerate(groups) if steps[n] != steps[first]]
    if not again:
        return
    if "order" not in table and not found["operation"] and not table.options.repeated_rows:
        lines, repeated = len(set(groups)), len({groups[n] for n in again})
        is_systematic = (
            lines == count_distinct(parts, periods) if known else 1 < repeated >= _MOST * lines
        )
        if not is_systematic:
            return
        raise ask(
            table.row_place(again[0]),
            f"has the part, period and quantity of row {table.row_number(groups[again[0]])}",
            [
                answer("each row is demand of its own", repeated_rows="add"),
                answer("it is one quantity, written in each row", repeated_rows="once"),
            ],
        )
    if not known and len({groups[n] for n in again}) < _MOST * len(set(groups)):
        return  # The flag was meant for the routings.
    table.note("an order's quantity counts once")
    leave_out(table, again, "the same order again")


def _adds_up_by_form(table: Table) -> bool:
    """In the clean form equal rows add up, unless a flag says otherwise."""
    is_clean = all(table[role].heading == role and role in table for role in table.schema.required)
    return is_clean and not table.options.repeated_rows


def ask_about_lack_of_periods(table: Table) -> None:
    """Before taking all for one period, ask about columns that may be periods under other names."""
    if "period" in table or table.chosen("period") is not None or not len(table):
        return
    unread = [n for n in table.unread_columns() if not is_remark(table.headings[n])]
    figures = [table.headings[n] for n in unread if is_number(table.row(0)[n])]
    is_wide = len(figures) > 1 and in_natural_order(figures) is not None
    parts = table["part"].values
    # Each period comes again for several parts, which an order's number does not.
    candidates = [
        n
        for n in unread
        if len(set(parts)) < count_distinct(parts, table.column_at(n).values)
        and len(table.column_at(n).distinct) < max(len(table), 3)
        and "order" not in table
    ]
    if candidates or is_wide:
        answers = [
            table.answer_with(
                f"{quoted(table.headings[n])} is the period", period=table.headings[n]
            )
            for n in candidates
        ]
        if is_wide:
            answers.append(
                answer(
                    f"{some(figures, 3)} are the periods",
                    ignore_columns=[table["quantity"].heading],
                )
            )
        cause = f"no column for period among {some(filter(None, table.headings), 12)}"
        raise ask(
            table.header_place(),
            cause,
            [table.answer_with("all is one period", period=""), *answers],
        )


def ask_about_scenarios(table: Table) -> None:
    """Two forecasts for one part and period stand in for each other."""
    for index in table.headed("scenarios", "key_figures"):
        column, found = table.column_at(index), defaultdict[tuple[Value, Value], set[str]](set)
        if key(column.heading) in map(key, table.options.only) or "order" in table:
            continue
        lines = zip(with_parents(table, "part").values, table["period"].values, strict=True)
        for n, (line, value) in enumerate(zip(lines, column.values, strict=True)):
            if not is_blank(value):
                found[line].add(as_text(value).strip())
            if len(found[line]) > 1:
                names = Counter(as_text(v).strip() for v in column.values if not is_blank(v))
                answers = [
                    answer(f"{quoted(name)} is the demand", only={column.heading: name})
                    for name, _ in names.most_common(5)
                ]
                raise ask(
                    column.place(n),
                    f"{quoted(as_text(line[0]))} has rows for {some(sorted(found[line]))}, which "
                    "may stand in for each other",
                    [*answers, answer("they add up", ignore_columns=[column.heading])],
                )
