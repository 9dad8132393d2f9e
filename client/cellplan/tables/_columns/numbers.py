"""Reads columns of numbers."""

import datetime as dt
import math
from collections.abc import Sequence

from cellplan._wording import quoted, some
from cellplan.tables._columns.decimal_mark import decimal_mark
from cellplan.tables._questions import answer
from cellplan.tables._spelling.measures import MEASURES, is_currency
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import Value, as_text, is_nothing
from cellplan.tables._tables.column import BadValueError, Column, refuse_spreadsheet_error
from cellplan.tables._tables.table import Table

_CURRENCY_CODES = {"€": "eur", "euro": "eur", "$": "usd", "us": "usd", "£": "gbp"}


class Numbers:
    """Reads the values of columns that hold the same role, and so are written alike."""

    def __init__(self, table: Table, role: str, columns: Sequence[Column]) -> None:
        self._measure = MEASURES[role]
        texts = {value for c in columns for value in c.distinct if isinstance(value, str)}
        self._numerals = {text: found for text in texts if (found := parse_numeral(text))}
        self._mark = decimal_mark(table, self._numerals.values(), self._measure)
        if role.endswith(("cost", "price", "upkeep")):
            self._refuse_mixed_currencies(table, role)

    def optional(self, value: Value) -> float | None:
        return None if is_nothing(value) else self.with_unit(value)[0]

    def required(self, value: Value) -> float:
        return self.with_unit(value)[0]

    def with_unit(self, value: Value) -> tuple[float, Sequence[str]]:
        """The number, and the words of any unit that is written beside it."""
        number, unit = (value, ()) if isinstance(value, float) else self._parse(value)
        if not math.isfinite(number) or (number < 0 and not self._measure.is_signed):
            cause = "is negative" if number < 0 else "is not a finite number"
            raise BadValueError(f"{quoted(as_text(value))} {cause}")
        if self._measure.is_whole and not number.is_integer():
            raise BadValueError(f"{quoted(as_text(value))} is not a whole number")
        return number + 0.0, unit  # No negative zero.

    def _parse(self, value: str | dt.date) -> tuple[float, Sequence[str]]:
        if isinstance(value, dt.date):
            raise BadValueError(
                f"is the date {value}, which a spreadsheet may have made of a number like "
                f"{value.day}.{value.month}; format the column as numbers and type it again"
            )
        numeral = self._numerals.get(value) or parse_numeral(value)
        if numeral is None or (numeral.unit and not self._measure.is_unit(numeral.unit)):
            if is_nothing(value):
                raise BadValueError("is empty; write a number, or 0 for none")
            refuse_spreadsheet_error(value)
            raise BadValueError(f"{quoted(value)} is not a number")
        if numeral.is_ambiguous and not self._mark:
            raise BadValueError(
                f"{quoted(value)} could be {numeral.point:g} or {numeral.comma:g}",
                [
                    answer(f"the decimal mark is a {mark}", decimal=mark)
                    for mark in ("point", "comma")
                ],
            )
        readings = (numeral.point, numeral.comma)[:: -1 if self._mark == "comma" else 1]
        return next(reading for reading in readings if reading is not None), numeral.unit

    def _refuse_mixed_currencies(self, table: Table, role: str) -> None:
        units = {numeral.unit for numeral in self._numerals.values()}
        named = {next((word for word in unit if is_currency(word)), None) for unit in units}
        if len(currencies := {_CURRENCY_CODES.get(word, word) for word in named if word}) > 1:
            table.findings.fault(
                table.header_place(table.taken[role]),
                f"mixes the currencies {some(sorted(map(str.upper, currencies)))}; use one",
            )


def numbers(table: Table, role: str, *, above_zero: bool = False) -> list[float | None]:
    """The numbers of a role, with None where there is none."""
    column = table[role]
    reader = Numbers(table, role, [column])

    def read(value: Value) -> float | None:
        number = reader.required(value) if role == table.schema.figure else reader.optional(value)
        if above_zero and number == 0:
            raise BadValueError("must be above 0")
        return number

    return column.convert(read)


def whole_numbers(table: Table, role: str) -> list[int | None]:
    return [None if number is None else int(number) for number in numbers(table, role)]


def without_noise(number: float) -> float:
    """The result of arithmetic as it would be on paper: 0.67 hours are 40.2 minutes exactly."""
    return number if number % 1 == 0 else float(f"{number:.13g}")
