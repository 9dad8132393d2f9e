"""Asks about lot sizes that would count the set-ups far too often, or not at all."""

import statistics

from cellplan._wording import number
from cellplan.tables._columns.numbers import numbers
from cellplan.tables._columns.times import setups_over_runs
from cellplan.tables._questions import answer, ask
from cellplan.tables._records.demand.table import Demand
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._tables.header.row import sample_below
from cellplan.tables._tables.table import Table

_MANY_PIECES = 5
# Up to this share of the run time, a set-up may well be the loading of each piece.
_LOADING_SHARE = 0.25


def ask_about_lots_of_one(table: Table, demand: Demand, orders: Table | None) -> None:
    """`orders` is the table whose quantities are those of the routed parts, if there is one."""
    if not ("lot_size" in table and "setup_minutes" in table and "minutes" in table):
        return
    heading = table["lot_size"].heading
    is_clean = heading == "lot_size" or table.header.has_clean(*table.header.columns)
    if table.chosen("lot_size") or is_clean or table.findings.faults:
        return
    pieces = [count for by_period in demand.values() for count in by_period.values() if count]
    if not pieces or (usual := statistics.median(pieces)) < _MANY_PIECES:
        return
    if set(filter(None, numbers(table, "lot_size"))) != {1}:
        return
    if (ratio := setups_over_runs(table)) <= _LOADING_SHARE:
        return
    unread = {f"{table.schema.name}.lot_size": ""}
    size = table.options.lot_size or round(usual)
    answers = [
        answer(f"lots are of another size, say {number(size)}", columns=unread, lot_size=size),
        table.answer_with("each piece does have its own", lot_size=heading),
    ]
    if orders and "quantity" in orders and not table.options.lot_size:
        roles = ("demand.quantity", "demand.lot_size") if orders is not table else ()
        columns = unread | dict.fromkeys(roles, orders["quantity"].heading)
        answers.insert(0, answer("each order is made as one lot", columns=columns))
    raise ask(
        table.header_place(table.taken["lot_size"]),
        f"is 1 throughout, and a set-up for every piece gives {ratio + 1:.1f} times the run time",
        answers,
    )


def ask_about_unread_lots(orders: Table) -> None:
    """Beside an order, "Batch" is its number, unless a part's orders all have the same."""
    is_missed = any(notice.code == "setup_left_out" for notice in orders.findings.warnings)
    if not is_missed or "lot_size" in orders or orders.chosen("lot_size") is not None:
        return
    sample = sample_below(orders.header, orders.grid)
    for n in orders.unread_columns() if "part" in orders else ():
        heading = orders.headings[n]
        is_a_number = match(heading, "order_line") or not sample.determines(orders.taken["part"], n)
        if says(heading, "lots") and sample.has_numbers(n) and not is_a_number:
            raise ask(
                orders.header_place(n),
                "was not read, and the set-up times need a lot size",
                [
                    orders.answer_with("it is the lot size", lot_size=heading),
                    answer("it is not", ignore_columns=[heading]),
                ],
            )
