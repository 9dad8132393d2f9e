"""Reads the routings: the minutes a piece that each part takes on each machine."""

import dataclasses
import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator

from cellplan._errors import invalid
from cellplan._model.plant import Alternative, Operation, Part
from cellplan._wording import quoted
from cellplan.tables._columns.numbers import without_noise
from cellplan.tables._columns.parents import with_parents
from cellplan.tables._columns.time_units import split_unit
from cellplan.tables._columns.times import minutes_a_piece
from cellplan.tables._columns.wide import spelt_as, take_across
from cellplan.tables._records.doubtful_rows import leave_out_withdrawn, warn_of_alternatives
from cellplan.tables._spelling.values import is_blank, is_nothing
from cellplan.tables._tables.body import is_total
from cellplan.tables._tables.table import Table

Routings = dict[str, Part]
_Operation = tuple[str | None, str | None, float | None]


def read_routings(table: Table, listed_machines: Callable[[], Iterable[str]]) -> Routings:
    """The parts. Operations that the table does not name have an empty name, in the rows' order."""
    if not len(table):
        raise invalid(table.grid.place, "has no rows below its header")
    leave_out_withdrawn(table, "operation", "deleted_operations")
    rows = _wide(table, listed_machines()) if table.header.across else _long(table)
    names = (
        itertools.repeat(None) if table.header.across else table["operation"].names(required=False)
    )
    routes: dict[str, dict[str | int, dict[str, float]]] = {}
    for n, ((part, machine, minutes), name) in enumerate(zip(rows, names, strict=False)):
        if part is None:
            continue
        route = routes.setdefault(part, {})
        if machine is None:
            if name:
                table["machine"].fault(n, f"is empty, though the row is operation {quoted(name)}")
            continue
        # A faulty time is reported already. Its machine is kept, so that no false faults follow.
        minutes = minutes or 0.0
        if (
            route
            and is_total(machine)
            and math.isclose(minutes, sum(sum(o.values()) for o in route.values()))
        ):
            table.note(f"rows for the machine {quoted(machine)} are totals, and were left out")
        elif route.setdefault(name or n, {}).setdefault(machine, minutes) != minutes:
            table["minutes"].fault(n, "differs from the time of this operation and machine above")
    return {part: _part(table, part, route) for part, route in routes.items()}


def _part(table: Table, name: str, route: dict[str | int, dict[str, float]]) -> Part:
    steps = list(route)
    if all(isinstance(step, str) and re.fullmatch(r"\d+(\.\d+)?", step) for step in steps):
        steps.sort(key=float)
    operations = tuple(
        Operation(s if isinstance(s, str) else "", tuple(Alternative(*a) for a in route[s].items()))
        for s in steps
    )
    minutes: dict[str, float] = {}
    for step in steps:
        machine, time = next(iter(route[step].items()))
        if machine in minutes:
            table.note("the times of a part's repeated visits to a machine are added up")
            time = without_noise(minutes[machine] + time)
        minutes[machine] = time
    return Part(name, minutes, operations=operations)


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
