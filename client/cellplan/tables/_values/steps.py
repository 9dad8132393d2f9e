"""Steps as text: their numbers, and routes such as "Saw (2) > Lathe (6)"."""

import functools
import re

_TIMED = re.compile(r"(.+?)\s*(?:[(\[]\s*(\d[\d.,]*\s*[a-z]*)\s*[)\]]|[:=]\s*(\d[\d.,]*\s*[a-z]*))")
_STEP_NUMBER = re.compile(r"(?:op[a-z]*|step|ag)?[ .#-]*(\d{1,9}(?:\.\d+)?)[a-z]?", re.IGNORECASE)
_BRACKETS = ("[]", "{}", "()")

# Those that seldom stand in a name come first.
SEPARATORS = ("->", "\u2192", ">", "\n", "|", ";", ",", " or ", "/", " - ", "\u2013", "-", "+", " ")


@functools.lru_cache(maxsize=4096)
def step_number(name: str) -> float | None:
    """The number in "0010", "OP 20" or "30a". None for a name such as "Drill"."""
    found = _STEP_NUMBER.fullmatch(name)
    return float(found[1]) if found else None


def split_step(text: str) -> tuple[str, str]:
    """The machine, and the time that is written beside it or else ""."""
    found = _TIMED.fullmatch(text.strip())
    return (found[1], found[2] or found[3]) if found else (text.strip(), "")


def is_bracketed(text: str) -> bool:
    text = text.strip()
    return len(text) > 2 and text[0] + text[-1] in _BRACKETS and text[0] not in text[1:]


def split_list(text: str, separator: str) -> list[str]:
    """The entries, without the brackets around the list or the quotes around each."""
    inner = text.strip()[1:-1] if is_bracketed(text) else text
    # A comma within brackets is a decimal mark.
    entries = re.split(re.escape(separator) + r"(?![^(]*\))", inner)
    return [entry for entry in (entry.strip().strip("'\"") for entry in entries) if entry]
