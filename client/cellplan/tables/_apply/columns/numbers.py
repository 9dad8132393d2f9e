"""Reads columns of numbers."""

import datetime as dt
import math
from collections.abc import Sequence

from cellplan._wording import quoted, some
from cellplan.tables._apply.column import BadValueError, Column, refuse_spreadsheet_error
from cellplan.tables._apply.table import Table
from cellplan.tables._questions import answer
from cellplan.tables._values.measures import MEASURES, is_currency
from cellplan.tables._values.numerals import parse_numeral
from cellplan.tables._values.values import Value, as_text, is_nothing
from cellplan.tables._values.words import key, listed

_CURRENCY_CODES = {"€": "eur", "euro": "eur", "$": "usd", "us": "usd", "£": "gbp"}


class Numbers:
    """Reads the values of a role's column. A number such as 0,5 proves the decimal mark of all."""

    def __init__(self, table: Table, role: str) -> None:
        self._measure = MEASURES[role]
        texts = (value for value in table[role].distinct if isinstance(value, str))
        self._numerals = {text: found for text in texts if (found := parse_numeral(text))}
        proven = {numeral.proves for numeral in self._numerals.values()} - {None}
        self._mark = proven.pop() if len(proven) == 1 else table.recipe.decimal
        if self._mark == "comma" and self._numerals:
            table.note("numbers have a decimal comma")
        if self._measure.is_money:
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
                "decimal_mark",
                [answer(f"the decimal mark is a {m}", decimal=m) for m in ("point", "comma")],
            )
        readings = (numeral.point, numeral.comma)[:: -1 if self._mark == "comma" else 1]
        return next(reading for reading in readings if reading is not None), numeral.unit

    def _refuse_mixed_currencies(self, table: Table, role: str) -> None:
        units = {numeral.unit for numeral in self._numerals.values()}
        named = {next((word for word in unit if is_currency(word)), None) for unit in units}
        if len(currencies := {_CURRENCY_CODES.get(word, word) for word in named if word}) > 1:
            table.findings.fault(
                table.header_place(role),
                f"mixes the currencies {some(sorted(map(str.upper, currencies)))}; use one",
            )


def numbers(table: Table, role: str, *, required: bool = False) -> list[float | None]:
    """The numbers of a role, with None where there is none."""
    if role not in table:
        return [None] * len(table)
    reader = Numbers(table, role)
    return table[role].convert(reader.required if required else reader.optional)


def whole_numbers(table: Table, role: str, *, required: bool = False) -> list[int | None]:
    return [None if n is None else int(n) for n in numbers(table, role, required=required)]


def ranks(column: Column) -> list[float]:
    """Each row's place, of which the lowest is preferred. A blank and "Primary" come first."""

    def rank(value: Value) -> float:
        text = as_text(value).strip()
        if not text or key(text) in listed("preferred"):
            return -1
        numeral = parse_numeral(text)
        return (numeral.point or numeral.comma or 0) if numeral else math.inf

    return list(map({value: rank(value) for value in column.distinct}.__getitem__, column.values))
