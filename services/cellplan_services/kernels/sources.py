"""Finds the source that a kernel is made from, so that an edit to any of it is noticed."""

import inspect
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

_MARKS = b"@kernel", b"@large_kernel", b"@inlined", b"@called", b"NamedTuple", b"numba"
_OWN_FOLDERS = Path(__file__).parent, Path(__file__).parent / "compiler"


def compiled_source(module: Mapping[str, Any]) -> bytes:
    """All code for the compiler in the module's folder, and in those that its imports lead to.

    The values of constants go with it, as they may come from files that hold no such code.
    """
    reached = {Path(module["__file__"]): module}
    pending = [module]
    while pending:
        for imported in _imports(pending.pop()):
            path = Path(imported["__file__"])
            if path not in reached and path in _compiled_files(path.parent):
                reached[path] = imported
                pending.append(imported)
    folders = sorted({*_OWN_FOLDERS, *(path.parent for path in reached)})
    constants = sorted(
        (name, repr(value))
        for path, names in reached.items()
        if path.parent not in _OWN_FOLDERS
        for name, value in names.items()
        if name.isupper() and isinstance(value, int | float)
    )
    texts = (text for folder in folders for text in _compiled_files(folder).values())
    return b"".join(texts) + repr(constants).encode()


def _imports(module: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """The modules of the same project that it takes anything from."""
    project = module["__name__"].partition(".")[0]
    for value in list(module.values()):
        name = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", "")
        if str(name).startswith(f"{project}."):
            yield vars(sys.modules[name])


@cache
def _compiled_files(folder: Path) -> dict[Path, bytes]:
    texts = {path: path.read_bytes() for path in sorted(folder.glob("*.py"))}
    if folder in _OWN_FOLDERS:
        return texts
    return {path: text for path, text in texts.items() if any(mark in text for mark in _MARKS)}
