"""Names: tidying them, keeping them safe from spreadsheets, and explaining near misses."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Collection

from cellplan._wording import quoted
from cellplan.tables._values.dates import as_whole
from cellplan.tables._values.words import key

SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z]+(/0)?[!?])")
CONTROL = re.compile("[\x00-\x08\x0b-\x1f]")
_SPACES = re.compile("\r\n|[\t\r\n\xa0\u2007\u202f]")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\u200b\ufeff]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\W_]+(?=\d)")
_FORMULA_SIGNS = ("=", "+", "-", "@")
_MOST_COMPARED = 5_000


def tidy(text: str) -> str:
    """The name without what cannot be seen, so that names which look alike are alike."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text))).strip()


def guard(name: str) -> str:
    """The name as a CSV file must hold it: after an apostrophe, if it is not safe as it is."""
    return f"'{name}" if _needs_guard(name) else name


def unguard(text: str) -> str:
    """The name that a CSV file means. Undoes `guard`, and the usual ways of keeping zeros."""
    if text.startswith("'") and (_needs_guard(text[1:]) or text[1:].isdigit()):
        return text[1:]
    name = tidy(text)
    return formula[1] if (formula := _TEXT_FORMULA.fullmatch(name)) else name


def _needs_guard(name: str) -> bool:
    # Apostrophes are looked past, so that a name which seems guarded already is guarded again.
    core = name.lstrip("'")
    is_unsafe = core.startswith(_FORMULA_SIGNS) or bool(SPREADSHEET_ERROR.fullmatch(core))
    is_changed = tidy(core) != core or bool(CONTROL.search(core)) or as_whole(core) != core
    return is_unsafe or is_changed or (core != name and core.isdigit())


def likeness(name: str) -> str:
    """What is left of a name after anything that a spreadsheet or a typist may do to it."""
    # Marks between digits do count: line 1.1 is not line 11.
    pieces = _BETWEEN_DIGITS.split(re.sub(r"[.,]0+$", "", name))
    return ".".join(map(key, pieces)).lstrip("0") or name


def as_typed(name: str) -> str:
    """What two typings of a name have in common. Unlike `likeness`, it keeps zeros and marks."""
    return (name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold().rstrip(".")


def difference(name: str, lookalike: str) -> str:
    """How two names of one likeness differ, and what to do about it."""
    if lookalike.casefold() == name.casefold():
        return "they differ only in letter case; spell them alike"
    if lookalike.lstrip("0") == name.lstrip("0"):
        return (
            "they differ only in leading zeros, which a spreadsheet drops; format the column as "
            "text and restore them"
        )
    return "they differ only in spaces, accents or punctuation; spell them alike"


class KnownNames:
    """The names of one kind that are known so far, and the table that they come from."""

    def __init__(self, names: Collection[str], origin: str) -> None:
        self.names = names
        self.origin = origin

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def lookalike(self, name: str) -> str | None:
        """A known name that differs only in case, zeros, accents or punctuation."""
        return self._by_likeness.get(likeness(name))

    def nearest(self, name: str) -> str | None:
        """The known name that is most like it, if any is close."""
        names = list(self.names) if len(self.names) <= _MOST_COMPARED else []
        return next(iter(difflib.get_close_matches(name, names, 1, 0.75)), None)

    def explain(self, name: str) -> str:
        """Why a name is not known, as pointedly as can be."""
        missing = f"{quoted(name)} is not in {self.origin}"
        if (lookalike := self.lookalike(name)) is None:
            close = self.nearest(name)
            return f"{missing} (the nearest is {quoted(close)})" if close else missing
        return f"{missing}, but {quoted(lookalike)} is: {difference(name, lookalike)}"

    @functools.cached_property
    def _by_likeness(self) -> dict[str, str]:
        return {likeness(name): name for name in self.names}
