"""Reads the routings: each part's operations, with their machines and minutes a piece."""

import dataclasses
import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from cellplan._errors import invalid
from cellplan._wording import quoted
from cellplan.tables._columns.alike_rows import first_alike
from cellplan.tables._columns.numbers import Numbers
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._columns.times import minutes_a_piece
from cellplan.tables._columns.wide import spelt_as, take_across
from cellplan.tables._questions import ask
from cellplan.tables._records.left_out_rows import (
    ask_about_unread_status,
    leave_out_unassigned,
    leave_out_withdrawn,
)
from cellplan.tables._records.orders.piece_or_job import (
    may_be_for_jobs,
)
from cellplan.tables._records.orders.recognising import may_be_by_order
from cellplan.tables._records.orders.rows import OrderRows
from cellplan.tables._records.routings.merging import Routings, merge_routes
from cellplan.tables._records.routings.unread_figures import ask_about_unread_figures
from cellplan.tables._records.routings.unread_operations import ask_about_step_numbers
from cellplan.tables._records.steps import Steps
from cellplan.tables._records.versions.choosing import keep_one_version
from cellplan.tables._schemas import VISITS
from cellplan.tables._spelling.units import split_unit
from cellplan.tables._spelling.values import is_blank, is_nothing
from cellplan.tables._tables.body import is_total
from cellplan.tables._tables.table import Table


@dataclass(frozen=True, slots=True, kw_only=True)
class OtherTables:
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

    def read(self, other_tables: OtherTables) -> Routings:
        table = self.table
        if table.header.across != "part":
            keep_one_version(table, other_tables.days)
        if table.header.across:
            return merge_routes(self._wide(other_tables))
        ask_about_unread_status(table)
        parts = self._part_names()
        lots = other_tables.lots(parts)
        steps = self._by_order(parts, lots, other_tables) if may_be_by_order(table, parts) else None
        steps = steps or self._long(parts, lots)
        if table.schema is not VISITS:
            ask_about_unread_figures(steps, lots)
        return merge_routes(steps)

    def _part_names(self) -> list[str | None]:
        return with_parents(self.table, "part").names()

    def _by_order(
        self, parts: Sequence[str | None], lots: Sequence[float | None], other_tables: OtherTables
    ) -> Steps | None:
        table = self.table
        order_rows = OrderRows(table, parts)
        if table.schema is VISITS:  # Without demand, times have no bearing.
            return order_rows.visits()
        if not order_rows.has_pieces(other_tables.ordered):
            if table.chosen("total_minutes") or table.chosen("start"):
                return order_rows.for_demand(other_tables.demanded, lots)
            role = "minutes" if "minutes" in table else "total_minutes"
            if role not in table:
                return order_rows.for_demand(other_tables.demanded, lots)
            if role == "total_minutes" or may_be_for_jobs(table):
                heading = table[role].heading
                raise ask(
                    table.header_place(table.taken[role]),
                    "may be for whole jobs, but no column gives their pieces; name one with "
                    "--column routings.quantity=HEADER",
                    [
                        table.answer_with("the times are for one piece", minutes=heading),
                        table.answer_with("they are for all of the demand", total_minutes=heading),
                    ],
                )
        orders = order_rows.orders(other_tables.ordered)
        return order_rows.steps(orders, lots) if orders else None

    def _long(self, parts: Sequence[str | None], lots: Sequence[float | None]) -> Steps:
        table = self.table
        for role in ("total_minutes", "start", "end", "good_quantity", "worker", "order_line"):
            table.taken.pop(role, None)
        ask_about_step_numbers(table, parts)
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

    def _wide(self, other_tables: OtherTables) -> Steps:
        table, parts_run_down = self.table, self.table.header.across == "machine"
        if "setup_minutes" in table:
            raise invalid(
                table.header_place(table.taken["setup_minutes"]),
                "a wide table cannot say which machine a set-up is on; use the long form, or give "
                "--column routings.setup_minutes= if this column is a machine",
            )
        down = table["part" if parts_run_down else "machine"].names()
        lots = [other_tables.lot_sizes.get(name or "") if parts_run_down else None for name in down]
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
        orders = first_alike(steps.parts, [references[n] for n in steps.rows])
        routed = {order for order, machine in zip(orders, steps.machines, strict=True) if machine}
        return dataclasses.replace(
            steps, orders=orders, pieces={order: float(order in routed) for order in orders}
        )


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
    orders = first_alike(parts)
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
