"""The folder that a command writes into."""

import os
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import IN_USE, naming_os_errors, try_writing_in
from cellplan.report._proposal_folder import record_in
from cellplan.tables import SavedPlan


def check_writable(folder: Path | None, *, is_proposal: bool = False) -> None:
    """Find out before a long search, and not after it."""
    if folder is None:
        return
    if not is_proposal and record_in(folder):
        raise invalid("--out", f"{folder} holds a proposal; write to another folder")
    with naming_os_errors(folder, "written"):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise invalid("--out", f"{nearest} is a file, where a folder is needed")
        try_writing_in(nearest)
    if _is_held_open(workbook := folder / "plan.xlsx"):
        raise invalid(str(workbook), f"cannot be written: {IN_USE}")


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


def _is_held_open(path: Path) -> bool:
    """On Windows, a file that Excel has open cannot be opened to write, whatever its rights."""
    try:
        path.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError) and os.access(path, os.W_OK)
    return False
