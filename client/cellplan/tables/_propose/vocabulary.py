"""The words of headings and of tables' names, together with those that values are spelt with."""

from typing import Any

from cellplan._model.columns import declarations
from cellplan.tables._values.words import WordLists


def _declared(what: str) -> dict[str, Any]:
    """By column, for those that have it in any table."""
    entries = (entry for table in _DECLARED.values() for entry in table.items())
    return {name: entry[what] for name, entry in entries if what in entry}


_DECLARED = declarations()
_HEADINGS = _declared("headings")
_ALL = WordLists(
    "_values/words.toml",
    "_propose/vocabulary.toml",
    columns={name: [name, *_HEADINGS.get(name, ())] for name in _declared("unit")},
    hints=_declared("hints"),
)
VAGUE = [name for name, is_vague in _declared("is_vague").items() if is_vague]
section, ranked, listed = _ALL.section, _ALL.ranked, _ALL.listed
meanings, says = _ALL.meanings, _ALL.says
