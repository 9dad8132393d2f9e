"""How one table is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from cellplan.tables._recipe.steps import Headings, Step, Unpivot, columns_made, columns_read

DateOrder = Literal["day-first", "month-first"]
DecimalMark = Literal["point", "comma"]
RepeatedRows = Literal["add", "once"]
RowKind = Literal["step", "operation", "booking"]


@dataclass(frozen=True, slots=True, kw_only=True)
class TableRecipe:
    """All that is needed to read a table without a guess. docs/recipes.md explains each field.

    Attributes:
        source: The file or sheet that it was made for. The table is found by its headings.
        several: Whether all files or sheets with these headings are read as one.
        labels: In a printed report, those of fields such as "Job: 4711" above each group of rows.
        row: Of routings or a work list: a step of a part's routing, an operation of an order, or
            one of several bookings that add up to an operation.
        order_by: With no column for the order, those in which an order's rows are alike.
        time_for: The pieces that a time under `minutes` is for, unless its row says otherwise.
        missing_times: What a row takes that has no time under `total_minutes`.
        minor_setup_unit: Only where it is not that of the set-up.
        setup_marks: What `booking_type` says of a booking that is a set-up.
        outside: Machines that are vendors, besides those beside a `vendor`.
        same_operation: What two machines are, if an operation with a name and no number has both.
        repeats: Whether other rows that repeat an operation add up or count once.
        period_numbers: What bare numbers count, where periods are given so.
        percent: The columns whose figures above 1 are percentages.
        recorded: The columns whose times or dates are those of work done, and not of a plan.
        columns: The heading for each role.
        ignored: The other headings.
    """

    source: str = ""
    several: bool = False
    header_rows: Literal[1, 2] = 1
    labels: Headings = ()
    row: RowKind = "step"
    order_by: Headings = ()
    time_unit: str = ""
    time_for: Literal["piece", "lot"] | float = "piece"
    missing_times: Literal["zero", "elapsed"] = "zero"
    setup_unit: str = ""
    minor_setup_unit: str = ""
    setup_marks: Headings = ()
    outside: Headings = ()
    same_operation: Literal["", "alternatives", "steps"] = ""
    repeats: Literal[""] | RepeatedRows = ""
    decimal: Literal[""] | DecimalMark = ""
    date_order: Literal[""] | DateOrder = ""
    period_numbers: Literal["", "weeks", "quarters"] = ""
    percent: Headings = ()
    recorded: Headings = ()
    ignored: Headings = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()

    @property
    def unpivot(self) -> Unpivot | None:
        """The step that makes a wide table long."""
        return next((step for step in self.steps if isinstance(step, Unpivot)), None)

    def used(self) -> list[str]:
        """The headings of the table itself that have a role or go into a step."""
        used: list[str] = []
        made = set(self.labels)
        for step in self.steps:
            used += (heading for heading in columns_read(step) if heading not in made)
            made.update(columns_made(step))
        used += (h for h in (*self.columns.values(), *self.order_by) if h not in made)
        return list(dict.fromkeys(used))

    def needed(self) -> list[str]:
        """Of those, the ones that it cannot do without. A wide table's names may change."""
        across = self.unpivot.columns if self.unpivot else ()
        return [heading for heading in self.used() if heading not in across]
