"""Settles whether 1.234 and 1,234 are a little over one or a little over a thousand."""

from collections.abc import Collection, Iterable, Iterator

from cellplan.tables._spelling.measures import MEASURES, Measure
from cellplan.tables._spelling.numerals import Numeral, parse_numeral
from cellplan.tables._tables.table import Table

# So many different numbers with exactly three digits after the mark are no chance.
_ENOUGH_NUMBERS = 3
_USUAL = {",": "point", ";": "comma"}


def decimal_mark(table: Table, numerals: Collection[Numeral], measure: Measure) -> str | None:
    """The mark for a column's ambiguous numerals: "point", "comma", or None if it must be asked."""
    proven = _proven(numerals)
    table.findings.decimal_marks.setdefault(table.grid.separator, set()).update(proven)
    doubtful = [numeral for numeral in numerals if numeral.is_ambiguous]
    if proven == {"comma"}:
        table.note("numbers have a decimal comma")
    if len(proven) == 1:
        return proven.pop()
    if table.options.decimal or proven or not doubtful:
        return table.options.decimal
    for mark, reason in _clues(table, numerals, doubtful, measure):
        table.note(f"the decimal mark is a {mark}, as {reason}")
        return mark
    return None


def _clues(
    table: Table, numerals: Collection[Numeral], doubtful: list[Numeral], measure: Measure
) -> Iterator[tuple[str, str]]:
    """The marks that the surroundings speak for, with the reasons, strongest first."""
    readings = [(n.point or 0.0, n.comma or 0.0) for n in doubtful]
    written = {"point" if point < comma else "comma" for point, comma in readings}
    if len(written) > 1:
        return
    as_decimals = written.pop()
    as_thousands = "comma" if as_decimals == "point" else "point"
    if max(map(max, readings)) > measure.usual_most:
        yield as_decimals, "the numbers would otherwise be too large"
    if len(beside := _proven(_other_numerals(table))) == 1:
        yield beside.pop(), "other columns show"

    plain = [n.point for n in numerals if n.point and not n.is_ambiguous]
    is_grouped = bool(plain) and max(plain) < 1000  # Only the large numbers have a mark.
    is_padded = not plain and all(min(pair).is_integer() for pair in readings)  # All end in 000.
    usual = "point" if table.grid.is_from_python else _USUAL.get(table.grid.separator or "")
    elsewhere = table.findings.decimal_marks[table.grid.separator]
    if not measure.is_bulk:
        if usual == as_decimals or (usual is None and elsewhere == {as_decimals}):
            yield as_decimals, "is usual in such a file"
        return
    # Fractions are as likely in the clean form, and where all else points to them.
    expects_decimals = usual == as_decimals and (usual == "point" or usual in elsewhere)
    if is_grouped and len(doubtful) >= _ENOUGH_NUMBERS and not expects_decimals:
        yield as_thousands, "only numbers from 1000 up have a mark"
    if elsewhere == {as_thousands} and not is_padded:
        yield as_thousands, "the tables beside it show"
    if is_padded and as_decimals in (usual, *elsewhere):
        yield as_decimals, "every number has three decimals"
    if usual == "point" == as_thousands and not is_padded:
        yield as_thousands, "is usual in such a file"
    if usual == as_decimals and plain and not is_grouped:
        yield as_decimals, "other numbers from 1000 up have no mark"


def _proven(numerals: Iterable[Numeral]) -> set[str]:
    return {mark for numeral in numerals if (mark := numeral.proves)}


def _other_numerals(table: Table) -> Iterator[Numeral]:
    for role in table.taken.keys() & MEASURES.keys():
        for value in table[role].distinct:
            if isinstance(value, str) and (numeral := parse_numeral(value)):
                yield numeral
