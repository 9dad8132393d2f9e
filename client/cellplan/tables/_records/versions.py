"""Keeps one version of each part's routing: the one asked for, in force or preferred."""

import datetime as dt
import functools
import re
from collections import defaultdict
from collections.abc import Callable, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._columns.date_order import date_column
from cellplan.tables._columns.parents import with_parents, with_parts_figure
from cellplan.tables._columns.priorities import ranks
from cellplan.tables._questions import answer, ask
from cellplan.tables._records.doubtful_rows import leave_out
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

_Days = tuple[dt.date, dt.date] | None
# The rows of each of a part's versions, by its name.
_Versions = dict[str, list[int]]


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
        self._ranks = functools.cache(lambda index: ranks(self._column(index)))

    def make(self) -> None:
        table = self._table
        versions, states = self._version_columns(), self._state_columns()
        starts, ends = (
            list(map(self._column, table.headed(name)[:1])) for name in ("valid_from", "valid_to")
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
        self._doubt_priorities()
        if self._gone:
            leave_out(table, self._gone, "another version")

    def _column(self, index: int) -> Column:
        return with_parts_figure(self._table, self._table.column_at(index))

    def _version_columns(self) -> list[Column]:
        table = self._table
        if table.chosen("version") == "":
            return []
        found = table.headed("routing_names")
        found += [table.taken["version"]] if "version" in table else []
        for n in table.headed("ranked_versions"):
            if "operation" in table and "priority" not in table and self._ranks_machines(n):
                table.taken["priority"] = n
            else:
                found.append(n)
        columns = list(map(self._column, found))
        if table.is_nested and "part" not in table.filled and not table.is_child("part"):
            columns += self._listings()
        return columns

    def _listings(self) -> list[Column]:
        """A nested export names a part again where another of its routings starts."""
        parts = self._table["part"]
        given = [value for value in parts.values if not is_blank(value)]
        if len(given) in (len(set(given)), len(parts.values)):
            return []
        rows = [
            "" if is_blank(v) else f"row {self._table.row_number(n)}"
            for n, v in enumerate(parts.values)
        ]
        return [with_parts_figure(self._table, parts.with_values(rows))]

    def _ranks_machines(self, index: int) -> bool:
        """Whether "Alternative" is said of single operations: each then has a first choice."""
        parts, places = (
            with_parents(self._table, "part").values,
            ranks(self._table.column_at(index)),
        )
        best: dict[Value, float] = {}
        for part, place in zip(parts, places, strict=True):
            best[part] = min(best.get(part, place), place)
        rows = list(zip(parts, self._steps, places, strict=True))
        return {row[:2] for row in rows} == {row[:2] for row in rows if row[2] == best[row[0]]}

    def _state_columns(self) -> list[Column]:
        table = self._table
        states = [
            n
            for n in table.unread_columns()
            if match(table.headings[n], "status") and table.chosen("status") != ""
        ]
        states += [table.taken["status"]] if "status" in table else []
        return list(map(self._column, [*table.headed("active"), *states]))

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
        are_good = column.convert(functools.partial(_is_in_force, column))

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

    def _narrow(self, column: Column, choose: Callable[[Column, _Versions], str | None]) -> None:
        def rows_of_one(rows: list[int]) -> Sequence[int]:
            versions: _Versions = defaultdict(list)
            for n in rows:
                versions[_name(column.values[n])].append(n)
            if (
                len(versions) < 2
                or not self._compete(column, versions)
                or (chosen := choose(column, versions)) is None
            ):
                return rows
            return self._completed(column, versions, chosen)

        self._keep(column, rows_of_one, "another version of the routing")

    def _compete(self, column: Column, versions: _Versions) -> bool:
        """Operations that each have a revision or a date of their own make up one routing."""
        steps = [{self._steps[n] for n in rows} for rows in versions.values()]
        if (
            key(column.heading) in listed("routing_names")
            and all(len(rows) == 1 for rows in versions.values())
            and len(set().union(*steps)) > 1
        ):
            return False  # It numbers the lines.
        if sum(map(len, steps)) > len(set().union(*steps)):
            return True
        is_dated = key(column.heading) in listed("valid_from")
        is_marked = "operation" not in self._table and key(column.heading) not in listed(
            "routing_names"
        )
        return not is_dated and (
            is_marked
            or (
                min(map(len, steps)) > 1
                and (
                    "operation" not in self._table or key(column.heading) in listed("routing_names")
                )
            )
        )

    def _completed(self, column: Column, versions: _Versions, chosen: str) -> list[int]:
        """A version that lacks the first operation only replaces some of an earlier one's."""
        rows = versions[chosen]
        steps = {self._steps[n] for n in rows}
        earlier = [
            n
            for name in sorted(versions, key=_natural, reverse=True)
            if _natural(name) < _natural(chosen)
            for n in versions[name]
        ]
        is_an_update = key(column.heading) in listed("valid_from") and steps < {
            self._steps[n] for n in earlier
        }
        if not earlier or not ("operation" in self._table or is_an_update):
            return rows
        first = min(
            (self._steps[n] for n in sorted(earlier)),
            key=lambda step: step_number(as_text(step).strip()) or 0,
        )
        is_disjoint = steps.isdisjoint(self._steps[n] for n in earlier)
        if first in steps or is_disjoint:
            return rows
        name_of = {n: name for name, own in versions.items() for n in own}
        newest: dict[Value, str] = {}
        kept = [
            n
            for n in earlier
            if self._steps[n] not in steps
            and newest.setdefault(self._steps[n], name_of[n]) == name_of[n]
        ]
        return [*rows, *kept]

    def _asked_for(self, _: Column, versions: _Versions) -> str | None:
        wanted = _name(self._table.options.routing_version or "")
        return next(
            (name for name in versions if wanted and name.casefold() == wanted.casefold()), None
        )

    def _preferred(self, column: Column, versions: _Versions) -> str:
        table, names = self._table, sorted(versions, key=_natural)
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
                table.giving("they are no versions, and add up", version=""),
            ],
        )

    def _doubt_priorities(self) -> None:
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
                    table.giving("only the preferred rows count", priority=column.heading),
                    table.giving("all rows count", priority=""),
                ],
            )


def _is_in_force(column: Column, value: Value) -> bool:
    text = as_text(value)
    if key(column.heading) in listed("active"):
        return key(text) not in listed("no") and (
            bool(key(text)) or "x" not in map(key, map(as_text, column.distinct))
        )
    return not says(text, "out_of_force")


def _tidied(value: Value) -> Value:
    return tidy(as_text(value))


def _name(value: Value) -> str:
    """Version 01 is version 1."""
    text = as_text(value).strip()
    return text.lstrip("0") or text[:1] if text.isdigit() else text


def _natural(name: str) -> list[tuple[int, str]]:
    """V9 comes before V10."""
    return [
        (len(piece), piece) if piece.isdigit() else (0, piece) for piece in re.split(r"(\d+)", name)
    ]
