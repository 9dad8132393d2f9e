"""Compares a job's files with the command's."""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path


def assert_same_files(fetched: Mapping[str, bytes], folder: Path) -> None:
    written = {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}
    assert fetched.keys() == written.keys() > {"plan.json", "report.html"}
    for name, content in fetched.items():
        assert _timeless(name, content) == _timeless(name, written[name]), name


def _timeless(name: str, content: bytes) -> object:
    """A workbook notes when it was made. A report does too, and has the job's or folder's name."""
    if name == "report.html":
        return re.sub(rb"(?<=>Cell plan)[^<]*|<time>[^<]*", b"", content)
    if not name.endswith(".xlsx"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return {part: book.read(part) for part in book.namelist() if part != "docProps/core.xml"}
