"""Turns times into minutes: their units, the pieces that they are for, and set-up."""

import dataclasses
import functools
import re
from collections.abc import Mapping, Sequence

from cellplan._wording import counted, quoted
from cellplan.tables._columns.base_quantities import base_quantities, lot_sizes
from cellplan.tables._columns.numbers import Numbers, without_noise
from cellplan.tables._columns.time_units import Time, TimeUnits
from cellplan.tables._findings import Findings
from cellplan.tables._spelling.units import Unit, parse_unit
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

_CLOCK = re.compile(r"\s*(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*")
_MINUTES = Unit("minutes", 1.0)


def minutes_a_piece(
    table: Table, columns: Sequence[Column], lots: Sequence[float | None]
) -> list[list[float | None]]:
    """The minutes in each column of times, with None where there is no time.

    `lots` are the lot sizes for rows that neither the table nor a flag gives one.
    """
    units = TimeUnits(table, "minutes")
    reader = Numbers(table, "minutes", columns)
    lots = lot_sizes(table, lots)
    bases = base_quantities(table, lots, units.by_row)
    setups = _setup_a_piece(table, lots)
    return [_minutes(table, column, reader, units, bases, setups) for column in columns]


def minutes_in_all(table: Table, *, with_setup: bool) -> list[float | None]:
    """The minutes of each row of a table whose times are for whole jobs."""
    column, ones = table["total_minutes"], [1.0] * len(table)
    setups = _setup_a_piece(table, ones) if with_setup else [0.0] * len(table)
    reader = Numbers(table, "total_minutes", [column])
    return _minutes(table, column, reader, TimeUnits(table, "total_minutes"), ones, setups)


def setups_over_runs(table: Table) -> float:
    """How many times as long the set-ups are as the run times, in a table with lots of one."""
    ones = [1.0] * len(table)
    setups = sum(_setup_a_piece(table, ones))
    (minutes,) = minutes_a_piece(table, [table["minutes"]], ones)
    runs = sum(filter(None, minutes)) - setups
    return setups / runs if runs > 0 else 0


def bare_figures(table: Table, role: str) -> list[float]:
    """The times as they are written, to be judged before they are read. 0 stands for no time."""
    column = dataclasses.replace(table[role], findings=Findings())
    times = _times(column, Numbers(table, role, [column]))
    figures = {value: time[0] if time else 0.0 for value, time in times.items()}
    return list(map(figures.__getitem__, column.values))


def _minutes(
    table: Table,
    column: Column,
    reader: Numbers,
    units: TimeUnits,
    bases: Sequence[float],
    setups: Sequence[float],
) -> list[float | None]:
    settled = units.settle(column, _times(column, reader))

    @functools.cache
    def minutes(value: Value, cell: Value, base: float, setup: float) -> float | None:
        if (value, cell) not in settled:
            return None
        time, unit = settled[value, cell]
        if unit.is_rate and base != 1:
            table.findings.warn(
                "ignored_base_quantity",
                f"{table.grid.place}: the base quantity is not applied to times in {unit}.",
            )
        exact = unit.minutes_a_piece(time) / (1 if unit.is_rate else base) + setup
        return time if exact == time else without_noise(exact)

    return list(map(minutes, column.values, units.cells(), bases, setups))


def _times(column: Column, reader: Numbers) -> Mapping[Value, Time | None]:
    def read(value: Value) -> Time | None:
        if is_nothing(value):
            return None
        if isinstance(value, str) and (clock := _CLOCK.fullmatch(value)):
            if clock[3]:
                return int(clock[1]) * 60 + int(clock[2]) + float(clock[3]) / 60, _MINUTES
            # 12:30 is twelve and a half, whether of minutes or of hours.
            return without_noise(int(clock[1]) + int(clock[2]) / 60), None
        figure, said = reader.with_unit(value)
        if said and not parse_unit(" ".join(said)):
            raise BadValueError(f"{quoted(as_text(value))} is not a time")
        return figure, parse_unit(" ".join(said)) if said else None

    return column.meanings(read)


def _setup_a_piece(table: Table, lots: Sequence[float | None]) -> list[float]:
    if "setup_minutes" not in table:
        return [0.0] * len(table)
    column = table["setup_minutes"]
    times = _times(column, Numbers(table, "setup_minutes", [column]))
    if not all(lots):
        pairs = list(zip(column.values, lots, strict=True))
        if lost := [n for n, (v, lot) in enumerate(pairs) if not lot and (t := times[v]) and t[0]]:
            table.findings.warn(
                "setup_left_out",
                f"{column.place(lost[0])}: set-up time is left out of {counted(len(lost), 'row')} "
                "with no lot size to spread it over. Add a column lot_size, or give --lot-size.",
            )
        column, times = (
            column.with_values([v if lot else "" for v, lot in pairs]),
            {**times, "": None},
        )
    units = TimeUnits(table, "setup_minutes")
    minutes = {
        pair: time * unit.minutes for pair, (time, unit) in units.settle(column, times).items()
    }
    rows = zip(zip(column.values, units.cells(), strict=True), lots, strict=True)
    shares = [minutes.get(pair, 0.0) / (lot or 1) for pair, lot in rows]
    if any(shares):
        table.note("set-up time is spread over the lot")
    return shares
