"""Lists the files that may be tables, and reads them within the limits."""

import stat
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import naming_os_errors
from cellplan.tables._limits import FILE_BYTES

WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_ENDINGS = (".csv", ".tsv", ".txt", ".tab", *WORKBOOK_ENDINGS)


def table_files(folder: Path) -> list[Path]:
    """The files that may be tables, without hidden ones and a spreadsheet's locks."""
    with naming_os_errors(folder, "read"):
        paths = sorted(folder.iterdir())
        return [
            path
            for path in paths
            if path.suffix.lower().strip() in _ENDINGS
            and not path.name.startswith((".", "~$"))
            and not path.is_dir()
        ]


def read_bytes(path: Path) -> bytes:
    """A file's content, unless it is past the limit."""
    with naming_os_errors(path, "read"):
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise invalid(str(path), "cannot be read: it is not a file")
        if status.st_size > FILE_BYTES:
            raise invalid(
                str(path),
                f"is past the limit of {FILE_BYTES >> 20} MiB for a file; export fewer columns, "
                "or sum the orders by period first",
            )
        return path.read_bytes()
