"""Passes arguments to machine code, as a table of 8-byte words.

A number is one word. An array is its address and then its shape. A named tuple is the address of a
table of its own, so a search hands its hundred arrays from function to function as one word.
"""

import ctypes
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

Fields = TypeVar("Fields", bound=tuple[Any, ...])


@dataclass(frozen=True)
class Array:
    dtype: np.dtype[Any]
    axes: int


@dataclass(frozen=True)
class Layout:
    """What a table holds: a kernel's parameters, or a named tuple's fields."""

    name: str
    kinds: tuple[tuple[str, "type | Array | Layout"], ...]

    @cached_property
    def format(self) -> str:
        """For `struct`."""
        return "=" + "".join(_format(kind) for _, kind in self.kinds)


def _format(kind: type | Array | Layout) -> str:
    if isinstance(kind, Array):
        return "Q" + "q" * kind.axes
    return "Q" if isinstance(kind, Layout) else "d" if kind is float else "q"


@cache
def layout_of(declared: Callable[..., Any]) -> Layout:
    """From the annotations of a function or a named tuple."""
    hints = get_type_hints(declared, include_extras=True)
    hints.pop("return", None)
    owner = declared.__name__
    return Layout(owner, tuple((name, _kind(hint, owner, name)) for name, hint in hints.items()))


def _kind(hint: Any, owner: str, name: str) -> type | Array | Layout:
    if hint in (bool, int, float):
        return cast(type, hint)
    if get_origin(hint) is Annotated:
        array, axes = get_args(hint)
        [element] = get_args(get_args(array)[-1]) or get_args(array)
        return Array(np.dtype(element), axes)
    if hasattr(hint, "_fields"):
        return layout_of(hint)
    raise TypeError(
        f"a kernel cannot take {owner}.{name}: annotate it as bool, int, float, a named tuple, "
        "or an array with its number of axes, such as Floats2D"
    )


class Table:
    """The words for some values, which it keeps alive."""

    layout: Layout
    address: int

    def __init__(self, layout: Layout, values: Sequence[Any]) -> None:
        words: list[Any] = []
        self._kept = [values]
        for (name, kind), value in zip(layout.kinds, values, strict=True):
            if isinstance(kind, Array):
                if (value.dtype, value.ndim) != (kind.dtype, kind.axes):
                    raise TypeError(f"{layout.name}.{name} is {value.ndim}D {value.dtype}: {kind}")
                if not value.flags.c_contiguous:
                    raise TypeError(f"{layout.name}.{name} must be contiguous")
                words += value.ctypes.data, *value.shape
            elif isinstance(kind, Layout):
                table = value._table if isinstance(value, _Reference) else Table(kind, value)
                if table.layout is not kind:
                    raise TypeError(f"{layout.name}.{name} must be a {kind.name}")
                self._kept.append([table])
                words.append(table.address)
            else:
                words.append(bool(value) if kind is bool else value)
        self._memory = (ctypes.c_int64 * len(words))()
        struct.pack_into(layout.format, self._memory, 0, *words)
        self.layout, self.address = layout, ctypes.addressof(self._memory)


def by_reference(fields: Fields) -> Fields:
    """Stands for a named tuple that is passed again and again, so that its table is made once."""
    return cast(Fields, _Reference(fields))


class _Reference:
    def __init__(self, fields: Any) -> None:
        vars(self).update(fields._asdict())
        self._fields = fields
        self._table = Table(layout_of(fields.__class__), fields)

    @cached_property
    def _plain(self) -> Any:
        return _plain(self._table.layout, self._fields)


def plain_values(layout: Layout, values: Sequence[Any]) -> list[Any]:
    """What a table would hold, as Python's own numbers and named tuples."""
    return [_plain(kind, value) for (_, kind), value in zip(layout.kinds, values, strict=True)]


def _plain(kind: type | Array | Layout, value: Any) -> Any:
    if isinstance(value, _Reference):
        return value._plain
    if isinstance(kind, Layout):
        return value._make(plain_values(kind, value))
    return value if isinstance(kind, Array) else kind(value)
