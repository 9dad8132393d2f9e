"""The decorators that make a function a kernel."""

import functools
import os
from collections.abc import Callable
from typing import Any, cast

from cellplan_services.kernels import compiling, waiting
from cellplan_services.kernels.arguments import Table, layout_of
from cellplan_services.kernels.cache import CachedCode
from cellplan_services.kernels.inner import CALLABLE, Function
from cellplan_services.kernels.loading import MachineCode

_AS_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"

_large: list["_Kernel"] = []


def kernel(function: Function) -> Function:
    """For a function that Python calls. Kernels may call it too."""
    if _AS_PYTHON:
        return function
    made = _Kernel(function)
    CALLABLE.append((made, function, False))
    return cast(Function, made)


def large_kernel(function: Function) -> Function:
    """For a method's main search, which takes longest to compile.

    As soon as any kernel has to be compiled, a second process starts on this one.
    """
    made = kernel(function)
    if isinstance(made, _Kernel):
        _large.append(made)
    return made


def load_all() -> None:
    """Read or compile the kernels of every module that has been imported, the large ones last."""
    kernels = [named for named, _, _ in CALLABLE if isinstance(named, _Kernel)]
    for each in sorted(kernels, key=_large.__contains__):
        each.load()


class _Kernel:
    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._layout = function, layout_of(function)
        self._gives = function.__annotations__["return"]
        self._code: MachineCode | None = None

    def __call__(self, *arguments: Any) -> Any:
        result = self.load().run(Table(self._layout, arguments))
        return self._gives and self._gives(result)

    def load(self) -> MachineCode:
        self._code = self._code or MachineCode(self._cached.read() or self._compile())
        return self._code

    @functools.cached_property
    def _cached(self) -> CachedCode:
        return CachedCode(self._function)

    def _compile(self) -> bytes:
        for large in _large:
            if not (large._code or large._cached.read()):
                compiling.start_ahead(large._cached)
        with waiting.compilation() as check:
            return compiling.wait_for(self._cached, check)
