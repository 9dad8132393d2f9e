"""Turns a column of times into minutes."""

import functools
import itertools
from collections.abc import Container, Mapping, Sequence

from cellplan._wording import quoted
from cellplan.tables._apply.column import BadValueError
from cellplan.tables._apply.columns.numbers import Numbers
from cellplan.tables._apply.table import Table
from cellplan.tables._place import Place
from cellplan.tables._questions import Doubt, answer
from cellplan.tables._schemas import UNIT_ROLES, VISITS
from cellplan.tables._values.durations import clock_figure, parse_duration
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.units import Unit, parse_unit, unit_in_row
from cellplan.tables._values.values import Value, as_text, is_blank, is_nothing
from cellplan.tables._values.words import key, listed, section

_MINUTES = Unit("minutes", 1.0)
_DAY_HOURS = 24

# A figure, and the unit that is written beside it if there is one.
_Time = tuple[float, Unit | None]
_Figures = Sequence[float | None]


def minutes_in(table: Table, role: str, bases: Sequence[float] | None = None) -> list[float | None]:
    """Each row's minutes, or None. Given the `bases` that they are for, those of one piece.

    The unit is the one beside the figure, or else that of its row, or else that of the recipe.
    """
    column, reader = table[role], Numbers(table, role)
    times = column.meanings(lambda value: _time(table, reader, value))
    # The unit beside a time of 0 does not matter, and is often one that is not a time.
    bare = {value for value, time in times.items() if time and time[0] and not time[1]}
    own = table.recipe.minor_setup_unit if role == "minor_setup_minutes" else ""
    cells, units = ((), {}) if own else _row_units(table, role, bare)
    usual = parse_unit(own or getattr(table.recipe, UNIT_ROLES[role]))
    if bare and not usual:
        rows = enumerate(zip(column.values, cells or itertools.repeat(""), strict=False))
        lacking = next((n for n, (v, cell) in rows if v in bare and is_blank(cell)), None)
        if lacking is not None:
            _ask_for_unit(table, role, column.place(lacking))
    per = table.recipe.time_for if isinstance(table.recipe.time_for, float) and bases else 1

    def minutes(value: Value, cell: Value = "", base: float = 1) -> float | None:
        if not (time := times[value]):
            return None
        unit = time[1] or units.get(cell) or usual or _MINUTES
        if not unit.is_rate:
            base *= per if unit.pieces == 1 else 1
        exact = unit.minutes_a_piece(time[0]) / (1 if unit.is_rate else base)
        return time[0] if exact == time[0] else without_noise(exact)

    if not cells and (not bases or set(bases) == {1}):
        return list(map({value: minutes(value) for value in times}.__getitem__, column.values))
    ones = itertools.repeat(1.0)
    return list(
        map(functools.cache(minutes), column.values, cells or itertools.repeat(""), bases or ones)
    )


def _time(table: Table, reader: Numbers, value: Value) -> _Time | None:
    if is_nothing(value):
        return None
    if isinstance(value, str) and not value.replace(".", "").isdigit():
        if duration := parse_duration(value):
            days = duration.days * _day_minutes(table) if duration.days else 0
            return days + duration.minutes, _MINUTES
        if (figure := clock_figure(value)) is not None:
            return without_noise(figure), None
    figure, said = reader.with_unit(value)
    if said and not parse_unit(" ".join(said)):
        raise BadValueError(f"{quoted(as_text(value))} is not a time")
    return figure, parse_unit(" ".join(said)) if said else None


def _day_minutes(table: Table) -> float:
    if not table.options.day_hours:
        table.findings.warn(
            "day_hours",
            table.place,
            f"{table.place}: a day in a time was read as {_DAY_HOURS} hours. If it is a working "
            "day, give its hours with --day-hours.",
        )
    return 60 * (table.options.day_hours or _DAY_HOURS)


def _row_units(
    table: Table, role: str, bare: Container[Value]
) -> tuple[Sequence[Value], Mapping[Value, Unit | None]]:
    """What each row says of its unit, and the units that those are."""
    is_format = role == "minutes" and "time_format" in table
    if not is_format and UNIT_ROLES[role] not in table:
        return (), {}
    column = table["time_format" if is_format else UNIT_ROLES[role]]

    def read(value: Value) -> Unit | None:
        if is_blank(value):
            return None
        text = as_text(value)
        # Epicor's HR is hours for a whole job, so its codes are never read as plain words.
        if unit := unit_in_row(section("time_formats").get(key(text), "") if is_format else text):
            return unit
        if key(text) not in listed("days"):
            known = "HP, MP, PH or PM" if is_format else "seconds, minutes or hours"
            raise BadValueError(f"{quoted(text)} is not a known unit; convert it to {known}")
        if table.options.day_hours:
            return Unit("days", _day_minutes(table))
        answers = [answer(f"a day has {hours} hours", day_hours=hours) for hours in (8, 16, 24)]
        raise BadValueError(f"{quoted(text)} is a day of unknown length", "day_hours", answers)

    table.note(f"{_what(role)} are in the unit under {quoted(column.heading)}")
    pairs = zip(column.values, table[role].values, strict=True)
    needed = column.with_values([cell if time in bare else "" for cell, time in pairs])
    return column.values, needed.meanings(read)


def _ask_for_unit(table: Table, role: str, place: Place) -> None:
    if table.schema is not VISITS:  # Without demand, times have no bearing.
        figures = (as_text(value).strip() for value in table[role].values[:100])
        may_be_rates = role == "minutes" and not any(text[:2] in ("0.", "0,") for text in figures)
        units = ("minutes", "hours", "seconds", *["pieces per hour"] * may_be_rates)
        answers = [answer(f"they are in {unit}", **{UNIT_ROLES[role]: unit}) for unit in units]
        cause = f"the unit of the {_what(role)} is not stated"
        table.findings.doubt(
            Doubt(code=UNIT_ROLES[role], place=place, cause=cause, answers=answers)
        )


def _what(role: str) -> str:
    return "set-up times" if UNIT_ROLES[role] == "setup_unit" else "times"
