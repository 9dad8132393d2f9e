"""One column of a table, read value by value, with each fault put in its place."""

import dataclasses
import functools
from collections import Counter
from collections.abc import Callable, KeysView, Sequence
from dataclasses import dataclass
from typing import TypeVar

from cellplan._wording import counted, quoted
from cellplan.tables._findings import Findings, and_more_rows
from cellplan.tables._grids.grid import Grid
from cellplan.tables._place import Place
from cellplan.tables._questions import Answer, Doubt
from cellplan.tables._values.names import CONTROL, SPREADSHEET_ERROR, KnownNames, tidy, unguard
from cellplan.tables._values.values import Value, as_text

T = TypeVar("T")
_MOST_FAULTS = 8


class BadValueError(Exception):
    """A value cannot be used. A function may stand for a message that is dear to work out."""

    def __init__(
        self, cause: str | Callable[[], str], code: str = "", answers: Sequence[Answer] = ()
    ) -> None:
        self.cause, self.code, self.answers = cause, code, answers

    def __str__(self) -> str:
        return self.cause if isinstance(self.cause, str) else self.cause()


@dataclass(frozen=True, eq=False)
class Column:
    """Values, with `place(n)` to say where the nth stands."""

    heading: str
    values: Sequence[Value]
    place: Callable[[int], Place]
    grid: Grid
    findings: Findings

    @functools.cached_property
    def distinct(self) -> KeysView[Value]:
        """The different values, in the order in which they first appear."""
        return dict.fromkeys(self.values).keys()

    def with_values(self, values: Sequence[Value]) -> "Column":
        return dataclasses.replace(self, values=values)

    def replacing(self, change: Callable[[Value], Value]) -> "Column":
        """The column with each value changed, or itself if none is."""
        changed = {value: change(value) for value in self.distinct}
        if all(old is new for old, new in changed.items()):
            return self
        return self.with_values(list(map(changed.__getitem__, self.values)))

    def in_rows(self, rows: Sequence[int]) -> "Column":
        """The values of some rows, which keep their places."""
        values = list(map(self.values.__getitem__, rows))
        return dataclasses.replace(self, values=values, place=lambda n: self.place(rows[n]))

    def rows_with(self, test: Callable[[Value], object]) -> list[int]:
        found = set(filter(test, self.distinct))
        return [n for n, value in enumerate(self.values) if value in found] if found else []

    def convert(self, read: Callable[[Value], T]) -> list[T | None]:
        """Read every value; one that raises BadValueError is reported and gives None."""
        return list(map(self.meanings(read).__getitem__, self.values))

    def meanings(self, read: Callable[[Value], T]) -> dict[Value, T | None]:
        """The same for each distinct value, of which an export of any length has few."""
        meanings: dict[Value, T | None] = dict.fromkeys(self.distinct)
        bad: dict[Value, BadValueError] = {}
        for value in meanings:
            try:
                meanings[value] = read(value)
            except BadValueError as error:
                bad[value] = error.with_traceback(None)
        if bad:
            self._report(bad)
        return meanings

    def names(self, known: KnownNames | None = None, *, required: bool = True) -> list[str | None]:
        """The values as names, which must be among the `known` ones if those are given."""

        def read(value: Value) -> str | None:
            if known and not self.grid.separator and value in known:
                return as_text(value)
            name = self.name(value)
            if not name and required:
                raise BadValueError("is empty")
            if name and known and name not in known:
                raise BadValueError(lambda: known.explain(name))
            return name or None

        return self.convert(read)

    def name(self, value: Value) -> str:
        """One value as a name, or "" if it is empty."""
        text = as_text(value)
        refuse_spreadsheet_error(text)
        name = unguard(text) if self.grid.separator else tidy(text)
        if not name.isprintable() and CONTROL.search(name) and not text.startswith("'"):
            raise BadValueError(f"{quoted(name)} has a control character, a sign of damage")
        return name

    def fault(self, n: int, description: str) -> None:
        self.findings.fault(self.place(n), description)

    def fault_in_rows(self, rows: Sequence[int], description: str) -> None:
        """One fault for all the rows that have it."""
        self.fault(rows[0], description + and_more_rows(len(rows) - 1))

    def _report(self, bad: dict[Value, BadValueError]) -> None:
        """The first few faults, and one question of each kind."""
        counts = Counter(self.values)
        for code in dict.fromkeys(error.code for error in bad.values() if error.code):
            value, *others = (value for value, error in bad.items() if error.code == code)
            more = sum(counts[other] for other in (value, *others)) - 1
            place, error = self.place(self.values.index(value)), bad[value]
            cause = str(error) + and_more_rows(more)
            self.findings.doubt(Doubt(code=code, place=place, cause=cause, answers=error.answers))
        faulty = [value for value, error in bad.items() if not error.code]
        for value in faulty[:_MOST_FAULTS]:
            self.fault(self.values.index(value), f"{bad[value]}{and_more_rows(counts[value] - 1)}")
        if rest := faulty[_MOST_FAULTS:]:
            more_faults = counted(sum(counts[value] for value in rest), "more fault")
            self.fault(self.values.index(rest[0]), f"from here on, the column has {more_faults}")


def refuse_spreadsheet_error(text: str) -> None:
    if text.startswith("#") and SPREADSHEET_ERROR.fullmatch(text.strip()):
        raise BadValueError(
            f"{quoted(text)} is a formula that failed or was never worked out; mend it in the "
            "spreadsheet and save again"
        )
