"""Sees to rows that name no part or no machine, and finds the work that is done outside."""

from collections.abc import Sequence

from cellplan._wording import counted
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._findings import and_more_rows
from cellplan.tables._questions import answer, ask
from cellplan.tables._values.labels import is_no_name, is_total
from cellplan.tables._values.values import has_time, is_blank, is_nothing


def see_to_unnamed(table: Table) -> None:
    """After this, every row of orders has a part, and every row with a time has a machine."""
    has_orders = table.recipe.row != "step"
    if has_orders and "order" in table and not table.recipe.unpivot:
        _leave_out_idle_orders(table)
    if "vendor" in table:
        _fill_gaps(table, "machine", "vendor")
    if not has_orders and not table.options.skip_unrouted:
        return
    if has_orders:
        table.leave_out(table["machine"].rows_with(is_total), "total", "a total")
    as_parts = table.options.orders_as_parts and "order" in table
    if as_parts and (rows := _fill_gaps(table, "part", "order")):
        table.note(f"an order with no part is a part of its own ({counted(rows, 'row')})")
    _leave_out(table, "part", table["part"].rows_with(is_no_name if has_orders else is_blank))
    blank = [] if table.recipe.unpivot else table["machine"].rows_with(is_blank)
    _leave_out(table, "machine", [n for n in blank if _is_timed(table, n)])


def _is_timed(table: Table, n: int) -> bool:
    roles = (role for role in ("minutes", "total_minutes", "start") if role in table)
    return any(has_time(table[role].values[n]) for role in roles)


def _leave_out_idle_orders(table: Table) -> None:
    """An order with no machine and no time in any row, such as one bought in, is no shop work."""
    if blank := {n for n in table["machine"].rows_with(is_blank) if not _is_timed(table, n)}:
        orders = table["order"].values
        working = {order for n, order in enumerate(orders) if n not in blank}
        rows = [n for n in blank if orders[n] not in working]
        table.leave_out(rows, "no_work", "of an order with no machine and no time in any row")


def outside_machines(steps: Steps) -> list[str]:
    """Those that the recipe names, and those that have a vendor in all their rows."""
    table, found = steps.table, dict.fromkeys(steps.table.recipe.outside)
    if "vendor" in table:
        pairs = dict.fromkeys(
            zip(steps.machines, map(is_nothing, table["vendor"].values), strict=True)
        )
        found |= dict.fromkeys(m for m, _ in pairs if m and (m, True) not in pairs)
    return list(found)


def _fill_gaps(table: Table, role: str, stand_in: str) -> int:
    column, others = table[role], table[stand_in].values
    values = list(column.values)
    rows = [n for n in column.rows_with(is_no_name) if not is_no_name(others[n])]
    for n in rows:
        values[n] = others[n]
    table.frame = table.frame.with_columns({column.heading: values})
    return len(rows)


def _leave_out(table: Table, role: str, rows: Sequence[int]) -> None:
    if not rows:
        return
    place = table[role].place(rows[0])
    if not table.options.skip_unrouted:
        answers = [answer(f"work with no {role} is to go unplanned", skip_unrouted=True)]
        orders = table["order"].values
        if role == "part" and not all(is_no_name(orders[n]) for n in rows):
            answers.append(answer("each such order is a part of its own", orders_as_parts=True))
        raise ask(
            f"no_{role}", place, f"is empty{and_more_rows(len(rows) - 1)}; fill it in", answers
        )
    message = f"{place}: left out {counted(len(rows), 'row')} with no {role}."
    table.findings.warn("unassigned_work", place, message)
    table.leave_out(rows, f"no_{role}", f"with no {role}")
