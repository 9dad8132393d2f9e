"""Settles what it means when an order has an operation in several rows.

They may be copies, alternatives, bookings, or visits one after another. Where neither the form
nor the recipe says which, the user is asked.
"""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from cellplan._wording import counted, quoted
from cellplan.tables._apply.alike_rows import any_alike, first_alike
from cellplan.tables._apply.columns.numbers import ranks
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._questions import Answer, answer, ask
from cellplan.tables._values.steps import step_number

# Two people may book the same hour by chance. So many rows that repeat another are no chance.
_SYSTEMATIC = 0.2
# The share of the hours that is worth a question.
_WEIGHTY = 0.01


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


def settle_repeats(steps: Steps) -> Repeats:
    table, found = steps.table, Repeats()
    is_named, is_log = "operation" in table, table.recipe.row == "booking"
    labels = steps.operations if is_named else steps.machines
    if is_log:
        found.copies = _copied_bookings(steps)
    if not (is_log and is_named) and (None in labels or any_alike(steps.orders, labels)):
        by_order = defaultdict(list)
        for n in steps.in_sequence():
            if steps.machines[n] and n not in found.copies:
                by_order[steps.orders[n]].append(n)
        operations = _Operations(steps, found)
        for rows in by_order.values():
            if is_log:
                _count_returns(steps.machines, rows, found)
            else:
                operations.settle(rows)
    table.record(found.copies, "copy", "the same as another row, which counts once")
    if found.alternatives:
        if "priority" not in table and not table.recipe.unpivot:
            table.rely_on_order("to prefer one of an operation's machines", "add a column priority")
        count = counted(len(found.alternatives), "operation")
        table.note(f"of several machines for one operation, the first is preferred ({count})")
    return found


def _are_added_up(
    steps: Steps, rows: tuple[int, int], likeness: str, labels: tuple[str, str], *more: Answer
) -> bool:
    """Whether the recipe says that two such rows add up. Asks if it does not say."""
    table = steps.table
    if table.recipe.repeats:
        return table.recipe.repeats == "add"
    first, second = map(table.frame.place, rows)
    raise ask(
        "repeated_rows",
        second,
        f"{quoted(steps.parts[rows[1]] or '')} {likeness} (compare row {first.row})",
        [answer(labels[0], repeated_rows="add"), answer(labels[1], repeated_rows="once"), *more],
        may_lapse=True,
    )


def _copied_bookings(steps: Steps) -> set[int]:
    table, starts = steps.table, steps.starts
    marks = (
        [starts] if starts else [table[role].values for role in ("worker", "date", "booking_type")]
    )
    columns = steps.orders, steps.operations, steps.machines, steps.minutes, *marks
    # Faster than `any_alike`, and a log takes more memory than this set later on.
    if len(set(map(hash, zip(*columns, strict=True)))) == len(steps.orders):
        return set()
    again = [
        (first, n)
        for n, first in enumerate(first_alike(*columns))
        if n != first and steps.minutes[n]
    ]
    copies = set()
    if starts and table.recipe.repeats != "add":
        # A booking from midnight has only its day, so another like it may well be real.
        timed = ((first, n) for first, n in again if (at := starts[n]) and at.time() != dt.time())
        copies = {n for first, n in timed if table.frame.row(first) == table.frame.row(n)}
    again = [pair for pair in again if pair[1] not in copies]
    is_systematic = len(again) > max(_SYSTEMATIC * len(table), 1)
    # With one start, two bookings are the same hours of their machine.
    weighs = starts and sum(steps.minutes[n] for _, n in again) > _WEIGHTY * sum(steps.minutes)
    labels = "each is work of its own", "they are copies"
    is_asked = is_systematic or table.recipe.repeats or (weighs and table.options.format > 1)
    if again and is_asked and not _are_added_up(steps, again[0], "has the same booking", labels):
        copies.update(n for _, n in again)
    return copies


def _count_returns(machines: Sequence[str | None], rows: list[int], found: Repeats) -> None:
    """In a log, A B A is a return to A, and A B A B is two machines at work side by side."""
    runs = [(machine, list(run)) for machine, run in itertools.groupby(rows, machines.__getitem__)]
    last = {machine: n for n, (machine, _) in enumerate(runs)}
    visits: dict[str | None, int] = {}
    for n, (machine, run) in enumerate(runs if len(last) < len(runs) else ()):
        is_return = last[runs[n - 1][0]] == n - 1 and (n < 3 or runs[n - 3][0] != runs[n - 1][0])
        visits[machine] = visits[machine] + is_return if machine in visits else 0
        if visits[machine]:
            found.visits.update(dict.fromkeys(run, visits[machine]))


class _Operations:
    """Settles the rows of one order after another, and adds to `found`."""

    def __init__(self, steps: Steps, found: Repeats) -> None:
        self._steps, self._table, self._found = steps, steps.table, found
        self._ranks: Sequence[float] | None = None
        if "priority" in steps.table:
            self._ranks = ranks(steps.table["priority"])
        elif steps.table.recipe.unpivot:  # The order of the columns says nothing of preference.
            self._ranks = steps.minutes

    def settle(self, rows: list[int]) -> None:
        steps = self._steps
        names = [steps.operations[n] for n in rows]
        if len(set(names)) == len(names) and None not in names:
            return
        sizes = range(2, len(names) // 2 + 1)
        is_periodic = len(set(names)) > 1 and any(
            names == names[:k] * (len(names) // k) for k in sizes
        )
        is_unbroken = max(rows) - min(rows) < len(rows)
        operations: list[list[int]] = []
        latest: dict[str, list[int]] = {}
        seen: Counter[tuple[str | None, str | None]] = Counter()
        for place, (n, name) in enumerate(zip(rows, names, strict=True)):
            earlier = latest.get(name or "")
            if name is None:
                is_same = place and any(names) and self._stands_in(rows[place - 1], n)
                earlier = operations[-1] if is_same else None
            elif earlier and step_number(name) is None:
                is_apart = names[place - 1] != name and is_unbroken and not is_periodic
                earlier = earlier if self._is_one_step(earlier, n, is_apart) else None
            if earlier:
                earlier.append(n)
                continue
            operations.append([n])
            latest[name or ""] = operations[-1]
            if visit := seen[name, steps.machines[n]]:
                self._found.visits[n] = visit
            seen[name, steps.machines[n]] += 1
        for operation in operations:
            if len(operation) > 1:
                self._settle_machines(operation)

    def _stands_in(self, above: int, n: int) -> bool:
        labels = "it is a step of its own", "it is an alternative to the row above"
        likeness = "has no operation of its own, unlike others"
        return not _are_added_up(self._steps, (above, n), likeness, labels)

    def _is_one_step(self, earlier: list[int], n: int, is_apart: bool) -> bool:
        """A name such as "Drill" may well be that of two steps, which a number is not."""
        steps, meaning = self._steps, self._table.recipe.same_operation
        same = next((m for m in earlier if steps.machines[m] == steps.machines[n]), None)
        if same is not None:
            is_alike = steps.minutes[same] == steps.minutes[n] and not is_apart
            return is_alike and not self._are_own_work(same, n)
        if self._are_ranked(earlier[0], n) or (meaning == "alternatives" and not is_apart):
            return True
        if meaning == "steps" or (is_apart and not meaning):
            return False
        return not self._are_both_needed(earlier[0], n, "it needs both machines")

    def _settle_machines(self, rows: list[int]) -> None:
        steps, found = self._steps, self._found
        rows = sorted(rows, key=self._ranks.__getitem__) if self._ranks else rows
        first: dict[str | None, int] = {}
        for n in rows:
            same = first.setdefault(steps.machines[n], n)
            if same != n and not self._is_more_work(same, n):
                found.copies.add(n)
        preferred, *others = first.values()
        if not others or (
            steps.are_totals
            and not self._are_ranked(preferred, others[0])
            and self._are_both_needed(preferred, others[0], "the machines share the work")
        ):
            return
        found.alternatives[preferred] = others
        own = steps.machines[preferred]
        found.copies.update(n for n in rows if n not in others and steps.machines[n] != own)

    def _is_more_work(self, same: int, n: int) -> bool:
        """Whether a second row for one operation and machine adds to the first."""
        steps, table = self._steps, self._table
        if step_number(steps.operations[n] or "") is None:
            return False  # That was settled when they were found to be one step.
        if steps.minutes[same] == steps.minutes[n]:
            is_work = steps.are_totals and steps.minutes[n]
            return self._are_own_work(same, n) if is_work else table.recipe.repeats == "add"
        if steps.are_totals or not (steps.minutes[same] and steps.minutes[n]):
            return True
        unread = table.recipe.ignored if "version" in table.schema.roles else ()
        differing = [
            h for h in unread if h in table.frame and table.frame[h][same] != table.frame[h][n]
        ]
        return _are_added_up(
            steps,
            (same, n),
            "has the same operation and machine, with another time",
            ("the times add up", "only the first holds"),
            *(
                table.answer_with(f"{quoted(h)} is the routing's version", version=h)
                for h in differing[:3]
            ),
        )

    def _are_ranked(self, one: int, other: int) -> bool:
        return bool(self._ranks and self._ranks[one] != self._ranks[other])

    def _are_own_work(self, same: int, n: int) -> bool:
        labels = "each is work of its own", "they are copies"
        return _are_added_up(
            self._steps, (same, n), "has the same operation, machine and time", labels
        )

    def _are_both_needed(self, first: int, n: int, label: str) -> bool:
        likeness = "has the same operation on another machine"
        return _are_added_up(self._steps, (first, n), likeness, (label, "they are alternatives"))
