"""What each column of figures measures, which decides the units and values that it may have."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cellplan._model.columns import SETTINGS, Setting
from cellplan.tables._schemas import UNIT_ROLES
from cellplan.tables._values.units import is_about_time
from cellplan.tables._values.words import listed

_CURRENCY_SIGNS = frozenset("$€£¥₹")


@dataclass(frozen=True, slots=True, kw_only=True)
class Measure:
    """A kind of figure.

    Attributes:
        is_unit: Whether the words after a heading or beside a number are a unit of it.
        is_bulk: Whether it often runs to thousands and seldom has three decimals.
        usual_most: A reading of 1.234 or 1,234 that is above this is not the one meant.
    """

    is_unit: Callable[[Sequence[str]], bool]
    is_money: bool = False
    is_whole: bool = False
    is_bulk: bool = False
    is_signed: bool = False
    usual_most: float = math.inf


def is_currency(word: str) -> bool:
    return word in _CURRENCY_SIGNS or word in listed("currencies")


def _is_time(said: Sequence[str]) -> bool:
    return tuple(said) != ("size",) and is_about_time(
        [word for word in said if word not in listed("lots") and word not in ("hh", "mm", "ss")]
    )


def _is_hours(said: Sequence[str]) -> bool:
    return {*said} <= {"in", "h", "hr", "hrs", "hour", "hours", "std", "stunden", "per", "period"}


def _is_money(said: Sequence[str]) -> bool:
    return all(is_currency(word) or word in listed("per") or _is_pieces([word]) for word in said)


def _is_pieces(said: Sequence[str]) -> bool:
    if len(said) > 1 and said[-2] in listed("per") and said[-1] in listed("stretches"):
        said = said[:-2]  # "Pieces a year"
    return all(word == "in" or word in listed("pieces") for word in said)


def _is_area(said: Sequence[str]) -> bool:
    return all(word == "in" or word in listed("areas") for word in said)


def _is_share(said: Sequence[str]) -> bool:
    return {*said} <= {"in", "%", "percent", "pct", "prozent"}


def _is_length(said: Sequence[str]) -> bool:
    return {*said} <= {"in", "m", "metres", "meters", "meter", "ft", "feet"}


_UNITS = {
    "money": Measure(is_unit=_is_money, is_money=True),
    "hours": Measure(is_unit=_is_hours),
    "pieces": Measure(is_unit=_is_pieces, is_bulk=True),
    "copies": Measure(is_unit=_is_pieces, is_whole=True, usual_most=999),
    "share": Measure(is_unit=_is_share, usual_most=100),
    "area": Measure(is_unit=_is_area),
    "length": Measure(is_unit=_is_length),
}


def _measure(setting: Setting) -> Measure:
    unit = _UNITS[setting.unit]
    return dataclasses.replace(
        unit,
        is_bulk=setting.is_bulk or unit.is_bulk,
        is_signed=setting.is_signed,
        usual_most=setting.usual_most or unit.usual_most,
    )


MEASURES = {
    **dict.fromkeys(UNIT_ROLES, Measure(is_unit=_is_time)),
    **dict.fromkeys(("base_quantity", "quantity", "good_quantity"), _UNITS["pieces"]),
    "count": _UNITS["copies"],
    "distance": _UNITS["length"],
    **{setting.name: _measure(setting) for table in SETTINGS.values() for setting in table},
}
