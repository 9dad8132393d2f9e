"""Writes CSV that spreadsheets open safely, and that reads back exactly."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from cellplan.tables._spelling.names import guard

_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with LF line ends. Pass numbers as numbers: only text is guarded. None is empty."""
    lines: list[str] = []
    buffer = io.StringIO()
    # The csv module quotes only the line breaks that it ends lines with, so it is given both.
    writer = csv.writer(buffer, lineterminator="\r\n")
    for row in (header, *rows):
        writer.writerow(map(_field, row))
        lines.append(buffer.getvalue().removesuffix("\r\n"))
        buffer.seek(0)
        buffer.truncate()
    return ("\n".join(lines) + "\n").encode()


def _field(value: object) -> object:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        # A fourth decimal shows any reader that the point in 1.234 is no thousands mark.
        return text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text
    return value
