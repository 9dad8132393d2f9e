"""Finds the unit of each time: beside it, in its row, by flag, in its heading or in the title."""

import dataclasses
from collections.abc import Container, Mapping, Sequence

from cellplan._wording import quoted
from cellplan.tables._questions import answer, question
from cellplan.tables._schemas import VISITS
from cellplan.tables._spelling.headings import match, says
from cellplan.tables._spelling.units import Unit, parse_unit, pieces_within, split_unit, unit_within
from cellplan.tables._spelling.values import Value, as_text, is_blank
from cellplan.tables._spelling.vocabulary import key, listed, meanings, section, words
from cellplan.tables._tables.column import BadValueError, Column
from cellplan.tables._tables.table import Table

_UNIT_ROLES = {"minutes": "time_unit", "total_minutes": "time_unit", "setup_minutes": "setup_unit"}
_CLOCK_UNITS = {"hh:mm": "hours", "h:mm": "hours", "mm:ss": "minutes"}
# Stands in where the unit does not matter, or its lack has been reported.
_ANY = Unit("minutes", 1.0)

# A figure, and the unit that is written beside it if there is one.
Time = tuple[float, Unit | None]


class TimeUnits:
    """The units of a table's times of one role: for a piece, for a job or for a set-up."""

    def __init__(self, table: Table, role: str) -> None:
        self._table, self._role = table, role
        self._option = _UNIT_ROLES[role]
        self._flag = f"--{self._option.replace('_', '-')}"
        self._what = "set-up times" if role == "setup_minutes" else "times"
        self.by_row = self._unit_column()

    def cells(self) -> Sequence[Value]:
        """What each row says of its unit."""
        return self.by_row.values if self.by_row else [""] * len(self._table)

    def settle(
        self, column: Column, times: Mapping[Value, Time | None]
    ) -> dict[tuple[Value, Value], tuple[float, Unit]]:
        """The figure and unit for each pair of a time and its row's unit. None is a fault."""
        if self.by_row:
            pairs = list(dict.fromkeys(zip(column.values, self.cells(), strict=True)))
        else:
            pairs = [(value, "") for value in column.distinct]
        # The unit beside a time of 0 does not matter, and is often one that is not a time.
        bare = {value for value, time in times.items() if time and time[0] and not time[1]}
        row_units = self._row_units(column, bare)
        lacking = next((pair for pair in pairs if pair[0] in bare and is_blank(pair[1])), None)
        usual = self._column_unit(column) if lacking else None
        if lacking and not usual:
            self._ask(column, list(zip(column.values, self.cells(), strict=True)).index(lacking))
        pieces = pieces_within(column.heading) if not self._table.header.across else 1
        settled = {}
        for value, cell in pairs:
            if time := times[value]:
                unit = time[1] or row_units.get(cell) or usual or _ANY
                if pieces > 1 and unit.pieces == 1:
                    unit = dataclasses.replace(unit, pieces=pieces)
                settled[value, cell] = time[0], unit
        return settled

    def _ask(self, column: Column, n: int) -> None:
        table = self._table
        if table.schema is not VISITS:  # Without demand, times have no bearing.
            units = ("seconds", "minutes", "hours")
            asked = question(
                table.header_place() if table.header.across else column.place(n),
                f"the unit of the {self._what} is not stated",
                [answer(f"they are in {unit}", **{self._option: unit}) for unit in units],
                f"give {self._flag} seconds, minutes or hours, or put it in the header, as in "
                '"Time (min)"',
            )
            table.findings.faults.append(asked)

    def _row_units(self, times: Column, bare: Container[Value]) -> Mapping[Value, Unit | None]:
        if self.by_row is None:
            return {}
        is_format = self._role == "minutes" and "time_format" in self._table

        def read(value: Value) -> Unit | None:
            if is_blank(value):
                return None
            text = as_text(value)
            # Epicor's HR is hours for a whole job, so its codes are never read as plain words.
            unit = _unit_in(section("time_formats").get(key(text), "") if is_format else text)
            if unit is None:
                known = "HP, MP, PH or PM" if is_format else "seconds, minutes or hours"
                raise BadValueError(f"{quoted(text)} is not a known unit; convert it to {known}")
            return unit

        self._table.note(f"{self._what} are in the unit under {quoted(self.by_row.heading)}")
        pairs = zip(self.by_row.values, times.values, strict=True)
        return self.by_row.with_values([v if time in bare else "" for v, time in pairs]).meanings(
            read
        )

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
            found = match(column.heading, self._role) or match(column.heading, "minutes")
            implied = meanings("implied_units").get(found.word if found else "", "")
            clocks = (unit for form, unit in _CLOCK_UNITS.items() if form in column.heading.lower())
            unit = unit_within(column.heading) or parse_unit(next(clocks, implied))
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
        is_chosen = table.chosen(role) is not None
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
            and any(_unit_in(as_text(value)) for value in table.column_at(n).distinct)
        ]
        if own >= 0 and unit_within(table.headings[own]):
            # Beside "Hours", a unit M is metres, but "h/lot" is of the time.
            plain = [n for n in plain if table.column_at(n).rows_with(_is_for_lots)]
        if own + 1 in plain:
            return own + 1
        return plain[0] if len(plain) == 1 else None


def _is_for_lots(value: Value) -> bool:
    return bool(_unit_in(as_text(value))) and says(as_text(value), "lots")


def _unit_in(text: str) -> Unit | None:
    """Also that of "min/lot", whose lot is seen to with the base quantities."""
    return parse_unit(text) or parse_unit(
        " ".join(w for w in words(text) if w not in listed("lots"))
    )
