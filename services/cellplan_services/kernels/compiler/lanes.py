"""Teaches numba `kernels/lanes.py`, as LLVM's vector instructions."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from cellplan_services.kernels import lanes

_VECTOR = ir.VectorType(ir.DoubleType(), lanes.WIDTH)
_api: Any = extending


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")


def register() -> None:
    _api.register_model(_LanesType)(
        lambda manager, kind: _api.models.PrimitiveModel(manager, kind, _VECTOR)
    )
    _define(lanes.read, lambda array, index: _LANES, _read)
    _define(lanes.write, lambda array, index, values: types.none, _write)
    _define(lanes.zeros, lambda: _LANES, lambda *_: ir.Constant(_VECTOR, 0.0))
    _define(lanes.total, lambda values: types.float64, _total)
    _define_lanewise(
        lanes.larger, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b)
    )
    for name, code in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
        for symbol in (name, f"i{name}"):
            _define_lanewise(getattr(operator, symbol), getattr(ir.IRBuilder, code))


def _define(function: Any, result_type: Callable[..., Any], emit: Callable[..., Any]) -> None:
    _api.type_callable(function)(lambda _: result_type)
    _api.lower_builtin(function, types.VarArg(types.Any))(emit)


def _define_lanewise(function: Any, combine: Callable[[Any, Any, Any], Any]) -> None:
    """For two operands, each lanes or a number."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(signature.args, values, strict=True)
        return combine(builder, *(_widen(context, builder, *each) for each in operands))

    _api.type_callable(function)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
    for operands in ((_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES)):
        _api.lower_builtin(function, *operands)(emit)


def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature.args[0], *values), align=8)


def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, signature.args[0], *values[:2]), align=8)
    return context.get_dummy_value()


def _total(_: Any, builder: Any, __: Any, values: Any) -> Any:
    a, b, c, d = (builder.extract_element(values[0], ir.IntType(32)(n)) for n in range(lanes.WIDTH))
    return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))


def _widen(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _LANES:
        return value
    number, vector = context.cast(builder, value, kind, types.float64), ir.Constant(_VECTOR, None)
    for n in range(lanes.WIDTH):
        vector = builder.insert_element(vector, number, ir.IntType(32)(n))
    return vector


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    utilities: Any = cgutils
    view = context.make_array(kind)(context, builder, array)
    indices = utilities.unpack_tuple(builder, index)
    pointer = utilities.get_item_pointer(context, builder, kind, view, indices)
    return builder.bitcast(pointer, _VECTOR.as_pointer())
