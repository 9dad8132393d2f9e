"""Compiles kernels in this process with numba's `njit`, for when our own way has failed.

It uses nothing of numba's insides, so that a release which breaks `compiler/` leaves it working.
The arithmetic and its order are the same, and so is the plan.
"""

import hashlib
import operator
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple, get_type_hints

import numba
import numpy as np
from numba import extending

from cellplan_services.kernels import lanes
from cellplan_services.kernels.arguments import Array, Layout, layout_of
from cellplan_services.kernels.inner import CALLABLE
from cellplan_services.kernels.sources import compiled_source

_numba: Any = numba
_overload: Any = extending.overload
# Without its runtime, numba counts no references, which would cost more than the arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

_lock = threading.Lock()


def jitted(function: Callable[..., Any]) -> Any:
    """The kernel, compiled or read from numba's cache. It takes `plain_values`."""
    with _lock:
        _define_lanes()
        for named, source, _ in list(CALLABLE):
            _define(named, source)
        return _compiled(function)


@cache
def _compiled(function: Callable[..., Any]) -> Any:
    # Numba would miss an edit to another file, but it keeps code under the function's name.
    renamed = FunctionType(function.__code__, function.__globals__)
    seal = hashlib.sha256(compiled_source(function.__globals__)).hexdigest()[:16]
    renamed.__qualname__ = f"{function.__name__}_{seal}"
    signature = tuple(map(_numba.typeof, _examples(function)))

    def compiled(*, is_kept: bool) -> Any:
        dispatcher = _numba.njit(cache=is_kept, nogil=True, **_OPTIONS)(renamed)
        dispatcher.compile(signature)
        return dispatcher

    with suppress(Exception):  # Numba raises if its cache is damaged or cannot be written.
        return compiled(is_kept=True)
    return compiled(is_kept=False)


def _examples(declared: Any) -> list[Any]:
    """A value for each parameter of a function, or for each field of a named tuple."""
    hints = get_type_hints(declared)

    def example(name: str, kind: type | Array | Layout) -> Any:
        if isinstance(kind, Layout):
            return hints[name](*_examples(hints[name]))
        return np.zeros((2,) * kind.axes, kind.dtype) if isinstance(kind, Array) else kind()

    return [example(*each) for each in layout_of(declared).kinds]


@cache
def _define(named: Any, source: Callable[..., Any]) -> None:
    """In compiled code, a call of `named` runs `source`."""
    _overload(named, jit_options=_OPTIONS, strict=False)(lambda *_, **__: source)


class _Four(NamedTuple):
    """Stands for `lanes.Lanes`."""

    a: float
    b: float
    c: float
    d: float


_FOUR = _numba.typeof(_Four(0.0, 0.0, 0.0, 0.0))


@cache
def _define_lanes() -> None:
    _define(lanes.read, _read)
    _define(lanes.write, _write)
    _define(lanes.zeros, lambda: _Four(0.0, 0.0, 0.0, 0.0))
    _define(lanes.total, lambda four: (four.a + four.c) + (four.b + four.d))
    _overload(_widened, strict=False)(lambda kind: (lambda x: x) if kind == _FOUR else _widened)
    _define(_larger, _larger)
    _define_lanewise(lanes.larger, _larger)
    for name in ("add", "sub", "mul", "truediv"):
        for symbol in (name, f"i{name}"):
            _define_lanewise(getattr(operator, symbol), getattr(operator, name))


def _define_lanewise(function: Any, combine: Callable[[float, float], float]) -> None:
    """For two operands, each lanes or a number."""

    def lanewise(left: Any, right: Any) -> _Four:
        x, y = _widened(left), _widened(right)
        return _Four(combine(x.a, y.a), combine(x.b, y.b), combine(x.c, y.c), combine(x.d, y.d))

    _overload(function, jit_options=_OPTIONS, strict=False)(
        lambda left, right: lanewise if _FOUR in (left, right) else None
    )


def _widened(value: Any) -> _Four:
    return _Four(float(value), float(value), float(value), float(value))


def _larger(left: float, right: float) -> float:
    return left if left > right else right


def _read(array: Any, index: tuple[int, ...]) -> _Four:
    row, k = array[index[:-1]], index[-1]
    return _Four(row[k], row[k + 1], row[k + 2], row[k + 3])


def _write(array: Any, index: tuple[int, ...], four: _Four) -> None:
    row, k = array[index[:-1]], index[-1]
    row[k], row[k + 1], row[k + 2], row[k + 3] = four
