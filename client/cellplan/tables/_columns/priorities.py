"""Reads a column that says which of several rows is preferred."""

import math

from cellplan.tables._spelling.headings import says
from cellplan.tables._spelling.numerals import parse_numeral
from cellplan.tables._spelling.values import Value, as_text
from cellplan.tables._spelling.vocabulary import key, listed
from cellplan.tables._tables.column import Column


def ranks(column: Column) -> list[float]:
    """Each row's place, of which the lowest is preferred.

    Under "Preferred" a yes comes first, under "Alternative" a no, and under "Priority" a 1.
    """
    yes_first = says(column.heading, "preferred")
    are_answers = all(_is_an_answer(value) for value in column.distinct)

    def rank(value: Value) -> float:
        text = as_text(value).strip()
        if are_answers and (yes_first or not text.isdigit()):
            return float((key(text) in listed("yes")) != yes_first)
        if not text or key(text) in listed("preferred"):
            return -1
        numeral = parse_numeral(text)
        return (numeral.point or numeral.comma or 0) if numeral else math.inf

    known = {value: rank(value) for value in column.distinct}
    return list(map(known.__getitem__, column.values))


def _is_an_answer(value: Value) -> bool:
    word = key(as_text(value))
    return not word or word in listed("yes") or word in listed("no")
