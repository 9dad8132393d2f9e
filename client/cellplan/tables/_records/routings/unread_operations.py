"""Asks about an unread column that looks like the numbers of the operations."""

import itertools
from collections.abc import Sequence

from cellplan._wording import quoted
from cellplan.tables._questions import ask
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.values import as_text
from cellplan.tables._tables.table import Table


def ask_about_step_numbers(table: Table, parts: Sequence[str | None]) -> None:
    """Under any heading, 10, 20, 20, 30 may well be operations, one with two machines."""
    if "operation" in table or table.chosen("operation") is not None:
        return
    for column in map(table.column_at, table.unread_columns()):
        numbers = column.convert(lambda value: step_number(as_text(value).strip()))
        rows = itertools.pairwise(zip(parts, numbers, strict=True)) if None not in numbers else ()
        moves = [
            (a == b, second or 0, (second or 0) - (first or 0)) for (a, first), (b, second) in rows
        ]
        rises = [rise for is_within, _, rise in moves if is_within]
        restarts = {number for is_within, number, _ in moves if not is_within}
        if (
            rises
            and min(rises) == 0 < max(rises)
            and restarts <= {numbers[0]}
            and numbers[0] in (1, 10)
            and max(rises) == numbers[0]
        ):
            raise ask(
                table.header_place(),
                f"{quoted(column.heading)} counts up within each part, and some rows share a "
                "number",
                [
                    table.answer_with(
                        "it is the operation, and those are alternatives",
                        operation=column.heading,
                    ),
                    table.answer_with("all rows add up", operation=""),
                ],
            )
