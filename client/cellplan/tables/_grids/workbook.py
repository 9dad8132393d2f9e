"""Reads the sheets of a workbook: xlsx, xls, xlsb or ods.

Its size on disk says nothing of its size in memory, and the library that reads it ends the process
if memory runs out. So the work is done in a child process, by `open_workbook`.
"""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from cellplan._apart import Apart, OutOfMemoryError
from cellplan._errors import InvalidInputError, invalid
from cellplan.tables import _limits
from cellplan.tables._grids.decoding import missing_library
from cellplan.tables._grids.grid import Grid

Result = TypeVar("Result")

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_CURE = "delete the stray cells and the sheets that are not needed, or save the sheets as CSV"

_apart = Apart(_limits.WORKBOOK_MEMORY, seconds=_limits.WORKBOOK_SECONDS, idle_seconds=10)


def is_workbook(raw: bytes) -> bool:
    """Goes by content, as many systems give a text file the ending .xls."""
    return raw.startswith((_ZIP, _OLD_OFFICE))


class Workbook:
    """A sheet is unpacked only when asked for."""

    def __init__(self, path: Path, raw: bytes) -> None:
        from cellplan.tables._grids import open_workbook  # Text files need none of its libraries.

        self._path, self._raw = str(path), raw
        self._sizes: dict[str, int] = {}  # In bytes, of the sheets that have been read.
        if raw.startswith(_OLD_OFFICE) and _ENCRYPTED in raw:
            raise invalid(self._path, "has a password; save it without one")
        if not find_spec("python_calamine"):
            raise missing_library(self._path, "python-calamine")
        if raw.startswith(_OLD_OFFICE) and not find_spec("olefile"):
            raise missing_library(self._path, "olefile")
        self.sheet_names = self._read(self._path, open_workbook.sheet_names)

    def sheet(self, name: str) -> Grid:
        from cellplan.tables._grids import open_workbook

        place = open_workbook.place_of(self._path, name)
        if sum(self._sizes.values()) > _limits.WORKBOOK_MEMORY // 2:  # With room for this one.
            raise _too_large(self._path)
        rows, self._sizes[name] = self._read(place, open_workbook.rows_and_size, name)
        return Grid(place, name, rows, "workbook")

    def _read(self, place: str, read: Callable[..., Result], *arguments: Any) -> Result:
        try:
            try:
                return _apart.call(read, self._path, self._raw, *arguments)
            except ChildProcessError:  # As in a program that was frozen into one file.
                return read(self._path, self._raw, *arguments)
        except OutOfMemoryError:
            raise _too_large(place, ", or is damaged") from None
        except TimeoutError:
            limit = f"{_limits.WORKBOOK_SECONDS // 60} minutes"
            raise invalid(place, f"takes more than the limit of {limit} to read; {_CURE}") from None


def _too_large(place: str, otherwise: str = "") -> InvalidInputError:
    limit = f"{_limits.WORKBOOK_MEMORY >> 30} GiB of memory"
    return invalid(place, f"takes more than the limit of {limit} to read{otherwise}; {_CURE}")
