"""Passes a named tuple of arrays to kernels as one address.

Numba passes a tuple as all the words of all its arrays, in every call. For the hundred arrays of a
search that is most of the time to compile, and much of the time to run. A reference has the same
fields, and reads each from a table when it is used.
"""

import zlib
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core.typing import templates

Fields = TypeVar("Fields", bound=tuple[Any, ...])

_WORD = ir.IntType(64)
_api: Any = extending
_AttributeTemplate: Any = templates.AttributeTemplate


def by_reference(fields: Fields) -> Fields:
    """Stands for a named tuple of contiguous arrays, numbers and other references."""
    return cast(Fields, _Reference(fields))


class _Reference:
    _address: int

    def __init__(self, fields: Any) -> None:
        vars(self).update(fields._asdict())  # This also keeps the arrays alive.
        words: list[int] = []
        layout = []
        for name, value in fields._asdict().items():
            layout.append((name, numba.typeof(value), len(words)))
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous, name
                words += [value.ctypes.data, *value.shape]
            elif isinstance(value, _Reference):
                words.append(value._address)
            else:
                words.append(np.array(value, layout[-1][1].name).view(np.int64).item())
        self._words = np.array(words, np.int64)
        self._address = self._words.ctypes.data
        self._numba_type_ = _ReferenceType(type(fields).__name__, tuple(layout))


class _ReferenceType(types.Type):
    def __init__(self, kind: str, layout: tuple[tuple[str, Any, int], ...]) -> None:
        self.fields = {name: (field, offset) for name, field, offset in layout}
        super().__init__(f"{kind}{zlib.crc32(repr(layout).encode()):x}")


_api.register_model(_ReferenceType)(
    lambda manager, kind: _api.models.PrimitiveModel(manager, kind, _WORD.as_pointer())
)


class _Typing(_AttributeTemplate):  # type: ignore[misc]
    key = _ReferenceType

    def generic_resolve(self, kind: _ReferenceType, name: str) -> Any:
        return kind.fields[name][0] if name in kind.fields else None


def _unbox(_: Any, reference: Any, c: Any) -> Any:
    number = c.pyapi.object_getattr_string(reference, "_address")
    address = c.builder.bitcast(c.pyapi.long_as_voidptr(number), _WORD.as_pointer())
    c.pyapi.decref(number)
    return _api.NativeValue(address)


def _read_field(context: Any, builder: Any, kind: _ReferenceType, table: Any, name: str) -> Any:
    field, offset = kind.fields[name]

    def word(n: int, as_type: Any = _WORD) -> Any:
        address = builder.bitcast(builder.gep(table, [_WORD(offset + n)]), as_type.as_pointer())
        value = builder.load(address)
        # The table never changes, so the compiler may read it once, outside a loop.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if not isinstance(field, types.Array):
        return word(0, context.get_value_type(field))
    item = context.get_data_type(field.dtype)
    shape, strides = [word(1 + n) for n in range(field.ndim)], [_WORD(context.get_abi_sizeof(item))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(field)(context, builder)
    data = word(0, item.as_pointer())
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


_api.infer_getattr(_Typing)
_api.unbox(_ReferenceType)(_unbox)
_api.lower_getattr_generic(_ReferenceType)(_read_field)
