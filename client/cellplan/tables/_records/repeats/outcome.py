"""What is settled of rows that repeat each other, and how the user is asked."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cellplan._wording import quoted
from cellplan.tables._questions import Answer, answer, ask
from cellplan.tables._records.steps import Steps


@dataclass(slots=True)
class Repeats:
    """What was settled, by the places of the rows. All other rows add up by operation and machine.

    Attributes:
        copies: Rows that say nothing new.
        alternatives: The rows that could stand in for a row, best first.
        visits: For a row that returns to its operation or machine, the visits before it.
    """

    copies: set[int] = field(default_factory=set)
    alternatives: dict[int, list[int]] = field(default_factory=dict)
    visits: dict[int, int] = field(default_factory=dict)


def differences(steps: Steps, first: int, second: int, roles: Sequence[str] = ()) -> list[int]:
    """The columns in which two rows differ: those of some roles, or else the unread ones."""
    table = steps.table
    columns = (
        [table.taken[role] for role in roles if role in table] if roles else table.unread_columns()
    )
    one, other = (table.row(steps.rows[n]) for n in (first, second))
    return [n for n in columns if one[n] != other[n]]


def are_added_up(
    steps: Steps,
    first: int,
    second: int,
    likeness: str,
    if_added: str,
    if_once: str,
    more: Sequence[Answer] = (),
) -> bool:
    """Whether the user has said that such rows add up. Asks if they have not said."""
    table = steps.table
    if table.options.repeated_rows:
        return table.options.repeated_rows == "add"
    raise ask(
        table.row_place(steps.rows[second]),
        f"{quoted(steps.parts[second] or '')} {likeness} (compare row "
        f"{table.row_number(steps.rows[first])})",
        [answer(if_added, repeated_rows="add"), answer(if_once, repeated_rows="once"), *more],
    )
