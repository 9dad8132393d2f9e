"""Teaches numba the tables of `kernels/arguments.py`. A field is read when it is used."""

import zlib
from functools import cache
from typing import Any

import numba
from llvmlite import ir
from numba import extending, types
from numba.core.typing import templates

from cellplan_services.kernels.arguments import Array, Layout

WORD = ir.IntType(64)
_NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64}
_api: Any = extending
_from_dtype: Any = numba.from_dtype
_AttributeTemplate: Any = templates.AttributeTemplate


class TableType(types.Type):
    def __init__(self, layout: Layout) -> None:
        self.fields: dict[str, tuple[Any, int]] = {}  # each one's type, and its first word
        first = 0
        for name, kind in layout.kinds:
            self.fields[name] = _numba_type(kind), first
            first += 1 + (kind.axes if isinstance(kind, Array) else 0)
        super().__init__(f"{layout.name}{zlib.crc32(repr(layout).encode()):x}")


@cache
def _numba_type(kind: type | Array | Layout) -> Any:
    if isinstance(kind, Array):
        return types.Array(_from_dtype(kind.dtype), kind.axes, "C")
    return TableType(kind) if isinstance(kind, Layout) else _NUMBERS[kind]


def register() -> None:
    class Fields(_AttributeTemplate):  # type: ignore[misc]
        key = TableType

        def generic_resolve(self, kind: TableType, name: str) -> Any:
            return kind.fields[name][0] if name in kind.fields else None

    _api.register_model(TableType)(
        lambda manager, kind: _api.models.PrimitiveModel(manager, kind, WORD.as_pointer())
    )
    _api.infer_getattr(Fields)
    _api.lower_getattr_generic(TableType)(read_field)


def read_field(context: Any, builder: Any, kind: TableType, table: Any, name: str) -> Any:
    field, first = kind.fields[name]

    def word(n: int, as_type: Any = WORD) -> Any:
        address = builder.bitcast(builder.gep(table, [WORD(first + n)]), as_type.as_pointer())
        value = builder.load(address)
        # The table never changes, so the compiler may read it once, outside a loop.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if field == types.boolean:
        return builder.icmp_signed("!=", word(0), WORD(0))
    if not isinstance(field, types.Array):
        return word(0, context.get_value_type(field))
    item = context.get_data_type(field.dtype)
    shape, strides = [word(1 + n) for n in range(field.ndim)], [WORD(context.get_abi_sizeof(item))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(field)(context, builder)
    data = word(0, item.as_pointer())
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()
