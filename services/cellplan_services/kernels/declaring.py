"""The decorators that make a function a kernel."""

import functools
import logging
import os
from collections.abc import Callable, Sequence
from typing import Any, cast

from cellplan._cpp_runtime import naming_missing_runtime
from cellplan_services.kernels import compiling, waiting
from cellplan_services.kernels.arguments import Table, layout_of, plain_values
from cellplan_services.kernels.cache import CachedCode
from cellplan_services.kernels.inner import CALLABLE, Function
from cellplan_services.kernels.loading import MachineCode

_AS_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"

_Run = Callable[[Sequence[Any]], Any]

_large: list["_Kernel"] = []
_failures: list[str] = []  # Of our own loader. After the first it is not tried again.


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
        self._run: _Run | None = None

    def __call__(self, *arguments: Any) -> Any:
        result = self.load()(arguments)
        return self._gives and self._gives(result)

    def load(self) -> _Run:
        self._run = self._run or self._by_own_loader() or self._by_numba()
        return self._run

    @functools.cached_property
    def _cached(self) -> CachedCode:
        return CachedCode(self._function)

    def _by_own_loader(self) -> _Run | None:
        if _failures:
            return None
        try:
            code = MachineCode(self._cached.read() or self._compile())
        except Exception as error:
            waiting.check()  # A call that is no longer wanted is no failure of the loader.
            _failures.append(str(error).strip().rpartition("\n")[2] or type(error).__name__)
            compiling.stop()
            return None
        return lambda arguments: code.run(Table(self._layout, arguments))

    def _compile(self) -> bytes:
        for large in _large:
            if not (large._run or large._cached.read()):
                compiling.start_ahead(large._cached)
        with waiting.compilation():
            return compiling.wait_for(self._cached, waiting.check)

    def _by_numba(self) -> _Run:
        with waiting.compilation():
            with naming_missing_runtime():
                from cellplan_services.kernels.fallback import jitted
            _warn_of(_failures[0])
            function = jitted(self._function)
        return lambda arguments: function(*plain_values(self._layout, arguments))


@functools.cache
def _warn_of(failure: str) -> None:
    logging.getLogger(__name__).warning(
        "The solver's own compiler failed (%s). Numba's takes over: it is slower, and gives the "
        "same plan.",
        failure,
    )
