"""Turns the body of an HTTP request into JSON values, however an ERP has encoded it."""

import json
import re
import zlib
from collections import Counter
from collections.abc import Callable
from email.message import Message as Headers
from functools import partial
from typing import Any

from cellplan._errors import invalid

MAX_JSON_BYTES = 256 * 2**20
# In memory a value takes many times the room of its text. The largest plant has fewer.
MAX_VALUES = 20_000_000
_MANY_VALUES, _LONG_LIST = 1_000_000, 100

_GZIP = b"\x1f\x8b"
_LOOSE_TOKEN = re.compile(
    r"""
      (?P<text> "(?:[^"\\]|\\.)*+" | '(?:[^'\\]|\\.)*+' )
    | (?P<key> (?<![\w$]) [A-Za-z_$][\w$]*+ ) (?=\s*+:)
    | (?<=[^\s,\[{]) (?P<space> \s*+ ) , (?=\s*+[\]}])
    | (?<=\d) \. (?!\d)
    | \ufeff
    | (?P<unclosed> ["'].* )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPE_OR_QUOTE = re.compile(r'\\(.)|"', re.DOTALL)


class ObjectWithRepeats(dict[str, Any]):
    """An object that gives a key twice, and so has lost one of the values."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeats = [key for key, times in Counter(key for key, _ in pairs).items() if times > 1]


def parse_json(body: bytes, count: Callable[[Any], None], content_type: str = "") -> Any:
    """An empty body is an empty object. Raises InvalidInputError with the place of a fault.

    `count` raises for lists that are too long. Of a large text, it first sees the outline alone.
    """
    text = _decoded(_unzipped(body), content_type) or "{}"
    if (values := sum(map(text.count, ",[{"))) > MAX_VALUES:
        raise invalid("request", f"is past the limit of {MAX_VALUES:,} JSON values")
    if values > _MANY_VALUES:
        count(_load(text, _outline))
    given = _load(text, _object)
    count(given)
    return given


def _load(text: str, make_object: Callable[[list[tuple[str, Any]]], Any]) -> Any:
    load = partial(json.loads, strict=False, object_pairs_hook=make_object)
    try:
        try:
            return load(text)
        except json.JSONDecodeError:
            return load(_LOOSE_TOKEN.sub(_tightened, text))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise invalid("request", f"is not valid JSON at {place}: {error.msg}") from None
    except RecursionError:
        raise invalid("request", "is nested too deeply") from None
    except ValueError:
        raise invalid("request", "has a number with too many digits") from None


def _outline(pairs: list[tuple[str, Any]]) -> Any:
    """An object with only its long lists and the way to them. Most become the one empty tuple."""
    return {key: value for key, value in pairs if _leads_to_long_list(value)} or ()


def _leads_to_long_list(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) > _LONG_LIST or any(map(_leads_to_long_list, value))
    return isinstance(value, dict)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    return entries if len(entries) == len(pairs) else ObjectWithRepeats(pairs)


def _tightened(token: re.Match[str]) -> str:
    """Strict JSON for what hand-built requests get away with in protobuf's own parser:
    single quotes, needless escapes, bare keys, a last comma, and a number that ends in a point.
    A byte-order mark also goes, as a file that is pasted into a request brings its own.
    """
    if token["text"]:
        return f'"{_ESCAPE_OR_QUOTE.sub(_escaped, token["text"][1:-1])}"'
    if token["key"]:
        return f'"{token["key"]}"'
    return token["unclosed"] or f"{token['space'] or ''} "


def _escaped(found: re.Match[str]) -> str:
    if found[1] is None:
        return '\\"'
    return found[0] if found[1] in '"\\/bfnrtu' else found[1]


def _unzipped(body: bytes) -> bytes:
    if not body.startswith(_GZIP):
        return body
    unzipper = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    try:
        body = unzipper.decompress(body, MAX_JSON_BYTES + 1)
    except zlib.error:
        raise invalid("request", "is not valid gzip") from None
    if len(body) > MAX_JSON_BYTES:
        raise invalid("request", f"is past the limit of {MAX_JSON_BYTES >> 20} MiB when unzipped")
    if not unzipper.eof or unzipper.unused_data:
        raise invalid("request", "is not one whole gzip stream")
    return body


def _decoded(body: bytes, content_type: str) -> str:
    """Unicode comes first, as many clients state a charset that they do not use."""
    try:
        return body.decode(json.detect_encoding(body))
    except UnicodeDecodeError as error:
        place = error.start
    headers = Headers()
    headers["content-type"] = content_type
    try:
        return body.decode(headers.get_content_charset("utf-8"))
    except (LookupError, ValueError):
        cause = f"is not UTF-8 at byte {place}; send UTF-8, or name the charset in content-type"
        raise invalid("request", cause) from None
