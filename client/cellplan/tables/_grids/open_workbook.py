"""A workbook in the library's hands. `workbook.py` calls this in a child process."""

import functools
import io
import itertools
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from cellplan._errors import InvalidInputError, invalid
from cellplan.tables import _limits
from cellplan.tables._grids import extents, sheet_xml
from cellplan.tables._values.values import Value, as_text, as_value

_CONTENTS = {sheet_xml.WORKBOOK, extents.XLSB_WORKBOOK, extents.ODS_CONTENT}


def sheet_names(path: str, raw: bytes) -> list[str]:
    with _naming_damage(path):
        return _opened(path, raw).sheet_names


def rows_and_size(path: str, raw: bytes, name: str) -> tuple[list[list[Value]], int]:
    """A sheet's values, and about how many bytes they take."""
    with _naming_damage(path):
        rows = _opened(path, raw).rows(name)
    filled = filter(None, itertools.chain.from_iterable(rows))
    return rows, sum(map(sys.getsizeof, itertools.chain(rows, filled)))


def place_of(path: str, sheet: str) -> str:
    return f'{path}, sheet "{sheet}"'


class _Open:
    """The library fills each sheet's whole rectangle, so every extent is checked before it."""

    def __init__(self, path: str, raw: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self._path = path
        self._parts: dict[str, str] = {}  # The XML of each sheet, if it is an xlsx workbook.
        self._archive = zipfile.ZipFile(io.BytesIO(raw)) if raw.startswith(b"PK") else None
        if self._archive is None:
            self._check_together(extents.of_xls(raw))
        else:
            self._check_archive(self._archive)
            if sheet_xml.WORKBOOK in self._archive.namelist():
                self._parts = sheet_xml.sheet_parts(self._archive)
                self._padded_styles = sheet_xml.zero_padded_styles(self._archive)
            else:
                self._check_together(extents.of_ods(self._archive))
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.sheet_names = list(self._parts) or [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, name: str) -> list[list[Value]]:
        place = place_of(self._path, name)
        if not (self._archive and self._parts):
            if self._archive:
                _check_extent(place, *extents.of_xlsb_sheet(self._archive, name))
            return self._values(name, place)
        xml = self._archive.read(self._parts[name])
        _check_extent(place, *sheet_xml.extent(xml))
        rows = self._values(name, place)
        for row, column, shown in sheet_xml.failed_cells(xml):
            _reaching(rows, row, column)[column] = shown
        # A part number is what the user sees, even if the zeros in front are only a format.
        for row, column, digits in sheet_xml.padded_cells(xml, self._padded_styles):
            number = _reaching(rows, row, column)[column]
            if isinstance(number, float) and number.is_integer():
                rows[row][column] = as_text(number).zfill(digits)
        return rows

    def _values(self, name: str, place: str) -> list[list[Value]]:
        sheet = self._book.get_sheet_by_name(name)
        _check_extent(place, *(last + 1 for last in sheet.end or (0, 0)))
        return [list(map(as_value, row)) for row in sheet.to_python(skip_empty_area=False)]

    def _check_together(self, sheets: list[extents.Extent]) -> None:
        """For the formats of which the library loads all sheets at once."""
        for sheet in sheets:
            _check_extent(place_of(self._path, sheet.name), sheet.rows, sheet.columns)
        if (cells := sum(sheet.rows * sheet.columns for sheet in sheets)) > _limits.WORKBOOK_CELLS:
            raise invalid(
                self._path,
                f"has sheets that span {cells:,} cells, past the limit of "
                f"{_limits.WORKBOOK_CELLS:,}; delete the sheets and cells that are not needed",
            )

    def _check_archive(self, archive: zipfile.ZipFile) -> None:
        if sum(entry.file_size for entry in archive.infolist()) > _limits.UNPACKED_BYTES:
            raise invalid(
                self._path,
                f"unpacks to more than the limit of {_limits.UNPACKED_BYTES >> 20} MiB; save the "
                "large sheets as CSV",
            )
        if _CONTENTS.isdisjoint(archive.namelist()):
            raise invalid(self._path, "is not a workbook; save it as xlsx, or as CSV")
        # This also proves the stated sizes, which the library would not keep to.
        if (entry := archive.testzip()) is not None:
            raise zipfile.BadZipFile(f"{entry} fails its checksum")


def _check_extent(place: str, rows: int, columns: int) -> None:
    _limits.check_cells(place, rows, columns)
    if columns > _limits.SHEET_COLUMNS:
        raise invalid(
            place,
            f"spans {columns:,} columns, past the limit of {_limits.SHEET_COLUMNS:,}; delete the "
            "columns and stray cells that are not needed",
        )


_opened = functools.lru_cache(maxsize=1)(_Open)


@contextmanager
def _naming_damage(path: str) -> Iterator[None]:
    try:
        yield
    except (InvalidInputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # A panic in the library is not an Exception.
        _opened.cache_clear()
        cause = f"is damaged ({str(error)[:200]}); open it in a spreadsheet and save it again"
        raise invalid(path, cause) from None


def _reaching(rows: list[list[Value]], row: int, column: int) -> list[Value]:
    """A row, made long enough to have a column. The library leaves out what it takes for empty."""
    rows += ([] for _ in range(row + 1 - len(rows)))
    rows[row] += [""] * (column + 1 - len(rows[row]))
    return rows[row]
