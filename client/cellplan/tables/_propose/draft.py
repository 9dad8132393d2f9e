"""A recipe in the making."""

import dataclasses
import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cellplan._wording import quoted
from cellplan.tables._apply.opening import open_table
from cellplan.tables._apply.table import Context
from cellplan.tables._findings import Findings
from cellplan.tables._grids.grid import Grid
from cellplan.tables._grids.sources import Source
from cellplan.tables._options import ReadOptions
from cellplan.tables._place import Place
from cellplan.tables._propose.headings import is_understood, match
from cellplan.tables._propose.sample import Sample, rows_to_judge
from cellplan.tables._propose.vocabulary import listed
from cellplan.tables._questions import Answer, answer
from cellplan.tables._recipe.steps import (
    Filter,
    KeepVersion,
    Shaping,
    Step,
    columns_made,
    columns_read,
)
from cellplan.tables._recipe.table_recipe import TableRecipe
from cellplan.tables._schemas import Schema
from cellplan.tables._values.words import key


@dataclass(eq=False)
class Draft:
    """What has been settled of one table so far.

    Attributes:
        written: The headings as the file has them.
        roles: The heading that has each role.
        made: Of those, the ones that a step has made for their roles.
        others: The drafts of the tables that were proposed before this one, by table.
        neighbours: The sources that have been chosen for all tables, by table.
    """

    schema: Schema
    context: Context
    grids: Sequence[Grid]
    recipe: TableRecipe
    written: Sequence[str] = ()
    roles: dict[str, str] = field(default_factory=dict)
    made: dict[str, str] = field(default_factory=dict)
    others: Mapping[str, "Draft"] = field(default_factory=dict)
    neighbours: Mapping[str, Sequence[Source]] = field(default_factory=dict)
    _latest: tuple[object, Sample] | None = field(default=None, init=False)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def __getitem__(self, role: str) -> str:
        return self.roles[role]

    @property
    def options(self) -> ReadOptions:
        return self.context.options

    @property
    def missing(self) -> list[str]:
        return self.schema.missing(self.roles)

    @property
    def sample(self) -> Sample:
        """The rows as the steps so far make them."""
        keys = {role: self.roles.get(role, "") for role in self.schema.keys}
        is_wide = self.recipe.unpivot is not None
        are_known = is_wide or all(heading in self.written for heading in keys.values())
        keys = keys | {"order": self.roles.get("order", "")} if are_known else {}
        state = self.recipe.steps, self.recipe.labels, keys, self.written
        if not self._latest or self._latest[0] != state:
            recipe = TableRecipe(
                header_rows=self.recipe.header_rows,
                labels=self.recipe.labels,
                steps=self.recipe.steps,
                columns={
                    role: heading for role, heading in keys.items() if heading in self.written
                },
                ignored=self._ignored(()),
                repeats="add",
                date_order=self.options.date_order or "day-first",
            )
            name = (
                self.grids[0],
                self.schema,
                repr((recipe, self.options.only, self.options.without, self.options.decimal)),
            )
            self._latest = state, self.context.sources.cached(name, lambda: self._sample(recipe))
        return self._latest[1]

    def copy(self, **changes: Any) -> "Draft":
        return dataclasses.replace(self, roles=dict(self.roles), made=dict(self.made), **changes)

    def finished(self) -> TableRecipe:
        columns = {role: self.roles[role] for role in self.schema.roles if role in self}
        return dataclasses.replace(
            self.recipe, columns=columns, ignored=self._ignored(columns.values())
        )

    def set(self, **fields: Any) -> None:
        self.recipe = dataclasses.replace(self.recipe, **fields)

    def add(self, step: Step, **roles: str) -> None:
        """Add a step, and give roles to columns that it makes."""
        steps = sorted((*self.recipe.steps, step), key=lambda own: not isinstance(own, Shaping))
        self.set(steps=tuple(dict(zip(map(repr, steps), steps, strict=True)).values()))
        if columns_made(step):  # It may have taken the columns of some roles.
            before, self.roles = self.roles, {}
            self.roles = {r: h for r, h in before.items() if h in self.sample.headings}
        self.made |= roles
        self.roles |= roles

    def drop(self, *roles: str) -> None:
        for role in roles:
            self.roles.pop(role, None)

    def new_heading(self, wanted: str) -> str:
        """A heading for a column that a step makes."""
        options = itertools.chain([wanted], (f"{wanted} {n}" for n in itertools.count(2)))
        return next(h for h in options if h not in self.sample.headings and h not in self.written)

    def chosen(self, role: str) -> str | None:
        """The header that the user has named for a role. "" says that there is none."""
        return self.options.columns.get(f"{self.schema.name}.{role}")

    def is_open(self, role: str) -> bool:
        """Whether a role has no column, and the user has not said that there is none."""
        return role in self.schema.roles and role not in self and self.chosen(role) is None

    def is_clean(self, *roles: str) -> bool:
        """Whether these roles, or else all, stand under their own names, as we write them."""
        return all(self.roles.get(role) == role for role in roles or self.roles)

    def is_called(self, *roles: str) -> bool:
        """The same in any letter case."""
        return all(key(self.roles.get(role, "")) == key(role) for role in roles)

    def free(self) -> list[str]:
        """The columns that have no role, and that the user has not said to pass over."""
        ignored = set(map(key, (*self.options.ignore_columns, *self.options.only)))
        steps = (step for step in self.recipe.steps if isinstance(step, Filter | KeepVersion))
        taken = {*self.roles.values(), *(h for step in steps for h in columns_read(step))}
        return [h for h in self.sample.headings if h not in taken and key(h) not in ignored]

    def headed(self, *entries: str) -> list[str]:
        """The free columns whose heading is in one of these lists of the vocabulary."""
        return [h for entry in entries for h in self.free() if key(h) in listed(entry)]

    def unknown(self) -> list[str]:
        """The free columns with values whose heading says nothing of what they are."""
        return [h for h in self.free() if not is_understood(h) and self.sample.counts(h)]

    def first(self, *roles: str) -> list[str]:
        """The heading of the first of these roles that there is, in a list that may be empty."""
        return [self.roles[role] for role in roles if role in self][:1]

    def of(self, *roles: str) -> list[str]:
        """The headings of those of these roles that there are."""
        return [self.roles[role] for role in roles if role in self]

    def is_child(self, role: str) -> bool:
        """In a nested export, whether a role's column belongs to the rows under a parent."""
        found = match(self.roles[role], role)
        return found is not None and found.is_child

    @property
    def is_nested(self) -> bool:
        return any(map(self.is_child, self.roles))

    def place(self, heading: str | None = None, n: int | None = None) -> Place:
        """In the header, or in the sample's nth row."""
        frame = self.sample.frame
        return frame.header_place(heading) if n is None else frame.place(n, heading)

    def answer_with(self, label: str, **headings: str) -> Answer:
        """The answer that chooses these headers, by role."""
        return answer(label, columns={f"{self.schema.name}.{r}": h for r, h in headings.items()})

    def taking(self, heading: str, role: str) -> Answer:
        """The answer that gives a column a role."""
        return self.answer_with(f"{quoted(heading)} is the {meaning(role)}", **{role: heading})

    def note(self, text: str) -> None:
        self.context.findings.note(self.schema.name, text)

    def warn(self, code: str, place: Place, message: str) -> None:
        self.context.findings.warn(code, place, message)

    def _ignored(self, with_roles: Collection[str]) -> tuple[str, ...]:
        """Those that stand beside a wide table's names are listed even if they have a role."""
        used = {*dataclasses.replace(self.recipe, columns={}).used(), *with_roles}
        return tuple(heading for heading in self.written if heading not in used)

    def _sample(self, recipe: TableRecipe) -> Sample:
        # The rows that --only asks for may be too few to be seen in a sample of the others.
        grids = (
            self.grids
            if self.options.only
            else [_shortened(g, len(self.grids)) for g in self.grids]
        )
        context = dataclasses.replace(self.context, findings=Findings())
        return Sample(open_table(self.schema, recipe, grids, context, None))


_MEANINGS = {
    "minutes": "time of one piece",
    "total_minutes": "time of the whole job",
    "setup_minutes": "set-up time",
    "quantity": "quantity",
    "good_quantity": "pieces of each booking",
    "base_quantity": "number of pieces that a time is for",
}


def meaning(role: str) -> str:
    """A role in a planner's words."""
    return _MEANINGS.get(role, role.replace("_", " "))


def _shortened(grid: Grid, of_how_many: int) -> Grid:
    width = max(map(len, grid.rows[:100]), default=0)
    rows = rows_to_judge(len(grid.rows), width * of_how_many)
    if len(rows) == len(grid.rows):
        return grid
    numbers = list(map(grid.row_numbers.__getitem__, rows))
    return dataclasses.replace(grid, rows=[grid.rows[n] for n in rows], numbers=numbers)
