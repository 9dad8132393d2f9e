"""Works out which role a column's heading names."""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from cellplan.tables._propose.vocabulary import listed, ranked, says, section
from cellplan.tables._schemas import ROUTINGS
from cellplan.tables._values.measures import MEASURES, is_currency
from cellplan.tables._values.units import is_about_time, parse_unit, unit_within
from cellplan.tables._values.words import key, words

_NAME_ROLES = ("part", "machine", "cell", "period")
_CODED_ROLES = (
    *_NAME_ROLES,
    "order",
    "operation",
    "parent",
    "component",
    "worker",
    "version",
    "vendor",
)
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
_PREFIXED = re.compile(r"([A-Za-z]+)[-_.~:](.+)")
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
    role = "period" if role == "date" else role
    if key(role) not in section("columns"):
        return None
    for cut, (spelling, is_child) in enumerate(_spellings(heading.strip(), role)):
        for is_loose, said in _wordings(words(spelling), role):
            if not (found := _look_up(said, role)):
                continue
            word, ending = found
            # Under a bill of materials, a child's part is a component and not the product. For all
            # else the child is the more exact, as an order line's date is.
            is_component = is_child and role == "part"
            place = ranked("columns", role)[word]
            rank = (is_component, is_loose, place, ending, not is_child, cut)
            return Match(rank, word, is_child)
    if role == "minutes" and (unit := parse_unit(heading)) and unit.is_rate:
        return Match((False, True, len(ranked("columns", role))), "piecesperhour", False)
    return _whole_jobs_time(heading) if role == "total_minutes" else None


def says_per_piece(heading: str, *, by_name: bool = True) -> bool:
    """Whether the heading of a time rules out that it is for a whole job.

    `by_name` counts the likes of "Cycle time", which may still be for a base quantity.
    """
    said, found = words(heading), by_name and match(heading, "minutes")
    is_per = any(
        a in listed("per") and (b in listed("pieces") or b.isdigit() or b in listed("lots"))
        for a, b in itertools.pairwise(said)
    )
    unit = unit_within(heading)
    return (
        is_per
        or bool(unit and unit.is_rate)
        or says(heading, "each")
        or bool(found and found.word in listed("piece_times"))
    )


def is_remark(heading: str) -> bool:
    """Whether a column only describes its row: "Description", "Blank (kg)", "Value (EUR)"."""
    bracketed = _BRACKETED.fullmatch(heading)
    name, unit = map(key, bracketed.groups() if bracketed else (heading, ""))
    is_money = is_currency(unit) and unit != "r"  # "(R)" is as likely the right-hand machine.
    return name in listed("remarks") or unit in listed("other_units") or is_money


def _spellings(heading: str, role: str) -> Iterator[tuple[str, bool]]:
    """The heading, and then what is left without each decoration that systems add."""
    yield heading, False
    prefixed = key(heading) not in ranked("columns", "order") and _PREFIXED.fullmatch(heading)
    if prefixed and key(prefixed[1]) in listed("field_prefixes"):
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
    elif len(steps) == 2 and _look_up(words(heading), "quantity"):
        return  # "Pieces/year" is no year.
    elif len(steps) == 2 and all(_is_a_name(step) for step in steps):
        yield steps[0], False  # The corner of a wide table: "Part / Machine".
    elif len(steps) > 1 and not is_about_time(words(steps[-1])):
        yield steps[-1], True


def _wordings(said: Sequence[str], role: str) -> Iterator[tuple[bool, Sequence[str]]]:
    """The words, and then loosely: without those like "planned" that only qualify the rest."""
    yield False, said
    if (full := tuple(section("abbreviations").get(word, word) for word in said)) != said:
        yield True, (said := full)
    if role in _CODED_ROLES:
        if len(said) > 1 and said[-1] in listed("descriptions"):
            yield True, said[:-1]
        # Romance languages put "code" and "number" first.
        rest = [word for word in said if word not in listed("prepositions")]
        if len(rest) > 1 and rest[0] in listed("leading_identifiers"):
            yield True, rest[1:]
    elif key(role) in section("qualifiers"):
        rest = [word for word in said if word not in ranked("qualifiers", role)]
        if rest and len(rest) < len(said):
            yield True, rest
        rest = [word for word in rest if word not in listed("whole_job")]
        if role == "minutes" and rest and _is_for_pieces(rest):
            yield True, rest  # "Actual cycle time"


def _is_for_pieces(said: Sequence[str]) -> bool:
    found = _look_up(said, "minutes")
    return bool(found and (found[0] in listed("piece_times") or (said[-1] in listed("pieces"))))


def _whole_jobs_time(heading: str) -> Match | None:
    """Any time with a word such as "total" or "actual" beside it."""
    rest = [word for word in words(heading) if word not in listed("whole_job")]
    if says(heading, "whole_job") and not says_per_piece(heading):
        for _, said in _wordings(rest, "minutes"):
            if found := _look_up(said, "minutes"):
                is_of_people = says(heading, "labour")
                return Match(
                    (False, True, is_of_people, ranked("columns", "minutes")[found[0]]),
                    found[0],
                    False,
                )
    return None


def _is_a_name(text: str) -> bool:
    return any(_look_up(words(text), role) for role in _NAME_ROLES)


def _look_up(said: Sequence[str], role: str) -> tuple[str, int] | None:
    """The vocabulary's word that these words begin with, and the rank of the ending after it."""
    known = ranked("columns", role)
    if role in _CODED_ROLES:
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


@functools.lru_cache(maxsize=4096)
def is_aside(heading: str) -> bool:
    """Whether a heading says that its column is about something else than the work."""
    return is_remark(heading) or says(heading, "no_load")


def rules_out_times(heading: str) -> bool:
    """Whether a heading is that of a count or a number, such as "Qty left" and "log_id"."""
    said = words(heading)
    is_a_number = bool(said) and said[-1] in ("id", "no", "nr", "num", "number", "code")
    return is_a_number or says(heading, "counts")


@functools.lru_cache(maxsize=4096)
def is_understood(heading: str) -> bool:
    """Whether a heading says what its column is, be that of any use or not."""
    roles = _vocabulary_roles()
    lists = ("units", "order_units", "routing_names", "valid_from", "valid_to", "active")
    is_listed = any(key(heading.partition(" #")[0]) in listed(entry) for entry in lists)
    return is_aside(heading) or is_listed or any(match(heading, role) for role in roles)


def hints_at(heading: str, role: str) -> bool:
    """Whether any word of a heading, or the end of one, is a word for a role."""
    if role == "minutes" and unit_within(heading):
        return True
    known = (
        listed(role)
        if role == "due"
        else ranked("columns", role)
        if key(role) in section("columns")
        else {}
    )
    return any(
        (word in known and len(word) > 2)
        or any(len(own) > 3 and word.endswith(own) for own in known)
        for word in words(heading)
    )


def _vocabulary_roles() -> Iterable[str]:
    """Those of the tables of work, as "Hours" or "Count" is no more than a hint in these."""
    return (role for role in (*ROUTINGS.roles, "period", "year") if key(role) in section("columns"))
