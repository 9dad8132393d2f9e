"""Settles what it means when an order has an operation in several rows.

They may be copies, alternatives, bookings, or visits one after another.
"""

from collections import Counter, defaultdict

from cellplan._wording import counted, quoted
from cellplan.tables._columns.alike_rows import count_distinct
from cellplan.tables._records.repeats.bookings import (
    count_returns,
    drop_components,
    drop_copied_bookings,
)
from cellplan.tables._records.repeats.operations import RepeatedOperations
from cellplan.tables._records.repeats.outcome import Repeats, are_added_up, differences
from cellplan.tables._records.steps import Steps
from cellplan.tables._spelling.headings import is_remark
from cellplan.tables._spelling.values import Value, is_number


def settle_repeats(steps: Steps) -> Repeats:
    found, is_named = Repeats(), "operation" in steps.table
    operations = RepeatedOperations(steps, found)
    labels = steps.operations if is_named else steps.machines
    has_gaps = is_named and None in labels
    if not has_gaps and count_distinct(steps.orders, labels) == len(labels):
        return found
    if "component" in steps.table:
        drop_components(steps, found)
    if steps.are_shares:
        drop_copied_bookings(steps, found)
    if not (steps.are_shares and is_named):
        by_order = defaultdict(list)
        for n in steps.in_sequence():
            if steps.machines[n] and n not in found.copies:
                by_order[steps.orders[n]].append(n)
        operations.ask_about_lone_operations(list(by_order.values()))
        for rows in by_order.values():
            if steps.are_shares:
                count_returns(steps, found, rows)
            elif any(steps.operations[n] for n in rows):
                operations.settle(rows)
            else:
                _count_visits(steps, found, rows)
    if found.copies:
        steps.table.note(
            f"rows that repeat another count once ({counted(len(found.copies), 'row')})"
        )
    if found.alternatives:
        steps.table.note(
            "of several machines for one operation, the first is preferred "
            f"({counted(len(found.alternatives), 'operation')})"
        )
    return found


def _count_visits(steps: Steps, found: Repeats, rows: list[int]) -> None:
    """With no operations, each row is a visit, unless all come again for some other column."""
    alike = defaultdict(list)
    for n in rows:
        alike[steps.machines[n]].append(n)
    groups = list(alike.values())
    if (
        len(groups) > 1
        and min(map(len, groups)) > 1
        and (index := _joined_to(steps, groups)) is not None
    ):
        table, heading = steps.table, steps.table.headings[index]
        roles = [
            role
            for role in ("order", "version")
            if role in table.schema.roles and role not in table
        ]
        more = [table.answer_with(f"that is the {role}", **{role: heading}) for role in roles]
        if "good_quantity" in table.schema.roles and is_number(
            table.row(steps.rows[rows[0]])[index]
        ):
            more.insert(0, table.answer_with("that is a booking's pieces", good_quantity=heading))
        likeness = f"has all its machines again for another {quoted(heading)}"
        if not are_added_up(
            steps,
            groups[0][0],
            groups[0][1],
            likeness,
            "it visits them again",
            "they are copies",
            more,
        ):
            values = table.column_at(index).values
            first = values[steps.rows[rows[0]]]
            found.copies.update(n for n in rows if values[steps.rows[n]] != first)
    seen: Counter[str | None] = Counter()
    for n in rows:
        if n not in found.copies:
            if seen[steps.machines[n]]:
                found.visits[n] = seen[steps.machines[n]]
            seen[steps.machines[n]] += 1


def _joined_to(steps: Steps, groups: list[list[int]]) -> int | None:
    """An unread column that has the same values in every group of rows."""

    def values(group: list[int], column: int) -> set[Value]:
        return {steps.table.row(steps.rows[n])[column] for n in group}

    is_clean = steps.table.header.has_clean("part", "machine", "minutes")
    for column in differences(steps, groups[0][0], groups[0][-1]):
        if is_clean and is_remark(steps.table.headings[column]):
            continue  # Such as "rough" and "finish".
        if all(values(group, column) == values(groups[0], column) for group in groups):
            return column
    return None
