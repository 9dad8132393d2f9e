"""The decorators that hand a function to numba."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar, cast

import numba

from cellplan_services.kernels import waiting
from cellplan_services.kernels.cache import KernelCache
from cellplan_services.kernels.inner import inner_function

Function = TypeVar("Function", bound=Callable[..., Any])

_jit: Any = numba.njit
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    dispatcher = _jit(**_OPTIONS)(function)
    if dispatcher is function:  # NUMBA_DISABLE_JIT is set, for a debugger.
        return function
    cache = dispatcher._cache = KernelCache(function)
    load_or_compile = dispatcher.compile

    def on_first_call(signature: Any) -> Any:
        # Numba has one lock for loading and compiling, so a load may have to wait as long.
        quick = not waiting.is_compiling() and cache.holds(signature, dispatcher.targetctx)
        with nullcontext() if quick else waiting.compilation():
            return load_or_compile(signature)

    dispatcher.compile = on_first_call
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a function that only kernels call, into each of them."""
    return cast(Function, inner_function(function, forceinline=True, **_OPTIONS))


def called(function: Function) -> Function:
    """Compile a function that only kernels call, and that is too long to copy into each."""
    return cast(Function, inner_function(function, **_OPTIONS))
