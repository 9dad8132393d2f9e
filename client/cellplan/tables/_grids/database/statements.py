"""The little that must be known of a query's text."""

import re

from cellplan._errors import invalid

_QUOTED = re.compile(r"""--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]""", re.DOTALL)
_WRITING = re.compile(
    r"(?<![.\w])(insert|update|delete|merge|into|create|alter|drop|truncate|grant|revoke|deny"
    r"|exec|execute|call|commit)\b(?!\()",
    re.IGNORECASE,
)


def check_only_reads(query: str, place: str) -> None:
    """Not every database has a read-only transaction, and a second statement could end one."""
    bare = _bare(query).strip().removesuffix(";")
    if not re.match(r"[(\s]*(select|with)\b", bare, re.IGNORECASE) or ";" in bare:
        raise invalid(place, "must be one SELECT statement, as cellplan only reads")
    if word := _WRITING.search(bare):
        raise invalid(
            place, f"has {word[1].upper()}, but cellplan only reads. If that is a name, quote it"
        )


def is_ordered(query: str) -> bool:
    """Whether it has an ORDER BY of its own, and not only one in brackets."""
    bare, count = _bare(query), 1
    while count:
        bare, count = re.subn(r"\([^()]*\)", " ", bare)
    return bool(re.search(r"\border\s+by\b", bare, re.IGNORECASE))


def _bare(query: str) -> str:
    return _QUOTED.sub(" ", query)
