"""Keeps one version of each part's routing: the one asked for, in force or preferred."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Sequence

from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.column import Column
from cellplan.tables._apply.columns.date_order import date_column
from cellplan.tables._apply.columns.numbers import ranks
from cellplan.tables._apply.table import Table
from cellplan.tables._questions import answer, ask
from cellplan.tables._recipe.steps import KeepVersion
from cellplan.tables._values.labels import is_no
from cellplan.tables._values.names import tidy
from cellplan.tables._values.steps import step_number
from cellplan.tables._values.values import Value, as_text, is_blank
from cellplan.tables._values.words import key, says

Days = tuple[dt.date, dt.date] | None
# The rows of each of a part's versions, by its name.
_Versions = dict[str, list[int]]


def keep_versions(table: Table, days: Days) -> None:
    """Take the recipe's steps of this kind. `days` are the first and last of the periods."""
    for step in table.recipe.steps:
        if isinstance(step, KeepVersion):
            _Choice(table, step).make(days)


class _Choice:
    def __init__(self, table: Table, step: KeepVersion) -> None:
        self._table, self._step = table, step
        self._parts = table["part"].replacing(_tidied).values
        self._steps = (
            table["operation" if "operation" in table else "machine"].replacing(_tidied).values
        )
        self._rows: dict[Value, list[int]] = defaultdict(list)
        for n, part in enumerate(self._parts):
            self._rows[part].append(n)
        self._gone: set[int] = set()
        self._ranks = ranks(table.column(step.rank)) if step.rank else None

    def make(self, days: Days) -> None:
        table, step = self._table, self._step
        versions = list(map(table.column, (*step.routings, *step.versions)))
        for column in versions:
            self._narrow(column, self._asked_for)
        for column in map(table.column, (*step.in_force, *step.states)):
            self._by_state(column, has_versions=bool(versions))
        self._by_dates(days)
        for column in versions:
            self._narrow(column, self._preferred)
        table.leave_out(self._gone, "other_version", "another version")

    def _keep(self, column: Column, choose: Callable[[list[int]], Sequence[int]], why: str) -> None:
        """Narrow each part's rows to those chosen, unless none is, and say so."""
        gone: list[int] = []
        for part, rows in self._rows.items():
            if len(kept := set(choose(rows))) < len(rows) and kept:
                self._rows[part] = [n for n in rows if n in kept]
                gone += (n for n in rows if n not in kept)
        if gone:
            self._gone.update(gone)
            place, parts = column.place(min(gone)), dict.fromkeys(self._parts[n] for n in gone)
            message = f"{place}: left out {counted(len(gone), 'row')} of {some(parts, 3)} as {why}."
            self._table.findings.warn("several_routings", place, message)

    def _prefer(self, column: Column, are_good: Sequence[bool], why: str) -> None:
        self._keep(column, lambda rows: [n for n in rows if are_good[n]], why)

    def _by_state(self, column: Column, *, has_versions: bool) -> None:
        is_crossed = "x" in map(key, map(as_text, column.distinct))

        def is_in_force(value: Value) -> bool:
            if column.heading in self._step.in_force:
                return not is_no(value) and not (is_crossed and is_blank(value))
            return not says(as_text(value), "out_of_force")

        are_good = column.convert(is_in_force)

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

    def _by_dates(self, days: Days) -> None:
        """Today's date has no say. Where versions have a start, the middle of the periods has."""
        table, step = self._table, self._step
        day = days[1] if days else dt.date(2098, 12, 31)
        if days and step.valid_from:
            day -= (day - days[0]) / 2
        when = f"on {day}" if days else "any more"
        if step.valid_to:
            last = self._dates(column := table.column(step.valid_to), dt.date.max)
            self._prefer(column, [end >= day for end in last], f"not valid {when}")
            if expired := [n for rows in self._rows.values() for n in rows if last[n] < day]:
                table.findings.warn(
                    "expired_rows",
                    column.place(expired[0]),
                    f"{column.place(expired[0])}: is not valid {when}, but the part has no other "
                    f"routing, so {counted(len(expired), 'such row')} counted in every period.",
                )
        if step.valid_from:
            first = self._dates(column := table.column(step.valid_from), dt.date.min)
            self._prefer(column, [start <= day for start in first], f"not yet valid {when}")
            self._narrow(column.with_values(list(map(str, first))), lambda _, own: max(own))

    def _dates(self, column: Column, if_none: dt.date) -> list[dt.date]:
        spans = date_column(self._table, column)
        return [span.start if (span := spans[value]) else if_none for value in column.values]

    def _narrow(self, column: Column, choose: Callable[[Column, _Versions], str | None]) -> None:
        def rows_of_one(rows: list[int]) -> Sequence[int]:
            versions: _Versions = defaultdict(list)
            for n in rows:
                versions[_name(column.values[n])].append(n)
            if len(versions) < 2 or not self._compete(column.heading, versions):
                return rows
            chosen = choose(column, versions)
            return rows if chosen is None else self._completed(column.heading, versions, chosen)

        self._keep(column, rows_of_one, "another version of the routing")

    def _compete(self, heading: str, versions: _Versions) -> bool:
        """Operations that each have a revision or a date of their own make up one routing."""
        steps = [{self._steps[n] for n in rows} for rows in versions.values()]
        in_all, names_routings = len(set().union(*steps)), heading in self._step.routings
        if names_routings and in_all > 1 and all(len(rows) == 1 for rows in versions.values()):
            return False  # It numbers the lines.
        if sum(map(len, steps)) > in_all:
            return True
        if names_routings:
            return min(map(len, steps)) > 1
        return heading != self._step.valid_from and "operation" not in self._table

    def _completed(self, heading: str, versions: _Versions, chosen: str) -> list[int]:
        """A version that lacks the first operation only replaces some of an earlier one's."""
        rows, step_of = versions[chosen], self._steps
        steps = {step_of[n] for n in rows}
        names = sorted(versions, key=_natural_order)
        earlier = [(name, n) for name in names[: names.index(chosen)][::-1] for n in versions[name]]
        old = [step_of[n] for n in sorted(n for _, n in earlier)]
        is_an_update = heading == self._step.valid_from and steps < set(old)
        if not ("operation" in self._table or is_an_update) or steps.isdisjoint(old):
            return rows
        if min(old, key=lambda step: step_number(as_text(step)) or 0) in steps:
            return rows
        newest: dict[Value, str] = dict.fromkeys(steps, chosen)
        return [*rows, *(n for name, n in earlier if newest.setdefault(step_of[n], name) == name)]

    def _asked_for(self, _: Column, versions: _Versions) -> str | None:
        wanted = _name(self._step.take).casefold()
        return next((name for name in versions if wanted and name.casefold() == wanted), None)

    def _preferred(self, column: Column, versions: _Versions) -> str:
        table, names = self._table, sorted(versions, key=_natural_order)
        if (wanted := self._step.take.casefold()) in ("first", "last"):
            return names[0 if wanted == "first" else -1]
        if places := self._ranks:
            best = {name: min(places[n] for n in rows) for name, rows in versions.items()}
            if sorted(best.values())[0] < sorted(best.values())[1]:
                return min(best, key=best.__getitem__)
        read = [table.frame[h] for role, h in table.recipe.columns.items() if role != "version"]
        contents = {
            tuple(sorted(str([values[n] for values in read]) for n in rows))
            for rows in versions.values()
        }
        if len(contents) == 1:
            return names[-1]
        row = versions[names[1]][0]
        raise ask(
            "routing_version",
            column.place(row),
            f"{quoted(as_text(self._parts[row]))} has the routing versions {some(names)}, and "
            "nothing says which is in use",
            [
                answer("each part's last version is", routing_version="last"),
                answer("its first is", routing_version="first"),
                table.answer_with("they are no versions, and add up", version=""),
            ],
        )


def _natural_order(name: str) -> list[tuple[int, str]]:
    """V9 comes before V10."""
    pieces = re.split(r"(\d+)", name)
    return [(len(piece), piece) if piece.isdigit() else (0, piece) for piece in pieces]


def _tidied(value: Value) -> Value:
    return tidy(as_text(value))


def _name(value: Value) -> str:
    """Version 01 is version 1."""
    text = as_text(value).strip()
    return text.lstrip("0") or text[:1] if text.isdigit() else text
