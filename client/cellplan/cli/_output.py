"""The folder that a command writes into."""

import tempfile
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import naming_os_errors
from cellplan.tables import SavedPlan


def check_writable(folder: Path | None) -> None:
    """Find out before a long search, and not after it."""
    if folder is None:
        return
    with naming_os_errors(folder, "written"):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise invalid("--out", f"{nearest} is a file, where a folder is needed")
        tempfile.TemporaryFile(dir=nearest).close()


def check_edits_survive(saved: SavedPlan, path: Path, folder: Path | None) -> None:
    """Refuse to write over a workbook whose edits were not read."""
    unread = any(warning.code == "workbook_not_read" for warning in saved.warnings)
    read_from = path if path.is_dir() else path.parent
    if folder and unread and folder.resolve() == read_from.resolve():
        raise invalid(
            "--out",
            f"would replace {folder / 'plan.xlsx'}, whose edits were not read; "
            "name that file as the plan, or write to another folder",
        )
