"""Keeps kernels' machine code on disk. Whatever is wrong with the disk costs only a compilation.

Numba's own cache needs numba, runs damaged code, raises if it cannot save, reads no folder that it
cannot write, tests folders with `tempfile`, which can hang on Windows, and misses edits to other
files.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
from llvmlite import binding as llvm

from cellplan import InvalidInputError, __version__
from cellplan._files import write_files
from cellplan_services.kernels.arguments import layout_of
from cellplan_services.kernels.sources import compiled_source

_SEAL_BYTES = hashlib.sha256().digest_size


class CachedCode:
    """A file for one kernel and processor: a seal, and then the code.

    The seal is a hash of the code and of all that it was made from. So a file that is damaged,
    stale or another kernel's is simply not found, and is then written over.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.module, self.layout = function.__module__, layout_of(function)
        source = Path(function.__code__.co_filename)
        name = f"{source.stem}.{function.__name__}-{_short_hash(_processor())}.nbc"
        self._paths = [folder / name for folder in _folders(source.parent)]
        made_from = f"{__version__} {llvmlite.__version__} {name} {self.layout}".encode()
        self.made_from = hashlib.sha256(made_from + compiled_source(function.__globals__)).digest()

    def read(self) -> bytes | None:
        for path in self._paths:
            with suppress(OSError):
                content = path.read_bytes()
                seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
                if seal == self._seal(code):
                    return code
        return None

    def write(self, code: bytes) -> None:
        for path in self._paths:
            try:
                write_files({path: self._seal(code) + code})
            except InvalidInputError as error:
                problem = f"{path.parent} {error.faults[0].description}"
            else:
                return
        _warn_unsaved(problem)

    def _seal(self, code: bytes) -> bytes:
        return hashlib.sha256(self.made_from + code).digest()


@cache
def _processor() -> str:
    """What numba compiles for: the processor that it is told of, or else this one."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and name != "generic":
        with suppress(RuntimeError):  # LLVM cannot list them on every system.
            features = llvm.get_host_cpu_features().flatten()
    return f"{llvm.get_process_triple()} {name or llvm.get_host_cpu_name()} {features}"


def _folders(sources: Path) -> list[Path]:
    """Where the kernels of a folder of sources may be kept, the best place first."""
    own = f"{sources.name}-{_short_hash(str(sources))}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, own)]
    users = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    home = os.path.expanduser("~")  # noqa: PTH111 (Path.home raises for a user who has none)
    return [sources / "__pycache__", Path(users or Path(home, ".cache"), "cellplan", own)]


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@cache
def _warn_unsaved(problem: str) -> None:
    logging.getLogger(__name__).warning(
        "The next run must compile again, as %s. Set NUMBA_CACHE_DIR to another folder.", problem
    )
