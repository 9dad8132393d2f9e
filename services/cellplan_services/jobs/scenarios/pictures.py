"""Tells a picture by its first bytes. None is ever decoded here."""

import re

SVG = "image/svg+xml"
_BEGINNINGS = {
    "image/png": rb"\x89PNG\r\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    SVG: rb"(\xef\xbb\xbf)?\s*(<[?!].*)?<svg[\s>]",
}
# These are pictures too, but not every browser shows them.
_OF_OTHERS = rb"%PDF-|II\*\x00|MM\x00\*|BM....\x00{4}|\x00\x00..ftyp|AC10\d\d\x00"
_LOOKED_AT = 4096


def media_type(content: bytes) -> str | None:
    """None unless it is a picture that a browser shows."""
    top = content[:_LOOKED_AT]
    return next((kind for kind, own in _BEGINNINGS.items() if re.match(own, top, re.DOTALL)), None)


def is_any_picture(content: bytes) -> bool:
    return bool(media_type(content) or re.match(_OF_OTHERS, content, re.DOTALL))
