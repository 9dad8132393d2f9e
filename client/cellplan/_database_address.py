"""Tells a database's address from a path, and keeps its secrets out of all that is shown."""

import os
import re
from urllib.parse import unquote, unquote_plus

from cellplan._errors import invalid

# One letter is a drive. One slash is what a Path leaves of two.
_LIKE_AN_ADDRESS = re.compile(r"\s*[a-z][\w+:]+:[/\\]|.*\b(pwd|password)\s*=", re.IGNORECASE)
_ADDRESS = re.compile(r"([a-z]\w+(?:\+\w+)?)://(.*)", re.IGNORECASE | re.DOTALL)
_SECRET = r"(?:pwd|pass|secret|token|key|credential)\w*\s*=\s*"
_FORM = "like sqlite:///erp.db or postgresql://USER@HOST/DATABASE"


class DatabaseAddress:
    """A SQLAlchemy address. As text it has no user, no password and no parameters."""

    def __init__(self, text: str) -> None:
        if not (parts := _ADDRESS.fullmatch(text.strip())):
            raise invalid("the database's address", f"must be {_FORM}, and text, not a Path")
        scheme, rest = parts[1].lower(), parts[2]
        self.in_full = f"{scheme}://{rest}"
        if not scheme.startswith("sqlite"):
            # Else a piece of the password would be taken for the host, and be shown.
            if rest.count("@") > 1 or re.search(r"[?;].*=.*@", rest):
                raise invalid(
                    "the database's address", "has an @ in a name or a password; write it as %40"
                )
            rest = re.split(r"[;&\s]|:(?!\d+(?:[/?]|$))(?![^\[]*\])", rest.rpartition("@")[2])[0]
        elif not rest.startswith("/"):  # A path may have an @. SQLCipher's key stands before one.
            rest = rest.rpartition("@")[2]
        self._shown = f"{scheme}://{rest.partition('?')[0]}"

    def __str__(self) -> str:
        return self._shown

    def __repr__(self) -> str:
        return f"DatabaseAddress({self._shown!r})"

    def without_secrets(self, message: str) -> str:
        """A driver's message, which may quote any piece of the address."""
        secrets = re.findall(r"://[^:/]*:(.*)@", self.in_full)
        secrets += re.findall(rf"{_SECRET}([^&]+)", self.in_full, re.IGNORECASE)
        in_odbc = rf"{_SECRET}(?:\{{((?:[^}}]|\}}\}})*)|([^;&]+))"
        for pair in re.findall(in_odbc, unquote_plus(self.in_full), re.IGNORECASE):
            secrets += pair
        spellings = {spell(secret) for secret in secrets for spell in (str, unquote, unquote_plus)}
        for secret in sorted(filter(None, spellings), key=len, reverse=True):
            message = message.replace(secret, "***")
        return message


def looks_like_an_address(source: object) -> bool:
    """Also one that is malformed, which must not be quoted as a missing file would be."""
    if not isinstance(source, str | os.PathLike):
        return False
    text = os.fsdecode(source)
    return bool(_LIKE_AN_ADDRESS.match(text)) and ("://" in text or not os.path.lexists(text))


def address_in(source: object) -> DatabaseAddress | None:
    """The address that a plant's source is, if it is one."""
    if isinstance(source, DatabaseAddress):
        return source
    if hasattr(type(source), "render_as_string"):  # SQLAlchemy's URL
        source = source.render_as_string(hide_password=False)  # type: ignore[attr-defined]
    return DatabaseAddress(str(source)) if looks_like_an_address(source) else None
