"""A table as its recipe makes it, with a ledger of the rows that did not go into it."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from cellplan.tables._apply.column import Column
from cellplan.tables._apply.frame import Frame
from cellplan.tables._findings import Findings, refusal
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Sources
from cellplan.tables._options import ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._questions import Answer, answer
from cellplan.tables._reading import Fate
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import Schema
from cellplan.tables._values.dates import as_whole


@dataclass(frozen=True, slots=True)
class Context:
    """What the tables of one reading share."""

    sources: Sources
    options: ReadOptions
    findings: Findings


@dataclass(frozen=True, slots=True)
class Entry:
    """Some rows, and what became of them. They are `is_kept` if the table still holds them."""

    code: str
    reason: str
    numbers: Sequence[int]
    frame: Frame | None = None
    fate: Fate = "left out"
    is_kept: bool = False


@dataclass(eq=False)
class Table:
    """Rows of data, whose columns go by their roles.

    Attributes:
        written: The headings as the file has them, before any step.
        titles: The texts above the header.
        joined: The other grids that it drew on.
    """

    schema: Schema
    recipe: TableRecipe
    context: Context
    frame: Frame
    written: Sequence[str] = ()
    titles: Sequence[str] = ()
    ledger: list[Entry] = field(default_factory=list)
    joined: list[Grid] = field(default_factory=list)
    _columns: dict[tuple[Frame, str], Column] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.frame)

    def __bool__(self) -> bool:
        return True

    def __contains__(self, role: str) -> bool:
        return role in self.recipe.columns

    def __getitem__(self, role: str) -> Column:
        """The column of a role. That of a role which the table lacks is empty throughout."""
        if role not in self:
            return Column(role, [""] * len(self), self.frame.place, self.grid, self.findings)
        column = self.column(self.recipe.columns[role])
        return column.replacing(as_whole) if role in ("period", "date", "year") else column

    @property
    def grid(self) -> Grid:
        return self.frame.grid

    @property
    def place(self) -> Place:
        return Place(self.grid.place)

    @property
    def options(self) -> ReadOptions:
        return self.context.options

    @property
    def findings(self) -> Findings:
        return self.context.findings

    def column(self, heading: str) -> Column:
        frame = self.frame
        if (frame, heading) not in self._columns:
            self._columns = {at: column for at, column in self._columns.items() if at[0] is frame}
            self._columns[frame, heading] = Column(
                heading, frame[heading], lambda n: frame.place(n, heading), self.grid, self.findings
            )
        return self._columns[frame, heading]

    def header_place(self, role: str | None = None) -> Place:
        return self.frame.header_place(self.recipe.columns.get(role or ""))

    def runs_across(self, role: str) -> bool:
        """Whether the names of a role were the headings of a wide table."""
        unpivot = self.recipe.unpivot
        return unpivot is not None and unpivot.names == self.recipe.columns.get(role)

    def records(self, *roles: str) -> bool:
        """Whether it has all these times or dates, as those of work done."""
        return all(self.recipe.columns.get(role) in self.recipe.recorded for role in roles)

    def rely_on_order(self, purpose: str, remedy: str = "") -> None:
        """Refuse rows that a database may give in any order."""
        if not self.grid.has_order:
            raise refusal(
                self.place,
                f"has its rows in no fixed order, which is needed {purpose}. Read it by a query "
                f"with ORDER BY under [queries] in a recipe{remedy and f', or {remedy}'}",
            )

    def answer_with(self, label: str, **headings: str) -> Answer:
        """The answer that chooses these headers, by role."""
        return answer(label, columns={f"{self.schema.name}.{r}": h for r, h in headings.items()})

    def note(self, text: str) -> None:
        self.findings.note(self.schema.name, text)

    def record(self, rows: Collection[int], code: str, reason: str) -> None:
        """Enter rows that do not count in the ledger, by their places from 0. They stay put."""
        if rows:
            frame = self.frame.take(sorted(rows))
            self.ledger.append(Entry(code, reason, frame.numbers, frame, is_kept=True))

    def leave_out(
        self, rows: Collection[int], code: str, reason: str, fate: Fate = "left out"
    ) -> None:
        """Enter rows in the ledger, and drop them."""
        if rows:
            frame = self.frame.take(sorted(rows))
            self.ledger.append(Entry(code, reason, frame.numbers, frame, fate))
            kept = itertools.filterfalse(set(rows).__contains__, range(len(self)))
            self.frame = self.frame.take(list(kept))
