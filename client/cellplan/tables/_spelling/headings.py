"""Works out which role a column's heading names."""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cellplan.tables._spelling.measures import MEASURES, is_currency
from cellplan.tables._spelling.units import is_about_time
from cellplan.tables._spelling.vocabulary import key, listed, ranked, words

_NAME_ROLES = ("part", "machine", "cell", "period")
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
_PREFIXED = re.compile(r"([A-Za-z]+)[-_.~](.+)")
_LONGEST = 120


@dataclass(frozen=True, slots=True, order=True)
class Match:
    """A heading that names a role. Of two, the lesser is the better."""

    rank: tuple[int, ...]
    word: str  # The vocabulary's key for it.
    is_child: bool  # In a nested export, whether it belongs to the rows under a parent.


@functools.lru_cache(maxsize=4096)
def match(heading: str, role: str) -> Match | None:
    if len(heading) > _LONGEST:
        return None
    for cut, (spelling, is_child) in enumerate(_spellings(heading.strip(), role)):
        if found := _look_up(words(spelling), role):
            word, ending = found
            # Under a bill of materials, a child's part is a component and not the product. For all
            # else the child is the more exact, as an order line's date is.
            is_component = is_child and role == "part"
            rank = (is_component, ranked("columns", role)[word], ending, not is_child, cut)
            return Match(rank, word, is_child)
    return None


def is_remark(heading: str) -> bool:
    """Whether a column only describes its row: "Description", "Blank (kg)", "Value (EUR)"."""
    bracketed = _BRACKETED.fullmatch(heading)
    name, unit = map(key, bracketed.groups() if bracketed else (heading, ""))
    is_money = is_currency(unit) and unit != "r"  # "(R)" is as likely the right-hand machine.
    return name in listed("remarks") or unit in listed("other_units") or is_money


def _spellings(heading: str, role: str) -> Iterator[tuple[str, bool]]:
    """The heading, and then what is left without each decoration that systems add."""
    yield heading, False
    if (prefixed := _PREFIXED.fullmatch(heading)) and key(prefixed[1]) in listed("field_prefixes"):
        yield prefixed[2], False
    if bracketed := _BRACKETED.fullmatch(heading):
        is_child = not listed("child_tables").keys().isdisjoint(words(bracketed[2]))
        # After a figure, brackets that are not understood may hold a unit, such as "(1000 pcs)".
        if is_child or role not in MEASURES:
            yield bracketed[1], is_child
    steps = re.split(r"[/\\](?![^(\[]*[)\]])", heading)
    if len(steps) > 1 and key(steps[-1]) in listed("name_fields"):
        steps.pop()
        yield steps[-1], len(steps) > 1
    elif len(steps) == 2 and all(_is_a_name(step) for step in steps):
        yield steps[0], False  # The corner of a wide table: "Part / Machine".
    elif len(steps) > 1 and not is_about_time(words(steps[-1])):
        yield steps[-1], True


def _is_a_name(text: str) -> bool:
    return any(_look_up(words(text), role) for role in _NAME_ROLES)


def _look_up(said: Sequence[str], role: str) -> tuple[str, int] | None:
    """The vocabulary's word that these words begin with, and the rank of the ending after it."""
    known = ranked("columns", role)
    if role in _NAME_ROLES:
        whole = "".join(said)
        for ending, rank in listed("identifiers").items():
            if whole.endswith(ending) and (word := whole.removesuffix(ending)) in known:
                return word, rank
        return None
    for cut in range(len(said), 0, -1):
        word, rest = "".join(said[:cut]), said[cut:]
        # "Time unit" is a column of units, not of times a unit.
        is_unit = role in MEASURES and rest != ("unit",) and MEASURES[role].is_unit(rest)
        if word in known and (not rest or is_unit):
            return word, 0
    return None
