"""Keeps kernels' machine code on disk. Whatever is wrong with the disk costs only a compilation.

Numba's own cache runs damaged code, raises if it cannot save, reads no folder that it cannot
write, tests folders with `tempfile`, which can hang on Windows, and misses edits to other files.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, compiler, config, serialize
from numba.misc import appdirs

from cellplan import InvalidInputError, __version__
from cellplan._files import write_files
from cellplan_services.kernels.sources import compiled_source

_VERSIONS = f"{__version__} {sys.version} {numba.__version__} {llvmlite.__version__}"
_SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.NullCache):
    """A file for each signature and processor: a seal, and then the code.

    The seal is a hash of the code and of all that it was made from. So a file that is damaged,
    stale or another kernel's is simply not found, and is then written over.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._source = Path(function.__code__.co_filename)
        self._name = f"{self._source.stem}.{function.__name__}"
        source = compiled_source(function.__globals__)
        self._made_from = hashlib.sha256(_VERSIONS.encode() + source).digest()

    def holds(self, signature: Any, context: Any) -> bool:
        return self._read(signature, context) is not None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        code = self._read(sig, target_context)
        if code is None:
            return None
        target_context.refresh()
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(code))

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # Addresses that hold in this process alone.
            return
        code = serialize.dumps(cres._reduce())
        name = self._file_name(sig, cres.target_context)
        for folder in _folders(self._source.parent):
            try:
                write_files({folder / name: self._seal(name, code) + code})
            except InvalidInputError as error:
                problem = f"{folder} {error.faults[0].description}"
            else:
                return
        _warn_unsaved(problem)

    def _read(self, signature: Any, context: Any) -> bytes | None:
        name = self._file_name(signature, context)
        for folder in _folders(self._source.parent):
            with suppress(OSError):
                content = (folder / name).read_bytes()
                seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
                if seal == self._seal(name, code):
                    return code
        return None

    def _file_name(self, signature: Any, context: Any) -> str:
        variant = (signature, context.codegen().magic_tuple(), sys.version_info[:2])
        return f"{self._name}-{_short_hash(repr(variant))}.nbc"

    def _seal(self, name: str, code: bytes) -> bytes:
        return hashlib.sha256(self._made_from + name.encode() + code).digest()


def _folders(sources: Path) -> list[Path]:
    """Where the kernels of a folder of sources may be kept, the best place first."""
    own = f"{sources.name}-{_short_hash(str(sources))}"
    if chosen := config.CACHE_DIR:  # type: ignore[attr-defined]
        return [Path(chosen, own)]
    users = appdirs.user_cache_dir("numba", appauthor=False)
    return [sources / "__pycache__", Path(users, own)]


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@cache
def _warn_unsaved(problem: str) -> None:
    logging.getLogger(__name__).warning(
        "The next run must compile again, as %s. Set NUMBA_CACHE_DIR to another folder.", problem
    )
