"""Writes files so that a reader sees the old one or the new one, never a part."""

import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from cellplan._errors import invalid

StrPath = str | os.PathLike[str]

IN_USE = "it is open in another program, such as Excel, or is protected. Close it and try again"
# A virus scanner or an indexer holds a file for a moment, where Excel holds it for good.
_PAUSES_SECONDS = (0.05, 0.15, 0.5)


@contextmanager
def naming_os_errors(path: StrPath, doing: str) -> Iterator[None]:
    """Turn a failure of the file system into an error that names the file and the cause."""
    try:
        yield
    except OSError as error:
        raise invalid(str(path), f"cannot be {doing}: {error.strerror or error}") from error


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write all of the files, or else leave each as it was."""
    drafts = {path: _spare_name(path.parent) for path in contents}
    # Windows refuses to replace a file that is open, and says so only when it is tried.
    backups = {path: _spare_name(path.parent) for path in contents if os.path.lexists(path)}
    new_folders = {up for path in contents for up in path.parents if not os.path.lexists(up)}
    try:
        for path, draft in drafts.items():
            with naming_os_errors(path, "written"):
                if path.is_dir():
                    raise invalid(str(path), "cannot be written: it is a folder")
                path.parent.mkdir(parents=True, exist_ok=True)
                with draft.open("wb") as file:
                    file.write(contents[path])
                    file.flush()
                    os.fsync(file.fileno())
        for path, backup in backups.items():
            with _replacing(path):
                shutil.copy2(path, backup, follow_symlinks=False)
        _replace_all(drafts, backups)
        new_folders.clear()
    finally:
        _clear_away([*drafts.values(), *backups.values()], new_folders)


def try_writing_in(folder: Path) -> None:
    """Raise OSError unless a file can be made there.

    `tempfile` will not do: on Windows it takes a denial for a name in use, and tries for hours.
    """
    probe = _spare_name(folder)
    probe.open("xb").close()
    probe.unlink()


def _replace_all(drafts: Mapping[Path, Path], backups: Mapping[Path, Path]) -> None:
    replaced = []
    try:
        for path, draft in drafts.items():
            with _replacing(path):
                _replace(draft, path)
            replaced.append(path)
    except BaseException:
        for path in replaced:
            with suppress(OSError):
                if path in backups:
                    _replace(backups[path], path)
                else:
                    path.unlink()
        raise


def _replace(source: Path, path: Path) -> None:
    for pause in _PAUSES_SECONDS:
        with suppress(PermissionError):
            source.replace(path)
            return
        time.sleep(pause)
    source.replace(path)


@contextmanager
def _replacing(path: Path) -> Iterator[None]:
    with naming_os_errors(path, "written"):
        try:
            yield
        except PermissionError as error:
            raise invalid(str(path), f"cannot be written: {IN_USE}; no file was changed") from error


def _clear_away(files: Iterable[Path], empty_folders: Iterable[Path]) -> None:
    for file in files:
        with suppress(OSError):
            if os.name == "nt":
                file.chmod(stat.S_IWRITE)  # Or else a read-only file cannot be deleted.
            file.unlink()
    for folder in sorted(empty_folders, reverse=True):
        with suppress(OSError):
            folder.rmdir()


def _spare_name(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.tmp"
