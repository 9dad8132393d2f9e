"""Keeps one version of each part's routing: the one asked for, in force or preferred."""

import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Callable, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.date_order import date_column
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._columns.priorities import ranks
from cellplan.tables._questions import answer, ask
from cellplan.tables._records.left_out_rows import leave_out
from cellplan.tables._records.versions.columns import (
    filled_column,
    is_in_force,
    state_columns,
    version_columns,
)
from cellplan.tables._records.versions.overlap import Versions, compete, completed, natural_order
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

_Days = tuple[dt.date, dt.date] | None


def keep_one_version(table: Table, days: _Days) -> None:
    """Leave out the rows of the others. `days` are the first and last of the periods."""
    if "order" not in table:  # Each order was made to one version, and all of them count.
        _Choice(table, days).make()


class _Choice:
    def __init__(self, table: Table, days: _Days) -> None:
        self._table, self._days = table, days
        self._rows: dict[Value, list[int]] = {}
        self._parts: Sequence[Value] = ()
        self._steps = (
            table["operation" if "operation" in table else "machine"].replacing(_tidied).values
        )
        self._gone: set[int] = set()
        self._ranks = functools.cache(lambda index: ranks(filled_column(table, index)))

    def make(self) -> None:
        table = self._table
        versions, states = version_columns(table, self._steps), state_columns(table)
        starts, ends = (
            [filled_column(table, n) for n in table.headed(name)[:1]]
            for name in ("valid_from", "valid_to")
        )
        if not (versions or states or starts or ends or "priority" in table):
            return
        self._parts = with_parents(table, "part").replacing(_tidied).values
        for n, part in enumerate(self._parts):
            self._rows.setdefault(part, []).append(n)
        for column in versions:
            self._narrow(column, self._asked_for)
        for column in states:
            self._by_state(column, has_versions=bool(versions))
        self._by_dates(starts, ends)
        for column in versions:
            self._narrow(column, self._preferred)
        self._ask_about_priorities()
        if self._gone:
            leave_out(table, self._gone, "another version")

    def _keep(
        self, column: Column, choose: Callable[[list[int]], Sequence[int]], reason: str
    ) -> None:
        """Narrow each part's rows to those chosen, and say so."""
        gone: list[int] = []
        for part, rows in self._rows.items():
            if len(kept := set(choose(rows))) < len(rows) and kept:
                self._rows[part] = [n for n in rows if n in kept]
                gone += (n for n in rows if n not in kept)
        if gone:
            self._gone.update(gone)
            parts = dict.fromkeys(as_text(self._parts[n]) for n in gone)
            self._table.findings.warn(
                "several_routings",
                f"{column.place(min(gone))}: left out {counted(len(gone), 'row')} of "
                f"{some(parts, 3)} as {reason}.",
            )

    def _prefer(self, column: Column, are_good: Sequence[bool | None], reason: str) -> None:
        self._keep(column, lambda rows: [n for n in rows if are_good[n]], reason)

    def _by_state(self, column: Column, *, has_versions: bool) -> None:
        are_good = column.convert(functools.partial(is_in_force, column))

        def in_force(rows: list[int]) -> Sequence[int]:
            good = [n for n in rows if are_good[n]]
            steps = {self._steps[n] for n in good}
            # A new operation that stands in for no other is simply part of the routing.
            are_stages = (
                says(as_text(column.values[n]), "stages") and self._steps[n] not in steps
                for n in rows
                if not are_good[n]
            )
            return rows if not has_versions and all(are_stages) else good

        self._keep(column, in_force, "not in force")

    def _by_dates(self, starts: list[Column], ends: list[Column]) -> None:
        """Today's date has no say. Where versions have a start, the middle of the periods has."""
        day = self._days[1] if self._days else dt.date(2098, 12, 31)
        if self._days and starts:
            day -= (day - self._days[0]) / 2
        when = f"on {day}" if self._days else "any more"
        for column in ends:
            last = self._dates(column, dt.date.max)
            self._prefer(column, [end >= day for end in last], f"not valid {when}")
            if expired := [n for rows in self._rows.values() for n in rows if last[n] < day]:
                self._table.findings.warn(
                    "expired_rows",
                    f"{column.place(expired[0])}: is not valid {when}, but the part has no other "
                    f"routing, so {counted(len(expired), 'such row')} counted in every period.",
                )
        for column in starts:
            first = self._dates(column, dt.date.min)
            self._prefer(column, [start <= day for start in first], f"not yet valid {when}")
            self._narrow(
                column.with_values([str(start) for start in first]),
                lambda _, versions: max(versions),
            )

    def _dates(self, column: Column, if_none: dt.date) -> list[dt.date]:
        spans = date_column(self._table, column)
        return [span.start if (span := spans[value]) else if_none for value in column.values]

    def _narrow(self, column: Column, choose: Callable[[Column, Versions], str | None]) -> None:
        def rows_of_one(rows: list[int]) -> Sequence[int]:
            versions: Versions = defaultdict(list)
            for n in rows:
                versions[_name(column.values[n])].append(n)
            if (
                len(versions) < 2
                or not compete(self._table, self._steps, column, versions)
                or (chosen := choose(column, versions)) is None
            ):
                return rows
            return completed(self._table, self._steps, column, versions, chosen)

        self._keep(column, rows_of_one, "another version of the routing")

    def _asked_for(self, _: Column, versions: Versions) -> str | None:
        wanted = _name(self._table.options.routing_version or "")
        return next(
            (name for name in versions if wanted and name.casefold() == wanted.casefold()), None
        )

    def _preferred(self, column: Column, versions: Versions) -> str:
        table, names = self._table, sorted(versions, key=natural_order)
        wanted = (table.options.routing_version or "").casefold()
        if wanted in ("first", "last"):
            return names[0 if wanted == "first" else -1]
        is_ranked = key(column.heading) in listed("ranked_versions")
        if "priority" in table or is_ranked:
            places = self._ranks(table.taken.get("priority", table.headings.index(column.heading)))
            best = {name: min(places[n] for n in rows) for name, rows in versions.items()}
            if sorted(best.values())[0] < sorted(best.values())[1]:
                return min(best, key=best.__getitem__)
        read = [n for role, n in table.taken.items() if role != "version"] + list(
            table.taken_across
        )
        contents = {
            tuple(
                sorted(
                    str([table.row(n)[c] for c in read if c != table.taken["part"]]) for n in rows
                )
            )
            for rows in versions.values()
        }
        if len(contents) == 1:
            return names[-1]
        row = versions[names[1]][0]
        raise ask(
            column.place(row),
            f"{quoted(as_text(self._parts[row]))} has the routing versions {some(names)}, and "
            "nothing says which is in use",
            [
                answer("each part's last version is", routing_version="last"),
                answer("its first is", routing_version="first"),
                table.answer_with("they are no versions, and add up", version=""),
            ],
        )

    def _ask_about_priorities(self) -> None:
        """With no operations, nothing says which row a less preferred one could stand in for."""
        table = self._table
        if "priority" not in table or "operation" in table:
            return
        places, column = self._ranks(table.taken["priority"]), table["priority"]
        if table.chosen("priority"):
            self._keep(
                column,
                lambda rows: [n for n in rows if places[n] == min(places[m] for m in rows)],
                "alternatives",
            )
        elif rows := [n for own in self._rows.values() for n in own if places[n] != places[own[0]]]:
            raise ask(
                column.place(rows[0]),
                "differs within a part, so some of its rows may be alternatives to others",
                [
                    table.answer_with("only the preferred rows count", priority=column.heading),
                    table.answer_with("all rows count", priority=""),
                ],
            )


def _tidied(value: Value) -> Value:
    return tidy(as_text(value))


def _name(value: Value) -> str:
    """Version 01 is version 1."""
    text = as_text(value).strip()
    return text.lstrip("0") or text[:1] if text.isdigit() else text
