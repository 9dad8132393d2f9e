"""Explains a library that Windows cannot load. The solvers' need Microsoft's C++ runtime."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cellplan._errors import CellplanError

# In the words of Python, and of llvmlite.
_SIGNS = "DLL load failed", "Could not find/load shared object", "Could not find module"


@contextmanager
def naming_missing_runtime() -> Iterator[None]:
    try:
        yield
    except (ImportError, OSError) as error:
        if sys.platform == "win32" and any(sign in str(error) for sign in _SIGNS):
            raise CellplanError(
                "Windows cannot load one of cellplan's libraries, which need MSVCP140.dll: install "
                "the Microsoft Visual C++ Redistributable from "
                "https://aka.ms/vs/17/release/vc_redist.x64.exe"
            ) from error
        raise
