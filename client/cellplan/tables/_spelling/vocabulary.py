"""Looks words up in vocabulary.toml, however they are spelt."""

import functools
import re
import tomllib
import unicodedata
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


@functools.cache
def section(name: str) -> dict[str, Any]:
    """A section of the vocabulary, by the keys of its entries' names."""
    return {key(entry): value for entry, value in _vocabulary()[name].items()}


@functools.cache
def ranked(name: str, entry: str) -> dict[str, int]:
    """The keys of one list of words, each with its place in the list."""
    keys = dict.fromkeys(map(key, _vocabulary()[name][entry]))
    return {word: rank for rank, word in enumerate(keys)}


def listed(entry: str) -> dict[str, int]:
    """The keys of one list in the section "words"."""
    return ranked("words", entry)


@functools.cache
def meanings(name: str) -> dict[str, str]:
    """The entry that each word of a section is listed under, by the word's key."""
    return {word: entry for entry in _vocabulary()[name] for word in ranked(name, entry)}


@functools.cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(
        resources.files(__package__).joinpath("vocabulary.toml").read_text("utf-8")
    )
