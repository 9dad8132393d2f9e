"""A grid that has been understood as one of the tables, and keeps a record of how it is read."""

import dataclasses
import operator
from collections.abc import Collection, Container, Sequence

from cellplan._wording import quoted, some
from cellplan.tables._findings import Findings, and_more_rows
from cellplan.tables._grids.grid import Grid
from cellplan.tables._options import ReadOptions
from cellplan.tables._questions import Answer, answer
from cellplan.tables._reading import TableReading
from cellplan.tables._schemas import Schema
from cellplan.tables._spelling.dates import as_whole
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.names import tidy
from cellplan.tables._spelling.values import Row, Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed, words
from cellplan.tables._tables.body import UNNAMED_TOTAL, find_body
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.header.row import Header
from cellplan.tables._tables.header.search import find_header


class Table:
    """The rows of data under a header. `known` is as for `find_body`."""

    def __init__(
        self,
        grid: Grid,
        schema: Schema,
        options: ReadOptions,
        findings: Findings,
        known: Container[str] | None = (),
    ) -> None:
        if not grid.rows and grid.is_from_python:  # An empty list has no header.
            grid = dataclasses.replace(grid, rows=[schema.required])
        self.grid, self.schema, self.options, self.findings = grid, schema, options, findings
        self.header: Header = find_header(grid, schema, options)
        self.headings = [tidy(as_text(cell)) for cell in self.header.cells]
        self.taken = dict(self.header.columns)
        self.taken_across: Sequence[int] = ()
        self.filled: set[str] = set()
        self.notes = list(grid.notes)
        self._columns: dict[int, Column] = {}
        above = (cell for row in grid.rows[: self.header.index] for cell in row)
        self.titles = [tidy(cell) for cell in above if isinstance(cell, str) and cell.strip()]
        keys = [self.taken[role] for role in schema.keys if role in self.taken]
        self._body = find_body(grid, self.header, keys, known)
        self._report_odd_rows()

    def __len__(self) -> int:
        return len(self._body.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.taken

    def __getitem__(self, role: str) -> Column:
        """The column of a role. That of a role which the table lacks is empty throughout."""
        if role in self.taken:
            column = self.column_at(self.taken[role])
            return column.replacing(as_whole) if role in ("period", "date", "year") else column
        return Column(role, [""] * len(self), self.row_place, self.grid, self.findings)

    def column_at(self, index: int) -> Column:
        def place(n: int) -> str:
            return f"{self.row_place(n)}, column {self.column_name(index)}"

        if index not in self._columns:
            values = list(map(operator.itemgetter(index), self._body.rows))
            self._columns[index] = Column(
                self.headings[index], values, place, self.grid, self.findings
            )
        return self._columns[index]

    def row(self, n: int) -> Row:
        return self._body.rows[n]

    def chosen(self, role: str) -> str | None:
        """The header that the user has named for a role. "" says that there is none."""
        return self.options.columns.get(f"{self.schema.name}.{role}")

    def answer_with(self, label: str, **headings: str) -> Answer:
        """The answer that chooses these headers, by role."""
        return answer(label, columns={f"{self.schema.name}.{r}": h for r, h in headings.items()})

    def headed(self, *entries: str) -> list[int]:
        """The unread columns whose heading is in one of these lists of the vocabulary."""
        unread = self.unread_columns()
        return [n for entry in entries for n in unread if key(self.headings[n]) in listed(entry)]

    def column_name(self, index: int) -> str:
        return quoted(self.headings[index]) if self.headings[index] else str(index + 1)

    def row_place(self, n: int) -> str:
        return self.grid.numbered_place(self._body.numbers[n])

    def row_number(self, n: int) -> int:
        return self.grid.origin(self._body.numbers[n])[1]

    def header_place(self, index: int | None = None) -> str:
        place = self.grid.row_place(self.header.index)
        return place if index is None else f"{place}, column {self.column_name(index)}"

    def is_child(self, role: str) -> bool:
        """In a nested export, whether a role's column belongs to the rows under a parent."""
        found = match(self.headings[self.taken[role]], role)
        return found is not None and found.is_child

    @property
    def is_nested(self) -> bool:
        return any(map(self.is_child, self.taken))

    def free_columns(self) -> list[int]:
        """The columns with a heading that no role has taken."""
        taken = {*self.taken.values(), *self.taken_across}
        return [n for n, heading in enumerate(self.headings) if heading and n not in taken]

    def unread_columns(self) -> list[int]:
        """The free columns, less those that the user has said to pass over."""
        ignored = set(map(key, self.options.ignore_columns))
        return [n for n in self.free_columns() if key(self.headings[n]) not in ignored]

    def leave_out(self, rows: Collection[int], reason: str) -> None:
        """Drop rows, given by their places from 0, before any column is read."""
        body = self._body
        body.skipped[reason] += [body.numbers[n] for n in sorted(rows)]
        body.drop(rows)
        self._columns.clear()

    def fill(self, role: str, values: Sequence[Value]) -> None:
        """Put other values in a role's column. Its blanks are then gaps, and never children."""
        self.filled.add(role)
        n, body = self.taken[role], self._body
        if values is not self.column_at(n).values:
            pairs = zip(body.rows, values, strict=True)
            body.rows = [row if row[n] == v else (*row[:n], v, *row[n + 1 :]) for row, v in pairs]
            del self._columns[n]

    def note(self, text: str) -> None:
        """Record something for `cellplan check` to say."""
        if text not in self.notes:
            self.notes.append(text)

    def reading(self) -> TableReading:
        skipped = {
            "above the header": self.grid.row_numbers[: self.header.index],
            **self._body.skipped,
        }
        columns = {role: self.headings[n] for role, n in self.taken.items()}
        if self.header.across:
            across = some(self.headings[n] for n in self.taken_across)
            self.note(f"wide form, with a column for each {self.header.across}: {across}")
        return TableReading(
            table=self.schema.name,
            source=self.grid.place,
            dialect=self.grid.dialect,
            rows=len(self),
            columns=columns,
            ignored_columns=tuple(self.headings[n] for n in self.free_columns()),
            skipped_rows={
                reason: tuple(self.grid.origin(n)[1] for n in dict.fromkeys(rows))
                for reason, rows in skipped.items()
                if rows
            },
            notes=tuple(self.notes),
        )

    def _report_odd_rows(self) -> None:
        if overlong := self._body.overlong:
            others = and_more_rows(len(overlong) - 1)
            self.findings.fault(
                self.grid.numbered_place(overlong[0]),
                f"has more values than the header has columns{others}; a name or a number with "
                f"{self.grid.separator!r} in it needs quotes around it",
            )
        if not len(self) and not self.grid.is_from_python:
            self.findings.warn("empty_table", f"{self.grid.place} has no rows below its header.")
        if rows := self._body.skipped.get(UNNAMED_TOTAL):
            place = self.grid.origin(rows[0])[0]
            own = (n for where, n in map(self.grid.origin, rows) if where == place)
            message = f"{place}, row {some(own)}: left out as a row {UNNAMED_TOTAL}."
            self.findings.warn("skipped_row", message)
        for title in self.titles:
            if not listed("thousands").keys().isdisjoint(words(title)):
                self.findings.warn(
                    "scaled_figures",
                    f"{self.grid.place} is titled {quoted(title)}, but its figures are taken as "
                    "they stand. Write them out in full.",
                )
