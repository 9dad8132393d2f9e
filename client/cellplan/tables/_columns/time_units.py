"""Finds the unit of each time: beside it, in its row, by flag, in its heading or in the title."""

import dataclasses
import re
from collections.abc import Iterator, Sequence

from cellplan._wording import quoted
from cellplan.tables._schemas import VISITS
from cellplan.tables._spelling.headings import match
from cellplan.tables._spelling.units import Unit, parse_unit, pieces_within, unit_within
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, meanings, section
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

_UNIT_ROLES = {"minutes": "time_unit", "setup_minutes": "setup_unit"}
_NAME_AND_UNIT = re.compile(r"(.+)[(\[]([^()\[\]]+)[)\]]\s*")
# Stands in where the unit does not matter, or its lack has been reported.
_ANY = Unit("minutes", 1.0)


class TimeUnits:
    """The units of a table's run times ("minutes") or set-up times ("setup_minutes")."""

    def __init__(self, table: Table, role: str) -> None:
        self._table, self._role = table, role
        self._option = _UNIT_ROLES[role]
        self._flag = f"--{self._option.replace('_', '-')}"
        self._what = "times" if role == "minutes" else "set-up times"
        self._by_row = self._unit_column()

    def apply(
        self, column: Column, times: Sequence[tuple[float, Unit | None] | None]
    ) -> Iterator[tuple[int, float, Unit]]:
        """The place, figure and unit of each time in a column. One without a unit is a fault."""
        # The unit beside a time of 0 does not matter, and is often one that is not a time.
        matters = [bool(time and time[0] and not time[1]) for time in times]
        row_units = self._row_units(matters)
        pieces = pieces_within(column.heading) if not self._table.header.across else 1
        lacking = [n for n, unit in enumerate(row_units) if matters[n] and not unit]
        if self._by_row:
            lacking = [n for n in lacking if is_blank(self._by_row.values[n])]
        usual = self._column_unit(column) if lacking else None
        if lacking and not usual:
            self._ask(column, lacking[0])
        for n, time in enumerate(times):
            if time:
                unit = time[1] or row_units[n] or usual or _ANY
                if pieces > 1 and unit.pieces == 1:
                    unit = dataclasses.replace(unit, pieces=pieces)
                yield n, time[0], unit

    def _ask(self, column: Column, n: int) -> None:
        table = self._table
        if table.schema is not VISITS:  # Without demand, times have no bearing.
            table.findings.fault(
                table.header_place() if table.header.across else column.place(n),
                f"the unit of the {self._what} is not stated; give {self._flag} seconds, minutes "
                'or hours, or put it in the header, as in "Time (min)"',
            )

    def _row_units(self, matters: Sequence[bool]) -> list[Unit | None]:
        if self._by_row is None:
            return [None] * len(matters)
        is_format = self._role == "minutes" and "time_format" in self._table

        def read(value: Value) -> Unit | None:
            if is_blank(value):
                return None
            text = as_text(value)
            # Epicor's HR is hours for a whole job, so its codes are never read as plain words.
            unit = parse_unit(section("time_formats").get(key(text), "") if is_format else text)
            if unit is None:
                known = "HP, MP, PH or PM" if is_format else "seconds, minutes or hours"
                raise BadValueError(f"{quoted(text)} is not a known unit; convert it to {known}")
            return unit

        self._table.note(f"{self._what} are in the unit under {quoted(self._by_row.heading)}")
        values = [
            v if needed else "" for v, needed in zip(self._by_row.values, matters, strict=True)
        ]
        return dataclasses.replace(self._by_row, values=values).convert(read)

    def _column_unit(self, column: Column) -> Unit | None:
        table = self._table
        stated, where = self._stated_unit(column)
        flagged = getattr(table.options, self._option)
        if flagged is None and stated is None:
            # Set-up is most often in the unit of the run time, unless that is a rate.
            run = parse_unit(table.options.time_unit or "")
            flagged = run.name if run and not run.is_rate else None
        unit = parse_unit(flagged) if flagged else stated
        if stated and unit != stated:
            table.findings.warn(
                "unit_overridden",
                f"{table.grid.place}: the {self._what} were read in {unit}, as {self._flag} asks, "
                f"though {where} says {stated}.",
            )
        if unit:
            table.note(f"{self._what} are in {unit}, as {'the flag' if flagged else where} says")
        return unit

    def _stated_unit(self, column: Column) -> tuple[Unit | None, str]:
        table = self._table
        if table.header.across:
            # The heading is a name, such as "Line H", so only what is in brackets can be a unit.
            unit = split_unit(column.heading)[1]
            unit = unit or unit_within(table.headings[min(table.taken.values())])
        else:
            found = match(column.heading, self._role)
            implied = meanings("implied_units").get(found.word if found else "", "")
            unit = unit_within(column.heading) or parse_unit(implied)
        if unit:
            return unit, "the header"
        titled = {
            unit
            for title in (*table.titles, table.grid.name)
            if (unit := unit_within(title, is_title=True))
        }
        return (titled.pop() if len(titled) == 1 else None), "the title"

    def _unit_column(self) -> Column | None:
        table, role = self._table, self._option
        if self._role == "minutes" and "time_format" in table:
            return table["time_format"]
        is_chosen = f"routings.{role}" in table.options.columns
        if not is_chosen and (index := self._partner()) is not None:
            table.taken[role] = index
        if role not in table:
            return None
        return table[role]

    def _partner(self) -> int | None:
        """The column that goes with this time: SAP's own, or one just called "Unit"."""
        table = self._table
        own, keys = table.taken.get(self._role, -2), list(map(key, table.headings))
        # The last five letters leave out a prefix, as in "PLPO-VGW02".
        if own >= 0 and (partner := section("unit_columns").get(keys[own][-5:])):
            return next((n for n, k in enumerate(keys) if k.endswith(key(partner))), None)
        if self._option in table:
            return None
        plain = [
            n
            for n, heading in enumerate(keys)
            # pandas numbers repeated headers, as in "Unit.1".
            if heading.rstrip("123456789") in listed("units")
            and any(parse_unit(as_text(value)) for value in set(table.column_at(n).values))
        ]
        if own >= 0 and unit_within(table.headings[own]):
            return None  # Beside "Hours", a unit M is metres.
        if own + 1 in plain:
            return own + 1
        return plain[0] if len(plain) == 1 else None


def split_unit(heading: str) -> tuple[str, Unit | None]:
    """The name and the unit in a wide table's heading, such as "Saw (min)"."""
    found = _NAME_AND_UNIT.fullmatch(heading)
    # "(M)" is as likely the size of the machine.
    unit = parse_unit(found[2]) if found and key(found[2]) != "m" else None
    return (found[1].strip(), unit) if found and unit else (heading, None)
