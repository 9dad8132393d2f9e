"""Settles what it means when an order has an operation in several rows.

They may be copies, alternatives, bookings, or visits one after another.
"""

import datetime as dt
import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from cellplan._wording import counted, quoted
from cellplan.tables._columns.priorities import ranks
from cellplan.tables._questions import Answer, answer, ask
from cellplan.tables._records.steps import Steps, count_kinds, numbered
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.values import Value

# Two people may book the same hour by chance. So many rows that repeat another are no chance.
_SYSTEMATIC = 0.2
# A difference in one of these makes two rows two bookings.
_OF_BOOKINGS = ("worker", "date")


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
    return _Settling(steps).repeats()


class _Settling:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._table, self._found = steps, steps.table, Repeats()
        table = steps.table
        self._is_named = "operation" in table
        self._is_clean = (
            all(table[role].heading == role for role in ("part", "operation", "machine"))
            and self._is_named
        )
        self._ranks = ranks(table["priority"]) if "priority" in table else None

    def repeats(self) -> Repeats:
        steps, found = self._steps, self._found
        labels = steps.operations if self._is_named else steps.machines
        has_gaps = self._is_named and None in labels
        if not has_gaps and count_kinds(steps.orders, labels) == len(labels):
            return found
        if "component" in self._table:
            self._drop_components()
        if steps.are_shares:
            self._drop_copied_bookings()
        if not (steps.are_shares and self._is_named):
            by_order = defaultdict(list)
            for n in steps.in_sequence():
                if steps.machines[n] and n not in found.copies:
                    by_order[steps.orders[n]].append(n)
            self._doubt_lone_operations(list(by_order.values()))
            for rows in by_order.values():
                if steps.are_shares:
                    self._count_returns(rows)
                elif any(steps.operations[n] for n in rows):
                    self._settle_operations(rows)
                else:
                    self._count_visits(rows)
        if found.copies:
            self._table.note(
                f"rows that repeat another count once ({counted(len(found.copies), 'row')})"
            )
        if found.alternatives:
            self._table.note(
                "of several machines for one operation, the first is preferred "
                f"({counted(len(found.alternatives), 'operation')})"
            )
        return found

    def _identities(self) -> list[int]:
        steps = self._steps
        columns = [steps.orders, steps.operations, steps.machines, steps.minutes]
        return numbered(*columns, *([steps.starts] if steps.starts else []))

    def _drop_components(self) -> None:
        """A report that is joined to its materials or tools has each row once for each of them."""
        components = list(map(self._table["component"].values.__getitem__, self._steps.rows))
        if self._table.options.repeated_rows != "add":
            firsts = enumerate(self._identities())
            again = ((first, n) for n, first in firsts if components[n] != components[first])
            self._found.copies |= {
                n for first, n in again if not self._differences(first, n, _OF_BOOKINGS)
            }

    def _drop_copied_bookings(self) -> None:
        steps, table = self._steps, self._table
        again = [
            (first, n)
            for n, first in enumerate(self._identities())
            if n != first and n not in self._found.copies and steps.minutes[n]
        ]
        if not steps.starts:
            again = [pair for pair in again if not self._differences(*pair, roles=_OF_BOOKINGS)]
        # A booking from midnight has only its day, so another like it may well be real.
        same = [
            n
            for first, n in again
            if table.row(steps.rows[first]) == table.row(steps.rows[n])
            and steps.starts
            and (start := steps.starts[n])
            and start.time() != dt.time()
        ]
        if table.options.repeated_rows != "add":
            self._found.copies.update(same)
        again = [pair for pair in again if pair[1] not in self._found.copies]
        is_systematic = len(again) > max(_SYSTEMATIC * len(steps.rows), 1)
        if (is_systematic or (again and table.options.repeated_rows)) and not self._adds(
            *again[0], "has the same booking", "each is work of its own", "they are copies"
        ):
            self._found.copies.update(n for _, n in again)

    def _count_returns(self, rows: list[int]) -> None:
        """In a log, A B A is a return to A, and A B A B is two machines at work side by side."""
        machines = self._steps.machines
        runs = [
            (machine, list(run)) for machine, run in itertools.groupby(rows, machines.__getitem__)
        ]
        last = {machine: n for n, (machine, _) in enumerate(runs)}
        if len(last) == len(runs):
            return
        visits: dict[str | None, int] = {}
        for n, (machine, run) in enumerate(runs):
            is_return = last[runs[n - 1][0]] == n - 1 and (
                n < 3 or runs[n - 3][0] != runs[n - 1][0]
            )
            visits[machine] = visits[machine] + is_return if machine in visits else 0
            if visits[machine]:
                self._found.visits.update(dict.fromkeys(run, visits[machine]))

    def _count_visits(self, rows: list[int]) -> None:
        """With no operations, each row is a visit, unless all come again for some other column."""
        steps = self._steps
        alike = defaultdict(list)
        for n in rows:
            alike[steps.machines[n]].append(n)
        groups = list(alike.values())
        if (
            len(groups) > 1
            and min(map(len, groups)) > 1
            and (index := self._joined_to(groups)) is not None
        ):
            table, heading = self._table, self._table.headings[index]
            roles = [
                role
                for role in ("order", "version")
                if role in table.schema.roles and role not in table
            ]
            more = [table.giving(f"that is the {role}", **{role: heading}) for role in roles]
            likeness = f"has all its machines again for another {quoted(heading)}"
            if not self._adds(
                groups[0][0],
                groups[0][1],
                likeness,
                "it visits them again",
                "they are copies",
                more,
            ):
                values = table.column_at(index).values
                first = values[steps.rows[rows[0]]]
                self._found.copies.update(n for n in rows if values[steps.rows[n]] != first)
        seen: Counter[str | None] = Counter()
        for n in rows:
            if n not in self._found.copies:
                if seen[steps.machines[n]]:
                    self._found.visits[n] = seen[steps.machines[n]]
                seen[steps.machines[n]] += 1

    def _joined_to(self, groups: list[list[int]]) -> int | None:
        """An unread column that has the same values in every group of rows."""

        def values(group: list[int], column: int) -> set[Value]:
            return {self._table.row(self._steps.rows[n])[column] for n in group}

        for column in self._differences(groups[0][0], groups[0][-1]):
            if all(values(group, column) == values(groups[0], column) for group in groups):
                return column
        return None

    def _doubt_lone_operations(self, orders: list[list[int]]) -> None:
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
                    table.giving("a part needs only one of them", operation=heading),
                    table.giving("it visits them all", operation=""),
                ],
            )

    def _settle_operations(self, rows: list[int]) -> None:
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
                is_same = bool(operations) and not self._adds(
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
        twin = next((m for m in earlier if steps.machines[m] == steps.machines[n]), None)
        if twin is not None:
            is_alike = steps.minutes[twin] == steps.minutes[n] and not is_apart
            return is_alike and not self._adds(
                twin,
                n,
                "has the same operation, machine and time",
                "it is done again",
                "they are copies",
            )
        if (
            self._is_clean
            or "operation" in self._table.grid.roles
            or (self._ranks and self._ranks[steps.rows[n]] != self._ranks[steps.rows[earlier[0]]])
        ):
            return True
        if is_apart or self._table.is_nested:
            return False
        return not self._adds(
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
            if (twin := first.setdefault(steps.machines[n], n)) != n and not self._is_more_work(
                twin, n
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
            and self._adds(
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

    def _is_more_work(self, twin: int, n: int) -> bool:
        """Whether a second row for one operation and machine adds to the first."""
        steps, chosen = self._steps, self._table.options.repeated_rows
        if step_number(steps.operations[n] or "") is None:
            return False  # That was settled when they were found to be one step.
        if steps.minutes[twin] != steps.minutes[n]:
            if steps.are_totals or not (steps.minutes[twin] and steps.minutes[n]):
                return True
            table = self._table
            columns = self._differences(twin, n) if "version" in table.schema.roles else []
            versions = [
                table.giving(
                    f"{quoted(table.headings[c])} is the routing's version",
                    version=table.headings[c],
                )
                for c in columns[:3]
            ]
            return self._adds(
                twin,
                n,
                "has the same operation and machine, with another time",
                "the times add up",
                "only the first holds",
                versions,
            )
        if steps.are_totals:
            return self._adds(
                twin,
                n,
                "has the same operation, machine and time",
                "each is work of its own",
                "they are copies",
            )
        return chosen == "add"

    def _differences(self, first: int, second: int, roles: Sequence[str] = ()) -> list[int]:
        """The columns in which two rows differ: those of some roles, or else the unread ones."""
        table = self._table
        columns = (
            [table.taken[role] for role in roles if role in table]
            if roles
            else table.unread_columns()
        )
        one, other = (table.row(self._steps.rows[n]) for n in (first, second))
        return [n for n in columns if one[n] != other[n]]

    def _adds(
        self,
        first: int,
        second: int,
        likeness: str,
        if_added: str,
        if_once: str,
        more: Sequence[Answer] = (),
    ) -> bool:
        """Whether the user has said that such rows add up. Asks if they have not said."""
        table, steps = self._table, self._steps
        if table.options.repeated_rows:
            return table.options.repeated_rows == "add"
        raise ask(
            table.row_place(steps.rows[second]),
            f"{quoted(steps.parts[second] or '')} {likeness} (compare row "
            f"{table.row_number(steps.rows[first])})",
            [answer(if_added, repeated_rows="add"), answer(if_once, repeated_rows="once"), *more],
        )
