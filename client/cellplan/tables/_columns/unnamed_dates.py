"""Looks for the dates of a table in which no heading names them."""

import itertools

from cellplan._wording import quoted
from cellplan.tables._questions import ask
from cellplan.tables._spelling.dates import is_a_calendar_date, is_a_period
from cellplan.tables._spelling.values import Value, is_nothing, is_number
from cellplan.tables._tables.table import Table

_VALUES_JUDGED = 50


def find_dates(table: Table, role: str) -> None:
    """Give the role to the one column that holds dates. With none, there is a single period."""
    if role in table or table.chosen(role) is not None:
        return
    free = [*table.unread_columns(), *(table.taken[r] for r in ("start", "end") if r in table)]
    dated = [n for n in free if _holds_dates(table, n)]
    if len(dated) > 1:
        headings = [table.headings[n] for n in dated]
        answers = [table.answer_with(f"{quoted(h)} is the date", **{role: h}) for h in headings]
        raise ask(
            table.header_place(),
            "several columns have dates, and none is headed as the one that work is due by",
            [*answers, table.answer_with("all is one period", **{role: ""})],
        )
    if dated:
        table.taken[role] = dated[0]
        table.note(f"{quoted(table.headings[dated[0]])} is taken for the date, as it alone has any")


def _holds_dates(table: Table, index: int) -> bool:
    def is_a_date(value: Value) -> bool:
        return is_a_calendar_date(value) or (not is_number(value) and is_a_period(value))

    values = (table.row(n)[index] for n in range(len(table)))
    first = list(itertools.islice((v for v in values if not is_nothing(v)), _VALUES_JUDGED))
    return bool(first) and sum(map(is_a_date, first)) >= 0.9 * len(first)
