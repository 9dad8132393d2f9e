"""Finds how far the sheets of an ods, xlsb or xls workbook reach, without loading them.

Of a damaged file these give what they found before the damage, which is left for the library to
name. `sheet_xml.py` does the same for xlsx.
"""

import io
import posixpath
import struct
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.parsers import expat

ODS_CONTENT = "content.xml"
XLSB_WORKBOOK = "xl/workbook.bin"

_ODS_VALUES = {f"office:{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")}
_ODS_VALUES |= {"office:value-type", "table:formula"}
# The kinds of record, from [MS-XLSB] and [MS-XLS].
_XLSB_ROW, _XLSB_SHEET, _XLSB_VALUES = 0, 156, range(2, 12)
_XLS_END, _XLS_SHEET, _XLS_NUMBERS = 0x0A, 0x85, 0xBD
_XLS_VALUES = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, _XLS_NUMBERS}


@dataclass
class Extent:
    """The last row and column that hold anything, from 1."""

    name: str
    rows: int = 0
    columns: int = 0

    def reach(self, row: int, column: int) -> None:
        if row > self.rows:
            self.rows = row
        if column > self.columns:
            self.columns = column


def of_ods(archive: zipfile.ZipFile) -> list[Extent]:
    """A row or a cell may stand for any number of like ones."""
    sheets: list[Extent] = []
    row = column = 0

    def begin(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if not _ODS_VALUES.isdisjoint(attributes):
                sheets[-1].reach(row, column)
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            sheets.append(Extent(attributes.get("table:name", "")))
            row = 0

    parser = expat.ParserCreate()
    parser.StartElementHandler = begin
    with suppress(LookupError, ValueError, expat.ExpatError), archive.open(ODS_CONTENT) as content:
        parser.ParseFile(content)
    return sheets


def of_xlsb_sheet(archive: zipfile.ZipFile, name: str) -> tuple[int, int]:
    """Its rows and columns. None of either in a workbook of another format."""
    sheet, row = Extent(name), 0
    with suppress(LookupError, ValueError, struct.error, ElementTree.ParseError):
        records = archive.read(_xlsb_parts(archive)[name])
        for kind, at in _xlsb_records(records):
            if kind == _XLSB_ROW:
                [row] = struct.unpack_from("<I", records, at)
            elif kind in _XLSB_VALUES:
                sheet.reach(row + 1, struct.unpack_from("<I", records, at)[0] + 1)
    return sheet.rows, sheet.columns


def of_xls(raw: bytes) -> list[Extent]:
    import olefile

    sheets: list[Extent] = []
    with suppress(OSError, LookupError, ValueError, struct.error):
        files = olefile.OleFileIO(io.BytesIO(raw))
        stream = files.openstream("Workbook" if files.exists("Workbook") else "Book").read()
        for start in [at for kind, at, _ in _xls_records(stream, 0) if kind == _XLS_SHEET]:
            first, length, is_wide = struct.unpack_from("<I2xBB", stream, start)
            name = stream[start + 8 : start + 8 + length * (2 if is_wide == 1 else 1)]
            sheets.append(Extent(name.decode("utf-16-le" if is_wide == 1 else "latin-1")))
            for kind, at, size in _xls_records(stream, first):
                if kind in _XLS_VALUES:
                    row, column = struct.unpack_from("<HH", stream, at)
                    sheets[-1].reach(
                        row + 1, column + (size // 6 - 1 if kind == _XLS_NUMBERS else 1)
                    )
    return sheets


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, int, int]]:
    """The kind, start and size of each, to the end of the sheet or of the workbook's own part."""
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _XLS_END:
            return
        yield kind, at + 4, size
        at += 4 + size


def _xlsb_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The path in the archive of each sheet, by its name."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in relations}
    book, parts = archive.read(XLSB_WORKBOOK), {}
    for kind, at in _xlsb_records(book):
        if kind == _XLSB_SHEET:
            relation, end = _xlsb_text(book, at + 8)
            parts[_xlsb_text(book, end)[0]] = targets.get(relation, "")[1:]
    return parts


def _xlsb_text(records: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", records, at)[0], 0)
    return records[at + 4 : end].decode("utf-16-le"), end


def _xlsb_records(records: bytes) -> Iterator[tuple[int, int]]:
    """The kind and start of each. Its kind and its size have seven bits to a byte."""
    at = 0
    while at < len(records):
        kind, at = records[at], at + 1
        if kind > 127:
            kind, at = kind & 127 | (records[at] & 127) << 7, at + 1
        size = 0
        for shift in (0, 7, 14, 21):
            size, at = size | (records[at] & 127) << shift, at + 1
            if records[at - 1] < 128:
                break
        yield kind, at
        at += size
