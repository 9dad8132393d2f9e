"""Reads the routings: the minutes a piece that each part takes on each machine."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterable, Iterator

from cellplan._errors import invalid
from cellplan._wording import quoted
from cellplan.tables._grid import is_blank, is_nothing
from cellplan.tables._plant.doubtful_rows import leave_out_withdrawn, warn_of_alternatives
from cellplan.tables._plant.time_units import split_unit
from cellplan.tables._plant.times import minutes_a_piece
from cellplan.tables._shape.body import is_total
from cellplan.tables._shape.numbers import without_noise
from cellplan.tables._shape.parents import with_parents
from cellplan.tables._shape.table import Table
from cellplan.tables._shape.wide import spelt_as, take_across

Routings = dict[str, dict[str, float]]
_Operation = tuple[str | None, str | None, float | None]


def read_routings(table: Table, listed_machines: Callable[[], Iterable[str]]) -> Routings:
    """The minutes by part and machine. The machines table is only asked for if this one is wide."""
    if not len(table):
        raise invalid(table.grid.place, "has no rows below its header")
    routings: Routings = {}
    leave_out_withdrawn(table, "operation", "deleted_operations")
    operations = _wide(table, listed_machines()) if table.header.across else _long(table)
    for part, machine, minutes in operations:
        if part is None:
            continue
        routing = routings.setdefault(part, {})
        if machine is None:
            continue
        # A faulty time is reported already. Its machine is kept, so that no false faults follow.
        minutes = minutes or 0.0
        if routing and math.isclose(minutes, sum(routing.values())) and is_total(machine):
            table.note(f"rows for the machine {quoted(machine)} are totals, and were left out")
        elif machine in routing:
            routing[machine] = without_noise(routing[machine] + minutes)
            table.note("the times of a part's repeated visits to a machine are added up")
        else:
            routing[machine] = minutes
    return routings


def _long(table: Table) -> Iterable[_Operation]:
    parts = with_parents(table, "part").names()
    machine_column, time_column = table["machine"], table["minutes"]
    machines = machine_column.names(required=False)
    warn_of_alternatives(table, parts, "several_routings")
    if "minutes" not in table:
        return zip(parts, machines, itertools.repeat(1.0))
    (minutes,) = minutes_a_piece(table, [time_column])
    # A row with neither machine nor time only brings in its part. Half of a pair is a fault.
    no_machine = [n for n, m in enumerate(machine_column.values) if is_blank(m) and minutes[n]]
    no_time = [n for n, t in enumerate(time_column.values) if is_nothing(t) and machines[n]]
    if no_machine:
        machine_column.fault_in_rows(no_machine, "is empty, though the row has a time")
    if no_time:
        time_column.fault_in_rows(no_time, "is empty; write the time, or 0 for none")
    return zip(parts, machines, minutes, strict=True)


def _wide(table: Table, listed_machines: Iterable[str]) -> Iterator[_Operation]:
    headings, columns = take_across(table, known=())
    bare = [split_unit(value)[0] if isinstance(value, str) else value for value in headings.values]
    across = spelt_as(dataclasses.replace(headings, values=bare), listed_machines).names()
    parts_run_down = table.header.across == "machine"
    side = table["part" if parts_run_down else "machine"]
    down = side.names()
    if "setup_minutes" in table:
        raise invalid(
            table.header_place(table.taken["setup_minutes"]),
            "a wide table cannot say which machine a set-up is on; use the long form, or give "
            "--column routings.setup_minutes= if this column is a machine",
        )
    minutes = minutes_a_piece(table, columns)
    if not parts_run_down:
        yield from ((part, None, None) for part in across)
    for n, name in enumerate(down):
        if parts_run_down:
            yield name, None, None
        for heading, times in zip(across, minutes, strict=True):
            if times[n]:
                yield (name, heading, times[n]) if parts_run_down else (heading, name, times[n])
