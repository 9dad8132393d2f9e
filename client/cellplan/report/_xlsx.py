"""Writes sheets in the xlsx format (ECMA-376): a frozen header with filters, and rows of values.

A library keeps an object for every cell, which for a large plan takes ten times as long.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

Value = str | float | None


class Style(IntEnum):
    """A place among the `cellXfs` of `_STYLES`."""

    GENERAL = 0
    HEADER = 1
    TEXT = 2
    AMOUNT = 3
    SHARE = 4
    MARK = 5  # Text on yellow. The column's empty cells stay plain.


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]


class Column(NamedTuple):
    title: str
    values: Sequence[Value]
    style: Style
    width: int  # in characters


_STYLES = """\
<numFmts count="1"><numFmt numFmtId="164" formatCode="0.0%"/></numFmts>
<fonts count="2">
<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>
<font><b/><sz val="11"/><name val="Calibri"/><family val="2"/></font>
</fonts>
<fills count="4">
<fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFE8ECEF"/></patternFill></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFFFE699"/></patternFill></fill>
</fills>
<borders count="2">
<border><left/><right/><top/><bottom/><diagonal/></border>
<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border>
</borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="6">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="2" borderId="1" xfId="0"
 applyFont="1" applyFill="1" applyBorder="1"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="4" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="0" fillId="3" borderId="0" xfId="0" applyNumberFormat="1" applyFill="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"""
_FROZEN_HEADER = (
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    '<selection pane="bottomLeft"/>'
)
# These name the format's parts. Nothing is fetched from them.
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_MEDIA = "application/vnd.openxmlformats-"

_LONGEST_TEXT = 32_767  # Excel's limit for a cell
_PADDING = 0.7109375  # in characters, which a column's width includes
# What XML cannot hold is written as _xHHHH_, and so is an underscore that would seem to start that.
_TO_ENCODE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def xlsx_bytes(sheets: Mapping[str, Sequence[Column]]) -> bytes:
    """The file. The sheets' names must be plain words, and a sheet's columns equally long."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for path, xml in _parts(sheets):
            content = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED, compresslevel=2)
    return file.getvalue()


def _parts(sheets: Mapping[str, Sequence[Column]]) -> Iterator[tuple[str, str]]:
    pages = [f"worksheets/sheet{n}.xml" for n in range(1, len(sheets) + 1)]
    kinds = dict.fromkeys(pages, "worksheet")
    kinds |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    yield "[Content_Types].xml", _content_types({"workbook.xml": "sheet.main"} | kinds)
    yield "_rels/.rels", _relations({"xl/workbook.xml": "officeDocument"})
    yield "xl/_rels/workbook.xml.rels", _relations(kinds)
    yield "xl/workbook.xml", _workbook(sheets)
    yield "xl/styles.xml", f'<styleSheet xmlns="{_MAIN}">{_STYLES}</styleSheet>'
    texts: dict[str, int] = {}
    for page, columns in zip(pages, sheets.values(), strict=True):
        yield f"xl/{page}", _worksheet(columns, texts, is_first=page == pages[0])
    items = "".join(f'<si><t xml:space="preserve">{_escaped(text)}</t></si>' for text in texts)
    # Both counts are optional, but the format allows neither without the other.
    yield "xl/sharedStrings.xml", f'<sst xmlns="{_MAIN}">{items}</sst>'


def _content_types(kinds: Mapping[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{path}" '
        f'ContentType="{_MEDIA}officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_MEDIA}package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>'
    )


def _relations(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for n, (path, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _workbook(sheets: Mapping[str, Sequence[Column]]) -> str:
    tabs = "".join(
        f'<sheet name="{name}" sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(sheets, 1)
    )
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n}" hidden="1">'
        f"'{name}'!{_extent(columns, '$')}</definedName>"
        for n, (name, columns) in enumerate(sheets.items())
    )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{tabs}</sheets><definedNames>{filters}</definedNames></workbook>"
    )


def _worksheet(columns: Sequence[Column], texts: dict[str, int], *, is_first: bool) -> str:
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{column.width + _PADDING}" customWidth="1" '
        f'style="{Style.TEXT if column.style is Style.MARK else column.style:d}"/>'
        for n, column in enumerate(columns, 1)
    )
    cells = [_cells(_letters(n), column, texts) for n, column in enumerate(columns, 1)]
    rows = "".join(
        f'<row r="{n}">{"".join(row)}</row>' for n, row in enumerate(zip(*cells, strict=True), 1)
    )
    return (
        f'<worksheet xmlns="{_MAIN}"><dimension ref="{_extent(columns)}"/><sheetViews>'
        f'<sheetView tabSelected="{is_first:d}" workbookViewId="0">{_FROZEN_HEADER}</sheetView>'
        f"</sheetViews><cols>{widths}</cols><sheetData>{rows}</sheetData>"
        f'<autoFilter ref="{_extent(columns)}"/></worksheet>'
    )


def _cells(letters: str, column: Column, texts: dict[str, int]) -> Iterator[str]:
    """Text goes into `texts`, and the cell holds its number there. So it is never a formula."""
    title = texts.setdefault(column.title, len(texts))
    yield f'<c r="{letters}1" s="{Style.HEADER:d}" t="s"><v>{title}</v></c>'
    start = f'<c s="{column.style:d}" r="{letters}'
    for row, value in enumerate(column.values, 2):
        if value is None:
            yield ""
        elif isinstance(value, str):
            yield f'{start}{row}" t="s"><v>{texts.setdefault(value, len(texts))}</v></c>'
        elif isinstance(value, bool):
            yield f'{start}{row}" t="b"><v>{value:d}</v></c>'
        elif math.isfinite(value):
            yield f'{start}{row}"><v>{value:.16G}</v></c>'
        else:
            yield f'{start}{row}" t="e"><v>#NUM!</v></c>'


def _extent(columns: Sequence[Column], mark: str = "") -> str:
    return f"{mark}A{mark}1:{mark}{_letters(len(columns))}{mark}{len(columns[0].values) + 1}"


def _letters(number: int) -> str:
    """Column 1 is A, and 27 is AA."""
    rest, last = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("A") + last)


def _escaped(text: str) -> str:
    text = _TO_ENCODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_LONGEST_TEXT])
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
