"""Takes apart a number as people write it: "1.234,5", "€ 12", "80 %", "40 min"."""

import re
import unicodedata
from typing import NamedTuple

from cellplan.tables._values.words import words

_PARTS = re.compile(
    r"(?P<before>[^\d.,]*(?:(?<=[a-z])\.\s*)?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-{1,2}|[.,])?"
    r"(?P<exponent>[eE][-+]?\d{1,3})?"
    r"(?P<after>(?:[^\d.,].*)?)"
)
_WITH_POINT = re.compile(
    r"(\d*|[1-9]\d{0,2}(?P<mark>[,' ])\d{3}((?P=mark)\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?"
)
_SWAP_MARKS = str.maketrans(".,", ",.")
_DROP_GROUPING = str.maketrans("", "", ",' ")
_PLAIN_SIGNS = str.maketrans("\u2019\u2212\u2013", "'--")
_LONGEST = 60


class Numeral(NamedTuple):
    """What a text is worth if the decimal mark is a point and if it is a comma, and its unit."""

    point: float | None
    comma: float | None
    unit: tuple[str, ...] = ()

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def proves(self) -> str | None:
        """The decimal mark that alone makes sense of it."""
        return "comma" if self.point is None else "point" if self.comma is None else None


def parse_numeral(text: str) -> Numeral | None:
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        # NFKC would turn 10² into 102 and 1½ into 11/2.
        if re.search("\\d[\xb2\xb3\xb9\xbc-\xbe]", text):
            return None
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN_SIGNS)
    elif text.isdigit():
        return Numeral(float(text), float(text))
    parts = _PARTS.fullmatch(text.strip().removeprefix("'"))
    if not parts or re.search("[<>~?=]", around := f"{parts['before']} {parts['after']}"):
        return None
    digits, exponent = parts["digits"], parts["exponent"] or ""
    # Accountants write a negative number as (12), and SAP as 12-.
    sign = -1 if "-" in around or "(" in parts["before"] else 1
    point, comma = (
        sign * float(spelling.translate(_DROP_GROUPING) + exponent)
        if _WITH_POINT.fullmatch(spelling) and not (exponent and "," in spelling)
        else None
        for spelling in (digits, digits.translate(_SWAP_MARKS))
    )
    return None if point is None and comma is None else Numeral(point, comma, words(around))


def without_noise(number: float) -> float:
    """The result of arithmetic as it would be on paper: 0.67 hours are 40.2 minutes exactly."""
    return number if number % 1 == 0 else float(f"{number:.13g}")
