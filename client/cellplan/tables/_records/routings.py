"""Reads the routings: each part's operations, with their machines and minutes a piece."""

import dataclasses
import datetime as dt
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan._errors import invalid
from cellplan._wording import quoted
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._columns.times import bare_figures, minutes_a_piece
from cellplan.tables._columns.wide import spelt_as, take_across
from cellplan.tables._questions import ask
from cellplan.tables._records.doubtful_rows import (
    doubt_unread_status,
    leave_out_unassigned,
    leave_out_withdrawn,
)
from cellplan.tables._records.jobs import Jobs
from cellplan.tables._records.routes import Routings, merge_routes
from cellplan.tables._records.steps import Steps, count_kinds, numbered
from cellplan.tables._records.time_basis import (
    LONG_PIECE_MINUTES,
    is_marked_per_piece,
    may_be_for_jobs,
    usual_minutes,
)
from cellplan.tables._records.unread_figures import doubt_unread_figures
from cellplan.tables._records.versions import keep_one_version
from cellplan.tables._schemas import VISITS
from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.units import split_unit, unit_within
from cellplan.tables._spelling.values import as_text, is_blank, is_nothing
from cellplan.tables._spelling.vocabulary import key
from cellplan.tables._tables.body import is_total
from cellplan.tables._tables.column import Column
from cellplan.tables._tables.table import Table

_SHARE = re.compile(r"0?[.,]0*[1-9]\d*|.*%")
# A routing returns to a machine now and then. A log has its steps over and over.
_UNREPEATED = 0.75


@dataclass(frozen=True, slots=True, kw_only=True)
class Background:
    """What the other tables say that bears on the routings.

    Attributes:
        days: The first and the last day of the periods.
        lot_sizes: By part.
        ordered: Pieces by order and part.
        demanded: Pieces by part.
    """

    days: tuple[dt.date, dt.date] | None = None
    lot_sizes: Mapping[str, float] = field(default_factory=dict)
    ordered: Mapping[tuple[str | None, str | None], float] = field(default_factory=dict)
    demanded: Mapping[str, float] = field(default_factory=dict)

    def lots(self, parts: Sequence[str | None]) -> list[float | None]:
        sizes = self.lot_sizes
        return [sizes.get(part or "") for part in parts] if sizes else [None] * len(parts)


class RoutingTable:
    """Routings in any form. Their `parts` are there before the demand is read, which needs them."""

    def __init__(self, table: Table, listed_machines: Callable[[], Iterable[str]]) -> None:
        """The machines table is only asked for if this one is wide."""
        if not len(table):
            raise invalid(table.grid.place, "has no rows below its header")
        self.table = table
        leave_out_withdrawn(table, "operation", "deleted_operations")
        if table.header.across:
            headings, _ = take_across(table, known=())
            bare = headings.replacing(lambda h: split_unit(h)[0] if isinstance(h, str) else h)
            self._across = spelt_as(bare, listed_machines()).names()
        else:
            leave_out_unassigned(table)
        if "minutes" in table or table.header.across:
            # The times may prove a decimal mark that the demand, which is read first, does not.
            columns = table.taken_across or [table.taken["minutes"]]
            Numbers(table, "minutes", [table.column_at(n) for n in columns])
        self.parts = dict.fromkeys(
            filter(None, self._across if table.header.across == "part" else self._part_names())
        )

    def read(self, background: Background) -> Routings:
        table = self.table
        if table.header.across != "part":
            keep_one_version(table, background.days)
        if table.header.across:
            return merge_routes(self._wide(background))
        doubt_unread_status(table)
        parts = self._part_names()
        lots = background.lots(parts)
        steps = self._of_jobs(parts, lots, background) if self._may_be_jobs(parts) else None
        steps = steps or self._long(parts, lots)
        if table.schema is not VISITS:
            doubt_unread_figures(steps, lots)
        return merge_routes(steps)

    def _part_names(self) -> list[str | None]:
        return with_parents(self.table, "part").names()

    def _may_be_jobs(self, parts: Sequence[str | None]) -> bool:
        table = self.table
        if "order" in table or any(map(table.chosen, ("total_minutes", "start", "good_quantity"))):
            return True
        if "minutes" not in table:
            is_timed = "total_minutes" in table or ("start" in table and "end" in table)
            return is_timed or "good_quantity" in table
        if "good_quantity" in table and self._may_be_a_log(parts):
            return True
        # Beside a quantity, a plain "Hours" may be for all of it.
        is_plain = key(table["minutes"].heading) != "minutes" and not is_marked_per_piece(table)
        return (
            is_plain
            and not table.is_nested
            and table.schema is not VISITS
            and any(self._may_count_a_job(role, parts) for role in ("quantity", "good_quantity"))
        )

    def _may_be_a_log(self, parts: Sequence[str | None]) -> bool:
        """Whether good pieces are those of a log, and not a step's "Output" or "Yield"."""
        table = self.table
        steps = count_kinds(parts, table["operation"].values, table["machine"].values)
        if "start" in table or "worker" in table:
            return True
        is_long = (
            usual_minutes(table, "minutes", bare_figures(table, "minutes")) >= LONG_PIECE_MINUTES
        )
        return _are_counts(table["good_quantity"]) and (is_long or steps < _UNREPEATED * len(table))

    def _may_count_a_job(self, role: str, parts: Sequence[str | None]) -> bool:
        """A job is for whole pieces that do not multiply on the way, and not for a year."""
        table = self.table
        if role not in table or not _are_counts(column := table[role]):
            return False
        unit = unit_within(table["minutes"].heading)
        if says(column.heading, "yearly") and unit and unit.name != "hours":
            return False
        if count_kinds(parts, table["operation"].values, table["machine"].values) < len(table):
            return True  # A part may have several jobs.
        first: dict[str | None, float] = {}
        rows = zip(parts, bare_figures(table, role), strict=True)
        counts = [(first.setdefault(part, count), count) for part, count in rows if count]
        # One piece at the first step of every part, and more later, is a crew or a fixture's load.
        return any(start != 1 for start, _ in counts)

    def _of_jobs(
        self, parts: Sequence[str | None], lots: Sequence[float | None], background: Background
    ) -> Steps | None:
        table = self.table
        jobs = Jobs(table, parts)
        if table.schema is VISITS:  # Without demand, times have no bearing.
            return jobs.visits()
        if not jobs.has_pieces(background.ordered):
            if table.chosen("total_minutes") or table.chosen("start"):
                return jobs.for_demand(background.demanded, lots)
            role = "minutes" if "minutes" in table else "total_minutes"
            if role not in table:
                return jobs.for_demand(background.demanded, lots)
            if role == "total_minutes" or may_be_for_jobs(table):
                heading = table[role].heading
                raise ask(
                    table.header_place(table.taken[role]),
                    "may be for whole jobs, but no column gives their pieces; name one with "
                    "--column routings.quantity=HEADER",
                    [
                        table.giving("the times are for one piece", minutes=heading),
                        table.giving("they are for all of the demand", total_minutes=heading),
                    ],
                )
        orders = jobs.orders(background.ordered)
        return jobs.steps(orders, lots) if orders else None

    def _doubt_step_numbers(self, parts: Sequence[str | None]) -> None:
        """Under any heading, 10, 20, 20, 30 may well be operations, one with two machines."""
        table = self.table
        if "operation" in table or table.chosen("operation") is not None:
            return
        for column in map(table.column_at, table.unread_columns()):
            numbers = column.convert(lambda value: step_number(as_text(value).strip()))
            rows = (
                itertools.pairwise(zip(parts, numbers, strict=True)) if None not in numbers else ()
            )
            moves = [
                (a == b, second or 0, (second or 0) - (first or 0))
                for (a, first), (b, second) in rows
            ]
            rises = [rise for is_within, _, rise in moves if is_within]
            restarts = {number for is_within, number, _ in moves if not is_within}
            if (
                rises
                and min(rises) == 0 < max(rises)
                and restarts <= {numbers[0]}
                and numbers[0] in (1, 10)
                and max(rises) == numbers[0]
            ):
                raise ask(
                    table.header_place(),
                    f"{quoted(column.heading)} counts up within each part, and some rows share a "
                    "number",
                    [
                        table.giving(
                            "it is the operation, and those are alternatives",
                            operation=column.heading,
                        ),
                        table.giving("all rows add up", operation=""),
                    ],
                )

    def _long(self, parts: Sequence[str | None], lots: Sequence[float | None]) -> Steps:
        table = self.table
        for role in ("total_minutes", "start", "end", "good_quantity", "worker", "order_line"):
            table.taken.pop(role, None)
        self._doubt_step_numbers(parts)
        machine_column, time_column = table["machine"], table["minutes"]
        machines = machine_column.names(required=False)
        operations = table["operation"].names(required=False)
        if "minutes" not in table:
            return _plain(table, range(len(table)), parts, operations, machines, [1.0] * len(table))
        (minutes,) = minutes_a_piece(table, [time_column], lots)
        table.taken.pop("quantity", None)
        # A row with neither machine nor time only brings in its part. Half of a pair is a fault.
        no_machine = machine_column.rows_with(is_blank)
        if rows := [n for n in no_machine if minutes[n]]:
            machine_column.fault_in_rows(rows, "is empty, though the row has a time")
        elif rows := [
            n for n in no_machine if operations[n] and table["operation"].heading == "operation"
        ]:
            machine_column.fault_in_rows(rows, "is empty, though the row has an operation")
        # A part with no time on any step is one of those that --skip-unrouted leaves out.
        timed = set(itertools.compress(parts, minutes) if table.options.skip_unrouted else parts)
        blank = time_column.rows_with(is_nothing)
        if rows := [n for n in blank if machines[n] and parts[n] in timed]:
            time_column.fault_in_rows(rows, "is empty; write the time, or 0 for none")
        # A faulty time is reported already. Its machine is kept, so that no false faults follow.
        return _plain(
            table, range(len(table)), parts, operations, machines, [time or 0.0 for time in minutes]
        )

    def _wide(self, background: Background) -> Steps:
        table, parts_run_down = self.table, self.table.header.across == "machine"
        if "setup_minutes" in table:
            raise invalid(
                table.header_place(table.taken["setup_minutes"]),
                "a wide table cannot say which machine a set-up is on; use the long form, or give "
                "--column routings.setup_minutes= if this column is a machine",
            )
        down = table["part" if parts_run_down else "machine"].names()
        lots = [background.lot_sizes.get(name or "") if parts_run_down else None for name in down]
        minutes = minutes_a_piece(table, [table.column_at(n) for n in table.taken_across], lots)
        names = table["operation"].names(required=False)
        # The first rows only bring in the parts, some of which may have no times.
        visits: list[tuple[int, str | None, str | None, str | None, float]]
        visits = [(0, part, None, None, 0.0) for part in self.parts]
        for n, name in enumerate(down):
            row = [
                (times[n] or 0.0, h)
                for h, times in zip(self._across, minutes, strict=True)
                if times[n]
            ]
            # The order of the columns says nothing of which alternative is preferred.
            for time, heading in sorted(row, key=lambda visit: visit[0]) if names[n] else row:
                part, machine = (name, heading) if parts_run_down else (heading, name)
                visits.append((n, part, names[n], machine, time))
        steps = _plain(table, *([visit[n] for visit in visits] for n in range(5)))  # type: ignore[arg-type]
        if "order" not in table:
            return steps
        references = table["order"].values
        orders = numbered(steps.parts, [references[n] for n in steps.rows])
        routed = {order for order, machine in zip(orders, steps.machines, strict=True) if machine}
        return dataclasses.replace(
            steps, orders=orders, pieces={order: float(order in routed) for order in orders}
        )


def _are_counts(column: Column) -> bool:
    """Shares, such as 0.98 and 95%, are no pieces."""
    texts = (as_text(value).strip() for value in column.distinct)
    return not any(_SHARE.fullmatch(text) for text in texts)


def _plain(
    table: Table,
    rows: Sequence[int],
    parts: Sequence[str | None],
    operations: Sequence[str | None],
    machines: Sequence[str | None],
    minutes: Sequence[float],
) -> Steps:
    """The steps of routings that stand once for each part, less any rows of their totals."""
    if totals := {name for name in set(machines) if name and is_total(name)}:
        machines, so_far = list(machines), defaultdict[str | None, float](float)
        for n, (part, name, time) in enumerate(zip(parts, machines, minutes, strict=True)):
            if name in totals and so_far[part] and math.isclose(time, so_far[part]):
                table.note(
                    f"rows for the machine {quoted(name or '')} are totals, and were left out"
                )
                machines[n] = None
            else:
                so_far[part] += time
    orders = numbered(parts)
    return Steps(
        table=table,
        rows=rows,
        orders=orders,
        pieces=dict.fromkeys(orders, 1.0),
        parts=parts,
        operations=operations,
        machines=machines,
        minutes=minutes,
    )
