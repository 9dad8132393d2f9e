"""The folder that a command writes into."""

import tempfile
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import naming_os_errors


def check_writable(folder: Path | None) -> None:
    """Find out before a long search, and not after it."""
    if folder is None:
        return
    with naming_os_errors(folder, "written"):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise invalid("--out", f"{nearest} is a file, where a folder is needed")
        tempfile.TemporaryFile(dir=nearest).close()
