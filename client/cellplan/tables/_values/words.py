"""Looks words up in a file of word lists, however they are spelt."""

import copy
import functools
import re
import tomllib
import unicodedata
from collections import defaultdict
from importlib import resources
from typing import Any

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+|[%$€£¥₹]")


@functools.lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """The words of a text, in lower case and without accents. A slash is the word "per"."""
    text = _HUMP.sub(" ", unicodedata.normalize("NFKC", text)).casefold().replace("/", " per ")
    if not text.isascii():
        letters = unicodedata.normalize("NFD", text.translate(_UMLAUTS))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(_WORD.findall(text))


def key(text: str) -> str:
    """What all spellings of a text have in common."""
    return "".join(words(text))


class WordLists:
    """Sections of named lists, from TOML files in the package, which are read when needed."""

    def __init__(self, *paths: str, **more: dict[str, Any]) -> None:
        """`more` are entries by section, for which those in the files have the last word."""
        self._paths, self._more = paths, more
        self.section = functools.cache(self._section)
        self.ranked = functools.cache(self._ranked)
        self.meanings = functools.cache(self._meanings)

    def listed(self, entry: str) -> dict[str, int]:
        """The keys of one list in the section "words"."""
        return self.ranked("words", entry)

    def says(self, text: str, entry: str) -> bool:
        """Whether a text has any word of such a list."""
        return not self.listed(entry).keys().isdisjoint(words(text))

    def _section(self, name: str) -> dict[str, Any]:
        """A section, by the keys of its entries' names."""
        return {key(entry): value for entry, value in self._content[name].items()}

    def _ranked(self, name: str, entry: str) -> dict[str, int]:
        """The keys of one list of words, each with its place in the list."""
        keys = dict.fromkeys(map(key, self._content[name][entry]))
        return {word: rank for rank, word in enumerate(keys)}

    def _meanings(self, name: str) -> dict[str, str]:
        """The entry that each word of a section is listed under, by the word's key."""
        return {word: entry for entry in self._content[name] for word in self.ranked(name, entry)}

    @functools.cached_property
    def _content(self) -> dict[str, dict[str, Any]]:
        content: dict[str, dict[str, Any]] = defaultdict(dict, copy.deepcopy(self._more))
        for path in self._paths:
            text = resources.files("cellplan.tables").joinpath(path).read_text("utf-8")
            for name, entries in tomllib.loads(text).items():
                content[name] |= entries
        return dict(content)


_OF_VALUES = WordLists("_values/words.toml")
section, listed = _OF_VALUES.section, _OF_VALUES.listed
meanings, says = _OF_VALUES.meanings, _OF_VALUES.says
