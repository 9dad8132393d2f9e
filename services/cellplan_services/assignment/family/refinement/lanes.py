"""Four floats that a kernel adds, multiplies and divides at once.

A plan has a dozen periods or so, too few for LLVM to vectorise a loop over them unasked. So the
kernel steps through periods WIDTH at a time. Lanes mix with plain numbers under + - * /, and work
on any processor, with the same result. These functions exist only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

WIDTH = 4
Lanes = Any

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_api: Any = extending
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = _api.intrinsic


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")
_api.register_model(_LanesType)(
    lambda manager, kind: _api.models.PrimitiveModel(manager, kind, _VECTOR)
)


@_intrinsic
def read(_: Any, array: Any, index: Any) -> Any:
    """`read(a, (i, k))` is `a[i, k : k + WIDTH]`, for a contiguous array of floats."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _LANES(array, index), emit


@_intrinsic
def write(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`write(a, (i, k), lanes)` sets `a[i, k : k + WIDTH]`."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, index, lanes), emit


@_intrinsic
def zeros(_: Any) -> Any:
    """Lanes that are all 0."""
    return _LANES(), lambda *_: ir.Constant(_VECTOR, 0.0)


@_intrinsic
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        a, b, c, d = (builder.extract_element(values[0], ir.IntType(32)(n)) for n in range(WIDTH))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(lanes), emit


def _lanewise(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """A function of two operands, each lanes or a number, from the IR that combines them."""

    @_intrinsic
    def function(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            operands = zip((left, right), values, strict=True)
            return combine(builder, *(_widen(context, builder, *each) for each in operands))

        return _LANES(left, right), emit

    return function


larger = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
"""The larger of the two, in each lane."""


def _overload(symbol: Callable[..., Any], instruction: str) -> None:
    function = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b))

    def choose(left, right):  # type: ignore[no-untyped-def] # Numba compares the annotations.
        return (lambda left, right: function(left, right)) if _LANES in (left, right) else None

    _api.overload(symbol)(choose)


for _name, _instruction in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    _overload(getattr(operator, _name), _instruction)
    _overload(getattr(operator, f"i{_name}"), _instruction)


def _widen(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _LANES:
        return value
    number, vector = context.cast(builder, value, kind, types.float64), ir.Constant(_VECTOR, None)
    for n in range(WIDTH):
        vector = builder.insert_element(vector, number, ir.IntType(32)(n))
    return vector


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    utilities: Any = cgutils
    view = context.make_array(kind)(context, builder, array)
    indices = utilities.unpack_tuple(builder, index)
    pointer = utilities.get_item_pointer(context, builder, kind, view, indices)
    return builder.bitcast(pointer, _VECTOR.as_pointer())
