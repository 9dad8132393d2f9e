"""Units of time, as headers, titles, rows and flags spell them."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from cellplan.tables._values.words import key, listed, section, words

_GROUPED_THOUSAND = re.compile(r"(?<=\d)[.,' ](?=000)")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NAME_AND_UNIT = re.compile(r"(.+)[(\[]([^()\[\]]+)[)\]]\s*")
_PER_PIECES = re.compile(r"\bper (\d{1,9})\b")


@dataclass(frozen=True, slots=True)
class Unit:
    """So many minutes for so many pieces; or, for a rate, the pieces made in so many minutes."""

    name: str
    minutes: float
    pieces: int = 1
    is_rate: bool = False

    def minutes_a_piece(self, figure: float) -> float:
        if self.is_rate:
            return self.minutes / figure if figure else 0.0
        return figure * self.minutes / self.pieces

    def __str__(self) -> str:
        if self.is_rate:
            return f"pieces per {self.name.removesuffix('s')}"
        return self.name if self.pieces == 1 else f"{self.name} per {self.pieces:,} pieces"


def parse_unit(text: str) -> Unit | None:
    """The unit that a text is nothing but: "MIN", "h per 100 pieces", "pcs/h"."""
    said = _phrase(text)
    if said == ("100", "per", "hour"):  # Business Central's name for an industrial minute.
        return Unit("hundredths of an hour", 0.6)
    counts = sum(word.isdigit() for word in said)
    if not is_about_time(said) or counts > bool(_PER_PIECES.search(" ".join(said))):
        return None
    return _only_unit(said, [n for n, word in enumerate(said) if word in _time_units()])


def unit_within(text: str, *, is_title: bool = False) -> Unit | None:
    """The one unit that a header or a title mentions: "Cycle time (s)", "Minutes per piece"."""
    said = _phrase(text)
    bracketed = words(" ".join(_BRACKETED.findall(text)))

    def is_meant(n: int) -> bool:
        before, word, after = said[n - 1] if n else "", said[n], said[n + 1 : n + 3]
        is_per = after[:1] == ("per",)
        if before.isdigit() or (
            is_per and not is_about_time(after) and after[-1] not in listed("lots")
        ):
            return False  # "8 hours" and "hours per shift" are about something else.
        if len(word) > 1 and word not in ("std", "second"):
            return True
        # "Std time" is standard time, and the H in the title "Plant H" is a name.
        return is_per or before == "in" or word in bracketed or not (after or is_title)

    return _only_unit(said, [n for n, w in enumerate(said) if w in _time_units() and is_meant(n)])


def split_unit(heading: str) -> tuple[str, Unit | None]:
    """The name and the unit in a wide table's heading, such as "Saw (min)"."""
    found = _NAME_AND_UNIT.fullmatch(heading)
    # "(M)" is as likely the size of the machine.
    unit = parse_unit(found[2]) if found and key(found[2]) != "m" else None
    return (found[1].strip(), unit) if found and unit else (heading, None)


def pieces_within(text: str) -> int:
    """The 100 of "Time per 100 pieces", or else 1."""
    found = _PER_PIECES.search(" ".join(_phrase(text)))
    return max(int(found[1]), 1) if found else 1


def is_about_time(said: Sequence[str]) -> bool:
    """Whether these words could all be part of a unit."""
    groups = (_time_units(), listed("pieces"), listed("per"), ("in",))
    return all(word.isdigit() or any(word in group for group in groups) for word in said)


def _only_unit(said: Sequence[str], places: Sequence[int]) -> Unit | None:
    units = set()
    for n in places:
        name, minutes = _time_units()[said[n]]
        if n and said[n - 1] == "per":
            if n > 1 and said[n - 2] in listed("pieces"):
                units.add(Unit(name, minutes, is_rate=True))
        else:
            units.add(Unit(name, minutes, pieces_within(" ".join(said))))
    return units.pop() if len(units) == 1 else None


def _phrase(text: str) -> tuple[str, ...]:
    return tuple("per" if w in listed("per") else w for w in words(_GROUPED_THOUSAND.sub("", text)))


@functools.cache
def _time_units() -> dict[str, tuple[str, float]]:
    units = section("time_units").items()
    return {key(word): (name, unit["minutes"]) for name, unit in units for word in unit["words"]}


def unit_in_row(text: str) -> Unit | None:
    """Also that of "min/lot", whose lot is seen to with the base quantities."""
    return parse_unit(text) or parse_unit(
        " ".join(w for w in words(text) if w not in listed("lots"))
    )
