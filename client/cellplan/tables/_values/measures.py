"""What each column of figures measures, which decides the units and values that it may have."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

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


_TIME = Measure(is_unit=_is_time)
_PIECES = Measure(is_unit=_is_pieces, is_bulk=True)
_COPIES = Measure(is_unit=_is_pieces, is_whole=True, usual_most=999)
_AREA = Measure(is_unit=_is_area)

MEASURES = {
    "minutes": _TIME,
    "total_minutes": _TIME,
    "setup_minutes": _TIME,
    "minor_setup_minutes": _TIME,
    "move_hours": Measure(is_unit=_is_hours),
    "recorded_lead_time": Measure(is_unit=_is_hours),
    "holding_cost": Measure(is_unit=_is_money),
    "variability": Measure(is_unit=_is_share, usual_most=100),
    "attendance": Measure(is_unit=_is_share, usual_most=100),
    "lot_size": _PIECES,
    "base_quantity": _PIECES,
    "quantity": _PIECES,
    "good_quantity": _PIECES,
    "hours": Measure(is_unit=_is_hours, is_bulk=True, usual_most=20_000),
    "transfer_cost": Measure(is_unit=_is_money),
    "relocation_cost": Measure(is_unit=_is_money, is_bulk=True),
    "availability": Measure(is_unit=_is_share, usual_most=100),
    "max_changes": _COPIES,
    "available": _COPIES,
    "count": _COPIES,
    "space": _AREA,
    "max_space": _AREA,
    "price": Measure(is_unit=_is_money, is_bulk=True),
    "upkeep": Measure(is_unit=_is_money, is_bulk=True),
    "hourly_cost": Measure(is_unit=_is_money),
    "overtime_cost": Measure(is_unit=_is_money),
    "max_overtime": Measure(is_unit=_is_share, usual_most=100),
    "pieces_per_trip": _PIECES,
    "subcontract_cost": Measure(is_unit=_is_money),
    "x": Measure(is_unit=_is_length, is_signed=True),
    "y": Measure(is_unit=_is_length, is_signed=True),
    "distance": Measure(is_unit=_is_length),
}
