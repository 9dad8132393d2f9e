"""Splits text into rows, at whichever separator it uses."""

import csv
import io
import itertools
import re
from collections import Counter
from pathlib import Path

from cellplan._errors import invalid
from cellplan.tables import _limits
from cellplan.tables._grids.decoding import decode, is_a_guess
from cellplan.tables._grids.grid import Grid
from cellplan.tables._values.values import Row

# The comma is last, as it also turns up in numbers and loses a tie.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(r'"?sep=([^\r\n])"?[\r\n]', re.IGNORECASE)
_SAMPLE_LETTERS = 2**16
_SAMPLE_ROWS = 100


def read_delimited(path: Path, raw: bytes, code_page: str | None) -> Grid:
    text, encoding = decode(raw, str(path), code_page)
    if re.match(r"\s*(<[?!]|<html|<table|MIME-Version)", text, re.IGNORECASE):
        raise invalid(str(path), "is a web page or XML; open it in a spreadsheet and save as xlsx")
    separator = _separator_of(text[:_SAMPLE_LETTERS])
    rows = _split(text, separator, str(path))
    dialect = f"{encoding} text with {_SEPARATORS.get(separator, separator)}"
    guess = encoding if code_page is None and is_a_guess(encoding) else ""
    return Grid(str(path), path.stem, rows, dialect, separator, guessed_encoding=guess)


def _separator_of(sample: str) -> str:
    if declared := _DECLARED.match(sample):
        return declared[1]
    # A list of names under a clean header has no separator, whatever the names hold.
    if sample.partition("\n")[0].strip() in ("machine", "cell", "period"):
        return ","
    return max(_SEPARATORS, key=lambda separator: _fit(sample, separator))


def _fit(sample: str, separator: str) -> tuple[bool, int, int, bool]:
    """How well a separator explains a text: by a header, and the rows as long as that is."""
    lines = io.StringIO(sample, newline="")
    rows = list(itertools.islice(csv.reader(lines, delimiter=separator), _SAMPLE_ROWS))
    split = [row for row in rows if len(row) > 1]
    others = re.compile("|".join(re.escape(other) for other in _SEPARATORS if other != separator))
    # A header is words, and seldom holds the other separators.
    headers = [
        row
        for row in split
        if sum(any(map(str.isalpha, cell)) for cell in row) > 1
        and 2 * sum(bool(others.search(cell)) for cell in row) < len(row)
    ]
    alike = Counter(map(len, split))
    width = max(map(len, headers or split), key=alike.__getitem__, default=0)
    is_headed = bool(headers) and 2 * len(split) >= sum(map(any, rows))
    return is_headed, alike[width], width * is_headed, separator == "," and not split


def _split(text: str, separator: str, place: str, *, strict: bool = True) -> list[Row]:
    # A StringIO would hold four bytes for each letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    seen: dict[str, str] = {}
    first_copy = seen.setdefault
    most = _limits.TABLE_CELLS // 4
    try:
        for row in reader:
            if not strict and reader.line_num > len(rows) + 1:
                raise csv.Error
            # Exports repeat the same few values, so one copy of each saves most of the memory.
            rows.append(tuple(map(first_copy, row, row)))
            if len(rows) > most:
                raise invalid(place, f"is past the limit of {most:,} rows")
    except csv.Error:
        if strict:
            # Text after a closing quote is harmless, so long as no quote swallows the next rows.
            return _split(text, separator, place, strict=False)
        raise invalid(
            f"{place}, row {len(rows) + 1}",
            'has a quote (") that is not closed, or a value too long to be real',
        ) from None
    _limits.check_cells(place, len(rows), max(map(len, rows), default=0))
    return rows
