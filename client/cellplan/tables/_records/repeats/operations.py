"""Settles whether an operation's rows are alternatives, copies or more work."""

import math
from collections import Counter, defaultdict

from cellplan._wording import quoted
from cellplan.tables._columns.priorities import ranks
from cellplan.tables._questions import ask
from cellplan.tables._records.repeats.outcome import Repeats, are_added_up, differences
from cellplan.tables._records.steps import Steps
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.values import as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.header.sample import SAMPLE_ROWS


class RepeatedOperations:
    """Adds what it settles to `found`."""

    def __init__(self, steps: Steps, found: Repeats) -> None:
        self._steps, self._table, self._found = steps, steps.table, found
        table = steps.table
        self._is_named = "operation" in table
        self._is_clean = (
            all(table[role].heading == role for role in ("part", "operation", "machine"))
            and self._is_named
        )
        self._ranks = ranks(table["priority"]) if "priority" in table else _unnamed_ranks(steps)

    def ask_about_lone_operations(self, orders: list[list[int]]) -> None:
        """A column with one value for all of a part's machines may not be the operation at all."""
        steps, table = self._steps, self._table
        several = [rows for rows in orders if len({steps.machines[n] for n in rows}) > 1]
        is_lone = all(len({steps.operations[n] for n in rows}) == 1 for rows in orders)
        is_sure = (
            self._is_clean
            or self._ranks
            or table.chosen("operation")
            or "operation" in table.grid.roles
        )
        if (
            self._is_named
            and len(several) > 1
            and is_lone
            and not is_sure
            and steps.operations[several[0][0]]
        ):
            heading = table["operation"].heading
            raise ask(
                table.header_place(table.taken["operation"]),
                "has one value for all the machines of a part",
                [
                    table.answer_with("a part needs only one of them", operation=heading),
                    table.answer_with("it visits them all", operation=""),
                ],
            )

    def settle(self, rows: list[int]) -> None:
        steps = self._steps
        names = [steps.operations[n] for n in rows]
        if len(set(names)) == len(names) and None not in names:
            return
        is_periodic = (
            any(
                names == names[:size] * (len(names) // size)
                for size in range(2, len(names) // 2 + 1)
            )
            and len(set(names)) > 1
        )
        is_unbroken = max(rows) - min(rows) < len(rows) + len(self._found.copies)
        operations: list[list[int]] = []
        latest: dict[str, list[int]] = {}
        seen: Counter[tuple[str | None, str | None]] = Counter()
        for place, (n, name) in enumerate(zip(rows, names, strict=True)):
            earlier = latest.get(name or "")
            if name is None:
                is_same = bool(operations) and not are_added_up(
                    self._steps,
                    rows[place - 1],
                    n,
                    "has no operation of its own, unlike others",
                    "it is a step of its own",
                    "it is an alternative to the row above",
                )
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

    def _is_one_step(self, earlier: list[int], n: int, is_apart: bool) -> bool:
        """A name such as "Drill" may well be that of two steps, which a number is not."""
        steps = self._steps
        same = next((m for m in earlier if steps.machines[m] == steps.machines[n]), None)
        if same is not None:
            is_alike = steps.minutes[same] == steps.minutes[n] and not is_apart
            return is_alike and not are_added_up(
                self._steps,
                same,
                n,
                "has the same operation, machine and time",
                "it is done again",
                "they are copies",
            )
        if (
            (self._is_clean and not is_apart)
            or "operation" in self._table.grid.roles
            or (self._ranks and self._ranks[steps.rows[n]] != self._ranks[steps.rows[earlier[0]]])
        ):
            return True
        if (is_apart and not self._is_clean) or self._table.is_nested:
            return False
        return not are_added_up(
            self._steps,
            earlier[0],
            n,
            "has the same operation on another machine",
            "it needs both machines",
            "they are alternatives",
        )

    def _settle_machines(self, rows: list[int]) -> None:
        steps, found = self._steps, self._found
        if priorities := self._ranks:
            rows = sorted(rows, key=lambda n: priorities[steps.rows[n]])
        first: dict[str | None, int] = {}
        for n in rows:
            if (same := first.setdefault(steps.machines[n], n)) != n and not self._is_more_work(
                same, n
            ):
                found.copies.add(n)
        preferred, *others = first.values()
        if not others:
            return
        is_ranked = (
            priorities and priorities[steps.rows[preferred]] != priorities[steps.rows[others[0]]]
        )
        if (
            steps.are_totals
            and not is_ranked
            and are_added_up(
                self._steps,
                preferred,
                others[0],
                "has the same operation on another machine",
                "the machines share the work",
                "they are alternatives",
            )
        ):
            return
        found.alternatives[preferred] = others
        found.copies.update(
            n
            for n in rows
            if n not in first.values() and steps.machines[n] != steps.machines[preferred]
        )

    def _is_more_work(self, same: int, n: int) -> bool:
        """Whether a second row for one operation and machine adds to the first."""
        steps, chosen = self._steps, self._table.options.repeated_rows
        if step_number(steps.operations[n] or "") is None:
            return False  # That was settled when they were found to be one step.
        if steps.minutes[same] != steps.minutes[n]:
            if steps.are_totals or not (steps.minutes[same] and steps.minutes[n]):
                return True
            table = self._table
            columns = differences(self._steps, same, n) if "version" in table.schema.roles else []
            versions = [
                table.answer_with(
                    f"{quoted(table.headings[c])} is the routing's version",
                    version=table.headings[c],
                )
                for c in columns[:3]
            ]
            return are_added_up(
                self._steps,
                same,
                n,
                "has the same operation and machine, with another time",
                "the times add up",
                "only the first holds",
                versions,
            )
        if steps.are_totals:
            return are_added_up(
                self._steps,
                same,
                n,
                "has the same operation, machine and time",
                "each is work of its own",
                "they are copies",
            )
        return chosen == "add"


def _unnamed_ranks(steps: Steps) -> list[float] | None:
    """Under any heading, a 1, an X or "Primary" that each operation has once marks its first."""
    table, operations = steps.table, defaultdict(list)
    for n, name in enumerate(steps.operations[:SAMPLE_ROWS]):
        if name and step_number(name) is not None:
            operations[steps.orders[n], name].append(n)
    groups = list(operations.values())[: -1 if len(steps.rows) > SAMPLE_ROWS else None]
    has_choices = any(len({steps.machines[n] for n in rows}) > 1 for rows in groups)
    if steps.are_totals or not has_choices or table.chosen("priority") is not None:
        return None
    marks = {*listed("preferred"), *listed("yes"), *listed("no")}
    for index in table.unread_columns():
        said = [[key(as_text(table.row(steps.rows[n])[index])) for n in rows] for rows in groups]
        firsts = [mark for mark in marks if all(own.count(mark) == 1 for own in said)]
        if len(firsts) == 1:
            table.taken["priority"] = index
            column = table["priority"]
            pairs = zip(column.values, ranks(column), strict=True)
            return [-math.inf if key(as_text(v)) in firsts else rank for v, rank in pairs]
    return None
