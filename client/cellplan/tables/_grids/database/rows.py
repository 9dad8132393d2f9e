"""Streams a result into rows of values, within the reader's limits."""

import datetime as dt
import decimal
import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from typing import Any

from cellplan._errors import invalid
from cellplan.tables import _limits
from cellplan.tables._values.values import Row, Value, as_value

_LONGEST_BINARY = 64
_DECIMAL = re.compile(rb"-?\d+\.\d+(E[-+]?\d+)?")


def rows_of(
    headings: Sequence[str], batches: Iterable[Sequence[Sequence[Any]]], place: str
) -> list[Row]:
    """The headings, and then the rows. It stops at the batch that passes a limit."""
    rows: list[Row] = [tuple(headings)]
    columns = [_Values() for _ in headings]
    most = _limits.TABLE_CELLS // max(len(headings), 4)
    for batch in batches:
        rows += zip(*map(_Values.of, columns, zip(*batch, strict=True)), strict=True)
        if len(rows) > most:
            limit = f"{most:,} rows of {len(headings)} columns"
        elif sum(column.letters for column in columns) > _limits.FILE_BYTES:
            limit = f"{_limits.FILE_BYTES >> 20} MiB of text"
        else:
            continue
        raise invalid(place, f"is past the limit of {limit}; select less with a query or a view")
    return rows


class _Values(dict[object, Value]):
    """A column repeats the same few things, so each is converted once and held once."""

    letters = 0

    def of(self, things: Sequence[object]) -> list[Value]:
        try:
            return list(map(self.__getitem__, things))
        except (TypeError, ValueError):  # JSON, arrays and some drivers' bytes have no hash.
            return [self[_value(thing)] for thing in things]

    def __missing__(self, thing: object) -> Value:
        value = _value(thing)
        self.letters += len(value) if isinstance(value, str) else 0
        if not isinstance(thing, bytes | memoryview):
            self[thing] = value
        return value


def _value(thing: object) -> Value:
    """No fraction becomes text, in which its decimal mark would be open to doubt."""
    if isinstance(thing, str | float):
        return thing
    if thing is None:
        return ""
    if isinstance(thing, decimal.Decimal):
        # A whole one may be a part's number, with more digits than a float holds.
        is_long = thing.is_finite() and abs(thing) >= 2**53 and thing == int(thing)
        return str(int(thing)) if is_long else float(thing)
    if isinstance(thing, bytes | bytearray | memoryview):
        return _from_bytes(bytes(thing))
    if isinstance(thing, dict | list):
        return json.dumps(thing, ensure_ascii=False, default=str)
    if isinstance(thing, dt.timedelta) and thing < dt.timedelta():
        return f"-{as_value(-thing)}"
    return as_value(thing)


def _from_bytes(raw: bytes) -> Value:
    """Some programs keep exact decimals or text as bytes. Any others serve only as a name."""
    if len(raw) > _LONGEST_BINARY:
        return f"0x{hashlib.sha256(raw).hexdigest()}"
    if _DECIMAL.fullmatch(raw):
        return float(raw)
    text = raw.decode(errors="surrogateescape")
    return text if text.isprintable() else f"0x{raw.hex()}"
