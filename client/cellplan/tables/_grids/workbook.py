"""Reads the sheets of a workbook: xlsx, xls, xlsb or ods."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cellplan._errors import InvalidInputError, invalid
from cellplan.tables import _limits
from cellplan.tables._grids import sheet_xml
from cellplan.tables._grids.decoding import missing_library
from cellplan.tables._grids.grid import Grid
from cellplan.tables._values.values import Value, as_text, as_value

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_CONTENTS = {sheet_xml.WORKBOOK, "xl/workbook.bin", "content.xml"}


def is_workbook(raw: bytes) -> bool:
    """Goes by content, as many systems give a text file the ending .xls."""
    return raw.startswith((_ZIP, _OLD_OFFICE))


class Workbook:
    """An open workbook. A sheet is unpacked only when asked for."""

    def __init__(self, path: Path, raw: bytes) -> None:
        self._path = path
        self._parts: dict[str, str] = {}  # The XML of each sheet, if it is an xlsx workbook.
        if raw.startswith(_OLD_OFFICE) and _ENCRYPTED in raw:
            raise invalid(str(path), "has a password; save it without one")
        try:
            from python_calamine import CalamineWorkbook, SheetTypeEnum
        except ModuleNotFoundError:
            raise missing_library(str(path), "python-calamine") from None
        with self._naming_damage():
            if raw.startswith(_ZIP):
                self._archive = zipfile.ZipFile(io.BytesIO(raw))
                self._check_archive()
                if sheet_xml.WORKBOOK in self._archive.namelist():
                    self._parts = sheet_xml.sheet_parts(self._archive)
                    self._padded_styles = sheet_xml.zero_padded_styles(self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.sheet_names = list(self._parts) or [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def sheet(self, name: str) -> Grid:
        place = f'{self._path}, sheet "{name}"'
        with self._naming_damage():
            if not self._parts:
                return Grid(place, name, self._rows(name, place), "workbook")
            xml = self._archive.read(self._parts[name])
            # The library fills the whole rectangle, and ends the process if memory runs out.
            _limits.check_cells(place, *sheet_xml.extent(xml))
            rows = self._rows(name, place)
            for row, column, shown in sheet_xml.failed_cells(xml):
                _reaching(rows, row, column)[column] = shown
            # A part number is what the user sees, even if the zeros in front are only a format.
            for row, column, digits in sheet_xml.padded_cells(xml, self._padded_styles):
                number = _reaching(rows, row, column)[column]
                if isinstance(number, float) and number.is_integer():
                    rows[row][column] = as_text(number).zfill(digits)
        return Grid(place, name, rows, "workbook")

    def _rows(self, name: str, place: str) -> list[list[Value]]:
        sheet = self._book.get_sheet_by_name(name)
        _limits.check_cells(place, *(last + 1 for last in sheet.end or (0, 0)))
        return [list(map(as_value, row)) for row in sheet.to_python(skip_empty_area=False)]

    def _check_archive(self) -> None:
        if sum(entry.file_size for entry in self._archive.infolist()) > _limits.UNPACKED_BYTES:
            raise invalid(
                str(self._path),
                f"unpacks to more than the limit of {_limits.UNPACKED_BYTES >> 20} MiB; save the "
                "large sheets as CSV",
            )
        if _CONTENTS.isdisjoint(self._archive.namelist()):
            raise invalid(str(self._path), "is not a workbook; save it as xlsx, or as CSV")
        # This also proves the stated sizes, which the library would not keep to.
        if (entry := self._archive.testzip()) is not None:
            raise zipfile.BadZipFile(f"{entry} fails its checksum")

    @contextmanager
    def _naming_damage(self) -> Iterator[None]:
        try:
            yield
        except (InvalidInputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in the library is not an Exception.
            cause = f"is damaged ({error}); open it in a spreadsheet and save it again"
            raise invalid(str(self._path), cause) from None


def _reaching(rows: list[list[Value]], row: int, column: int) -> list[Value]:
    """A row, made long enough to have a column. The library leaves out what it takes for empty."""
    rows += ([] for _ in range(row + 1 - len(rows)))
    rows[row] += [""] * (column + 1 - len(rows[row]))
    return rows[row]
