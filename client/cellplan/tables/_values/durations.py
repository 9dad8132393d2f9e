"""Reads a time that is written out: "3h 20m", "2 days, 1:30:00", "PT30H", "3小时20分钟"."""

import math
import re
from typing import NamedTuple

from cellplan.tables._values.units import parse_unit
from cellplan.tables._values.words import listed, words

DAY_MINUTES = 24 * 60

_FIGURE = r"\d{1,9}(?:[.,]\d{1,9})?"
_ISO = re.compile(
    rf"P(?:({_FIGURE})D)?(?:T(?:({_FIGURE})H)?(?:({_FIGURE})M)?(?:({_FIGURE})S)?)?", re.IGNORECASE
)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$")
# As .NET and some databases write it: 1.02:30:00 and 1:02:30:00.
_DAYS_AND_CLOCK = re.compile(r"(\d{1,4})[.: ](\d\d?:[0-5]\d:[0-5]\d(?:\.\d+)?)")
_TERM = re.compile(rf"({_FIGURE})\s*([^\d]*)")
_LONGEST = 80


class Duration(NamedTuple):
    """Days are kept apart, as a day may have 24 hours or a shift's."""

    days: float
    minutes: float


def parse_duration(text: str) -> Duration | None:
    """None for a bare number, and for "12:30" and "90 s", whose meaning the column settles."""
    text = text.strip()
    if not text or len(text) > _LONGEST:
        return None
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()):
        days, hours, minutes, seconds = (_figure(term or "0") for term in iso.groups())
        return Duration(0, (24 * days + hours) * 60 + minutes + seconds / 60)
    if stamp := _DAYS_AND_CLOCK.fullmatch(text):
        return parse_duration(f"{24 * int(stamp[1])} h {stamp[2]}")
    if clock := _CLOCK.search(text):
        minutes = int(clock[1]) * 60 + int(clock[2]) + _figure(clock[3] or "0") / 60
        if not clock.start():
            return Duration(0, minutes) if clock[3] else None
        before = _in_words(text[: clock.start()], least=1)
        return before and Duration(before.days, before.minutes + minutes)
    return _in_words(text, least=2)


def clock_figure(text: str) -> float | None:
    """12:30 is twelve and a half, whether of minutes or of hours."""
    clock = _CLOCK.fullmatch(text.strip())
    return int(clock[1]) + int(clock[2]) / 60 if clock and not clock[3] else None


def _in_words(text: str, least: int) -> Duration | None:
    """`least` is how many terms it takes, unless one is of days."""
    terms = _TERM.findall(text) if text[0].isdigit() else []
    days, minutes, last = None, 0.0, math.inf
    for figure, rest in terms:
        said = " ".join(word for word in words(rest) if word not in listed("and"))
        if said in listed("days") and last == math.inf and days is None:
            days = _figure(figure)
            continue
        unit = parse_unit(said or ("min" if last == 60 and not rest else ""))  # 1h30
        if not unit or unit.is_rate or unit.minutes >= last or "-" in rest:
            return None
        minutes, last = minutes + _figure(figure) * unit.minutes, unit.minutes
    return Duration(days or 0, minutes) if days is not None or len(terms) >= least else None


def _figure(text: str) -> float:
    return float(text.replace(",", "."))
