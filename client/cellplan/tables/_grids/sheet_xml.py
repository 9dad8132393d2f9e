"""Finds in a workbook's XML what calamine does not tell: extents, failed formulas, shown zeros."""

import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

WORKBOOK = "xl/workbook.xml"
_RELATIONS = "xl/_rels/workbook.xml.rels"
_STYLES = "xl/styles.xml"

_FILLED_COLUMN = re.compile(rb""" r=["']([A-Z]+)\d+["'][^>/]*>""")
_FILLED_ROW = re.compile(rb""" r=["'][A-Z]+(\d+)["'][^>/]*>""")
_ADDRESS = re.compile(rb""" r=["']([A-Z]+)(\d+)["']""")
_STYLED = re.compile(rb""" r="([A-Z]+)(\d+)"[^>]*? s="(\d+)"[^>/]*>""")
_ERROR = re.compile(rb""" t=["']e["'][^>/]*>""")
_ERROR_TEXT = re.compile(rb">(#[^<]{1,20})<")
_NO_RESULT = re.compile(rb"</(?:\w+:)?f>(?:<(?:\w+:)?v ?/>|<v></v>)?</(?:\w+:)?c>")
_LONGEST_CELL = 10_000


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The path in the archive of each sheet of cells, by the sheet's name."""
    targets = {
        relation.get("Id"): posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"]))[1:]
        for relation in ElementTree.fromstring(archive.read(_RELATIONS))
        if relation.attrib["Type"].endswith("/worksheet")
    }
    return {
        sheet.attrib["name"]: targets[value]
        for sheet in ElementTree.fromstring(archive.read(WORKBOOK)).iterfind(".//{*}sheet")
        for attribute, value in sheet.items()
        if attribute.endswith("}id") and value in targets
    }


def extent(xml: bytes) -> tuple[int, int]:
    """The last row and column that hold anything. The size that a sheet states is often wrong."""
    rows = max(map(int, _FILLED_ROW.findall(xml)), default=0)
    return rows, max(map(_column_number, set(_FILLED_COLUMN.findall(xml))), default=0)


def failed_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Row and column from 0, and a text to show, of each cell that would wrongly read as empty."""
    for error in _ERROR.finditer(xml):
        if address := _ADDRESS.search(xml, xml.rfind(b"<", 0, error.start()), error.end()):
            shown = _ERROR_TEXT.search(xml, error.start(), error.end() + _LONGEST_CELL)
            yield *_position(address), shown[1].decode() if shown else "#VALUE!"
    for end in _NO_RESULT.finditer(xml):
        start = xml.rfind(b"c ", 0, xml.rfind(b' r="', 0, end.start()) + 1)
        tag = xml[start : xml.find(b">", start)]
        # A formula of type "str" with no result has been worked out, to an empty text.
        if b't="str"' not in tag and (address := _ADDRESS.search(tag)):
            yield *_position(address), "#UNCALCULATED!"


def zero_padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    """How many digits each style with a number format like 000000 shows, by the style's number."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    digits = {
        form.get("numFmtId"): len(code)
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", code := form.get("formatCode", ""))
    }
    forms = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {n: digits[form] for n, form in enumerate(forms) if form in digits}


def padded_cells(xml: bytes, styles: Mapping[int, int]) -> Iterator[tuple[int, int, int]]:
    """Row and column from 0, and the digits shown, of each cell with one of these styles."""
    for cell in _STYLED.finditer(xml) if styles else ():
        if digits := styles.get(int(cell[3])):
            yield *_position(cell), digits


def _position(address: re.Match[bytes]) -> tuple[int, int]:
    return int(address[2]) - 1, _column_number(address[1]) - 1


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(letters)))
