"""Compiles a function that only kernels call no further than they need it.

Left alone, numba optimises and assembles such a function, and does so again inside each caller, and
each caller's caller, and once more for every constant that it is given. Here that is all left to
the kernel, which does it once.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba import types
from numba.core import codegen, compiler

_jit: Any = numba.njit


def inner_function(function: Callable[..., Any], **options: object) -> Any:
    dispatcher = _jit(no_cpython_wrapper=True, pipeline_class=_Compiler, **options)(function)
    if dispatcher is not function:  # It is, if NUMBA_DISABLE_JIT is set for a debugger.
        template = dispatcher.get_call_template
        plain: Any = types.unliteral
        dispatcher.get_call_template = lambda given, named: template([*map(plain, given)], named)
    return dispatcher


class _Compiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        library = _LinkedOnly(target.codegen(), "inner")  # type: ignore[no-untyped-call]
        super().__init__(typing, target, library, *rest)  # type: ignore[no-untyped-call]


class _LinkedOnly(codegen.JITCodeLibrary):
    """Code to be linked into a kernel, which never runs by itself."""

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()  # type: ignore[no-untyped-call]
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
