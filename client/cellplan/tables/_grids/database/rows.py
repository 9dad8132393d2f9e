"""Streams a result into rows of values, within the reader's limits."""

import datetime as dt
import decimal
import functools
import gc
import hashlib
import itertools
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import length_hint
from types import NoneType
from typing import Any

from cellplan._errors import invalid
from cellplan.tables import _limits
from cellplan.tables._values.values import Row, Value, as_value

_LONGEST_BINARY = 64
_REPEATING = {int, float, bool, decimal.Decimal, dt.date, dt.timedelta}
_REMEMBERED = 2**17
_zone = functools.cache(dt.timezone)
_DECIMAL = re.compile(rb"-?\d+\.\d+(E[-+]?\d+)?")


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some would take half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def rows_of(
    headings: Sequence[str], batches: Iterable[Sequence[Sequence[Any]]], place: str
) -> list[Row]:
    """The headings, and then the rows. It stops at the batch that passes a limit."""
    rows: list[Row] = [tuple(headings)]
    values, most = _Values(), _limits.TABLE_CELLS // max(len(headings), 4)
    for batch in batches:
        rows += zip(*map(values.of, zip(*batch, strict=True)), strict=True)
        if len(rows) > most:
            limit = f"{most:,} rows of {len(headings)} columns"
        elif values.letters > _limits.FILE_BYTES:
            limit = f"{_limits.FILE_BYTES >> 20} MiB of text"
        else:
            continue
        raise invalid(place, f"is past the limit of {limit}; select less with a query or a view")
    return rows


class _Values:
    """A table repeats the same few things, so each is converted once and held once."""

    def __init__(self) -> None:
        self.letters = 0
        self._texts: dict[str | None, Any] = {None: ""}
        self._converted = functools.lru_cache(_REMEMBERED, typed=True)(_value)

    def of(self, column: Sequence[Any]) -> Iterable[Value]:
        kinds = set(map(type, column)) - {NoneType}
        if kinds <= _REPEATING:
            return map(self._converted, column)
        if kinds == {dt.datetime}:
            return map(_moment, column)
        if kinds != {str}:
            column = list(map(_value, column))
        known = len(self._texts)
        values: list[Any] = list(map(self._texts.setdefault, column, column))
        new = itertools.islice(reversed(self._texts), len(self._texts) - known)
        self.letters += sum(map(length_hint, new))
        return values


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


def _moment(thing: object) -> Value:
    """Within one named zone, Python takes the two 02:30s of an autumn night for the same."""
    if not isinstance(thing, dt.datetime):
        return _value(thing)
    if thing.tzinfo:
        return thing.replace(tzinfo=_zone(thing.utcoffset()))
    return thing if thing.time() != dt.time.min else thing.date()


def _from_bytes(raw: bytes) -> Value:
    """Some programs keep exact decimals or text as bytes. Any others serve only as a name."""
    if len(raw) > _LONGEST_BINARY:
        return f"0x{hashlib.sha256(raw).hexdigest()}"
    if _DECIMAL.fullmatch(raw):
        return float(raw)
    text = raw.decode(errors="surrogateescape")
    return text if text.isprintable() else f"0x{raw.hex()}"
