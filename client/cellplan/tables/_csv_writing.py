"""Writes CSV that spreadsheets open safely, and that reads back exactly."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from types import SimpleNamespace

from cellplan.tables._values.names import guard

_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with LF line ends. Pass numbers as numbers: only text is guarded. None is empty."""
    field = lru_cache(maxsize=None, typed=True)(_field)  # Names and figures repeat down a table.
    lines: list[str] = []
    # The csv module quotes only the line breaks that it ends lines with, so it is given both.
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    writer.writerows(map(field, row) for row in (header, *rows))
    return "".join([line.removesuffix("\r\n") + "\n" for line in lines]).encode()


def _field(value: object) -> object:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, float):
        text = repr(float(value) or 0.0).removesuffix(".0")  # Never "-0".
        # A fourth decimal shows any reader that the point in 1.234 is no thousands mark.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    return value
