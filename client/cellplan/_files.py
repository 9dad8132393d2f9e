"""Writes files so that a reader sees the old one or the new one, never a part."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from cellplan._errors import invalid

StrPath = str | os.PathLike[str]


@contextmanager
def naming_os_errors(path: StrPath, doing: str) -> Iterator[None]:
    """Turn a failure of the file system into an error that names the file and the cause."""
    try:
        yield
    except OSError as error:
        raise invalid(str(path), f"cannot be {doing}: {error.strerror or error}") from error


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write several files. None is replaced until all of them are safely on disk."""
    drafts = {path: path.parent / f".{uuid.uuid4().hex}.tmp" for path in contents}
    try:
        for path, draft in drafts.items():
            if path.is_dir():
                raise invalid(str(path), "cannot be written: it is a folder")
            with naming_os_errors(path, "written"):
                path.parent.mkdir(parents=True, exist_ok=True)
                with draft.open("wb") as file:
                    file.write(contents[path])
                    file.flush()
                    os.fsync(file.fileno())
        for path, draft in drafts.items():
            with naming_os_errors(path, "written"):
                draft.replace(path)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
