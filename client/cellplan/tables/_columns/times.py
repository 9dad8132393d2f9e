"""Turns the times of routings into minutes a piece: units, base quantities and set-up."""

import re
from collections.abc import Sequence

from cellplan._wording import counted, quoted
from cellplan.tables._columns.numbers import Numbers, numbers, without_noise
from cellplan.tables._columns.parents import with_parts_figure
from cellplan.tables._columns.time_units import TimeUnits
from cellplan.tables._findings import and_more_rows
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.units import Unit, parse_unit
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._spelling.vocabulary import key, listed, section, words
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

_CLOCK = re.compile(r"\s*(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*")
_MINUTES = Unit("minutes", 1.0)


def minutes_a_piece(table: Table, columns: Sequence[Column]) -> list[list[float | None]]:
    """The minutes in each column of times, with None where there is no time."""
    units = TimeUnits(table, "minutes")
    reader = Numbers(table, "minutes", columns)
    lots = _lot_sizes(table)
    bases = _base_quantities(table, lots)
    setups = _setup_a_piece(table, lots)
    result = []
    for column in columns:
        minutes: list[float | None] = [None] * len(table)
        for n, time, unit in units.apply(column, _read_times(column, reader)):
            exact = unit.minutes_a_piece(time) / (1 if unit.is_rate else bases[n]) + setups[n]
            minutes[n] = time if exact == time else without_noise(exact)
            if unit.is_rate and bases[n] != 1:
                table.findings.warn(
                    "ignored_base_quantity",
                    f"{table.grid.place}: the base quantity is not applied to times in {unit}.",
                )
        result.append(minutes)
    return result


def _read_times(column: Column, reader: Numbers) -> list[tuple[float, Unit | None] | None]:
    """Each figure, with the unit that is written beside it if there is one."""

    def read(value: Value) -> tuple[float, Unit | None] | None:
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

    return column.convert(read)


def _lot_sizes(table: Table) -> list[float | None]:
    if "lot_size" not in table:
        return [table.options.lot_size] * len(table)
    column = with_parts_figure(table, "lot_size")
    sizes = column.convert(Numbers(table, "lot_size", [column]).optional)
    return [size or table.options.lot_size for size in sizes]


def _base_quantities(table: Table, lots: Sequence[float | None]) -> list[float]:
    """How many pieces each row's time is for."""
    if "base_quantity" in table:
        column = with_parts_figure(table, "base_quantity")
        reader = Numbers(table, "base_quantity", [column])

        def read(value: Value) -> float | None:
            base = section("base_quantities").get(key(as_text(value))) or reader.optional(value)
            if base == 0:
                raise BadValueError("must be above 0")
            return base

        table.note(f"times are for the number of pieces in {quoted(column.heading)}")
        bases = column.convert(read)
        pairs = zip(bases, table["minutes"].values, strict=True)
        lacking = [n for n, (base, time) in enumerate(pairs) if not (base or is_nothing(time))]
        if lacking and any(bases) and "time_format" not in table:
            message = f"{column.place(lacking[0])} is empty, and was read as one piece"
            table.findings.warn(
                "blank_base_quantity", f"{message}{and_more_rows(len(lacking) - 1)}."
            )
        return [base or 1 for base in bases]
    heading = table["minutes"].heading
    if not listed("lots").keys().isdisjoint(words(heading)):
        if len(table) and not any(lots):
            table.findings.fault(
                table.header_place(table.taken["minutes"]),
                "gives times for a lot, but no lot size; add a column lot_size, or give --lot-size",
            )
        table.note("times are for a whole lot")
        return [lot or 1 for lot in lots]
    if "lot_size" in table and _is_business_central(table):
        table.note("times are for a whole lot, as in Business Central")
        return [lot or 1 for lot in numbers(table, "lot_size")]
    _warn_of_unused_quantities(table)
    return [1] * len(table)


def _is_business_central(table: Table) -> bool:
    signs = not listed("lot_time_signs").keys().isdisjoint(map(key, table.headings))
    return signs and key(table["minutes"].heading) in listed("lot_times")


def _warn_of_unused_quantities(table: Table) -> None:
    """Whether a time is for one piece or for a bill's quantity depends on how the plant works."""
    if table.header.across or "routings.base_quantity" in table.options.columns:
        return
    doubtful = [
        n
        for n in table.free_columns()
        if (m := match(table.headings[n], "quantity")) and not m.is_child
    ]
    if "lot_size" in table and "setup_minutes" not in table:
        doubtful.append(table.taken["lot_size"])
    for column in map(table.column_at, doubtful):
        if any(not re.fullmatch(r"\s*([01]([.,]0*)?)?\s*", as_text(v)) for v in set(column.values)):
            table.findings.warn(
                "ignored_base_quantity",
                f"{table.grid.place}: times were read as for one piece. If they are for the pieces "
                f"in {quoted(column.heading)}, give "
                f'--column "routings.base_quantity={column.heading}".',
            )


def _setup_a_piece(table: Table, lots: Sequence[float | None]) -> list[float]:
    shares = [0.0] * len(table)
    if "setup_minutes" not in table:
        return shares
    column = table["setup_minutes"]
    times = _read_times(column, Numbers(table, "setup_minutes", [column]))
    if lost := [n for n, time in enumerate(times) if time and time[0] and not lots[n]]:
        table.findings.warn(
            "setup_left_out",
            f"{column.place(lost[0])}: set-up time is left out of {counted(len(lost), 'row')} with "
            "no lot size to spread it over. Add a column lot_size, or give --lot-size.",
        )
    spread = [time if lot else None for time, lot in zip(times, lots, strict=True)]
    for n, time, unit in TimeUnits(table, "setup_minutes").apply(column, spread):
        shares[n] = time * unit.minutes / (lots[n] or 1)
    if any(shares):
        table.note("set-up time is spread over the lot")
    return shares
