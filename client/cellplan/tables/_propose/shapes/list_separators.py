"""Tells lists of machines from names, by what stands between their words."""

from collections import Counter
from collections.abc import Collection
from string import digits

from cellplan.tables._propose.headings import match
from cellplan.tables._propose.vocabulary import listed, says
from cellplan.tables._values.steps import SEPARATORS, is_bracketed, split_list, split_step
from cellplan.tables._values.words import key, words

_Lists = list[list[str]]

ARROWS = ("->", "\u2192", ">")
# A name such as "Saw, large" or "Mill/Turn" may have the others.
SURE_SEPARATORS = (*ARROWS, "\n", "|", ";")


def separator_in(texts: Collection[str], heading: str, has_listed_times: bool) -> str | None:
    """What stands between the machines, if the cells are lists and not just names."""
    filled = [text for text in texts if text.strip()]
    are_bracketed = bool(filled) and 2 * sum(map(is_bracketed, filled)) > len(filled)
    is_expected = are_bracketed or has_listed_times or names_a_list(heading)
    for separator in SEPARATORS:
        if not any(separator in text.strip() for text in filled):
            continue
        lists = [split_list(text, separator) for text in filled]
        if not (several := [entries for entries in lists if len(entries) > 1]):
            continue
        # "Old lathe" and "CNC-1" are names, where "3-1-4" and "M1 M4" are lists.
        if separator in (" ", "-") and not (are_bracketed or has_listed_times):
            is_list = is_expected and (max(map(len, several)) > 2 or _recur(several, lists))
            is_list = is_list or (separator == " " and _are_sisters(several, lists, separator))
        else:
            is_plural = separator == "," and key(heading) in ("machines", "resources")
            is_list = is_expected or is_plural or _look_like_lists(several, lists, separator)
        if is_list:
            return separator
    return "," if are_bracketed else None


def _recur(several: _Lists, lists: _Lists) -> bool:
    """Whether each entry also stands in another cell, as half of a name seldom does."""
    uses = Counter(entry for entries in lists for entry in set(entries))
    return all(uses[entry] > 1 for entries in several for entry in entries)


def _are_sisters(several: _Lists, lists: _Lists, separator: str) -> bool:
    """Whether a cell has the likes of "VMC3" and "VMC4".

    Machines that only ever stand together, as "VMC3/VMC4", are a pool with that name.
    """
    entries = [entry for cell in several for entry in cell]
    uses = Counter(entry for cell in lists for entry in cell)
    return (
        any(len({entry.rstrip(digits) for entry in cell}) < len(cell) for cell in several)
        and all(e[0].isalpha() and (separator != " " or e[-1].isdigit()) for e in entries)
        and (separator in SURE_SEPARATORS or any(uses[entry] > 1 for entry in entries))
    )


def _look_like_lists(several: _Lists, lists: _Lists, separator: str) -> bool:
    """Whether the cells with `several` entries are lists, though nothing else says so."""
    alone = {entries[0] for entries in lists if len(entries) == 1}
    entries = [entry for cell in several for entry in cell]
    if separator in (",", ";") and all(c[0][0].isupper() and c[-1].islower() for c in several):
        return False  # "Saw, large"
    if separator in (*SURE_SEPARATORS, ",", "/") and _are_sisters(several, lists, separator):
        return True
    if separator == "/":
        return alone.issuperset(entries)
    if separator in ARROWS and all(entry[0].isalpha() for entry in entries):
        return True
    if separator in (*SURE_SEPARATORS, " or ") and not alone.isdisjoint(entries):
        return True
    is_plain = separator in (*SURE_SEPARATORS, ",", " or ")
    return is_plain and (_recur(several, lists) or all(split_step(entry)[1] for entry in entries))


def names_a_list(heading: str) -> bool:
    rest = " ".join(word for word in words(heading) if word not in listed("choices"))
    is_choice = says(heading, "choices") and match(rest.removesuffix("s"), "machine")
    return bool(is_choice) or key(heading.partition("(")[0]) in listed("routes")
