"""The words of headings and of tables' names, together with those that values are spelt with."""

from cellplan.tables._values.words import WordLists

_ALL = WordLists("_values/words.toml", "_propose/vocabulary.toml")
section, ranked, listed = _ALL.section, _ALL.ranked, _ALL.listed
meanings, says = _ALL.meanings, _ALL.says
