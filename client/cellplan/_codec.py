"""Converts plain data to and from the contract's messages.

A class and its message have the same field names, so the message's descriptor drives both ways.
An enum value such as MACHINE_KIND_FIXED is the word "fixed" in plain data, and UNSPECIFIED is None.
"""

import dataclasses
import numbers
import operator
import typing
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, TypeVar

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from cellplan._errors import invalid

T = TypeVar("T")
M = TypeVar("M", bound=Message)
Convert = Callable[[Any], Any]
# The pure-Python and the compiled runtime have descriptor classes of their own, with no base.
Descriptor = Any
# A saved plan holds a fingerprint of its plant's JSON, which fields added since must not change.
_LEFT_OUT_IF_EMPTY = {"Part": "variants", "Machine": "members"}


class _MisfitError(Exception):
    """A value of the wrong type. The path to it grows as the error rises."""

    def __init__(self, wanted: str, value: object) -> None:
        self.problem = f"must be {wanted}, not {value!r:.60}"
        self.path = ""


def to_message(message_class: type[M], **fields: object) -> M:
    """Build a message from plain data, refusing any value of the wrong type by its path."""
    return message_class(**to_json(message_class, fields))


def to_json(message_class: type[Message], data: object) -> dict[str, Any]:
    """The contract's JSON form of a dataclass, or of a mapping with the same fields."""
    try:
        written: dict[str, Any] = _message_writer(message_class.DESCRIPTOR)(data)
    except _MisfitError as misfit:
        raise invalid(misfit.path.lstrip("."), misfit.problem) from None
    return written


def from_message(data_class: type[T], message: Message) -> T:
    """Read a message as the class that mirrors it."""
    return typing.cast(T, _reader(typing.cast(Hashable, data_class), message.DESCRIPTOR)(message))


@cache
def _message_writer(descriptor: Descriptor) -> Convert:
    kind = descriptor.name
    writers = {field.name: _field_writer(field) for field in descriptor.fields}
    added = _LEFT_OUT_IF_EMPTY.get(kind)

    def write(data: Any) -> dict[str, Any]:
        names: Iterable[str]
        get: Callable[[Any, str], object]
        if type(data).__name__ == kind and hasattr(data, "__dataclass_fields__"):
            names, get = writers.keys(), getattr
        elif isinstance(data, Mapping) and data.keys() <= writers.keys():
            names, get = data.keys(), operator.getitem
        else:
            raise _MisfitError(f"a {kind}", data)
        written = {}
        for name in names:
            if (value := get(data, name)) is not None:
                try:
                    written[name] = writers[name](value)
                except _MisfitError as misfit:
                    misfit.path = f".{name}{misfit.path}"
                    raise
        if added and written.get(added) == []:
            del written[added]
        return written

    return write


def _field_writer(field: Descriptor) -> Convert:
    if _is_map(field):
        write = _value_writer(field.message_type.fields_by_name["value"])
        return lambda value: _write_map(write, value)
    write = _value_writer(field)
    return (lambda value: _write_list(write, value)) if _is_repeated(field) else write


def _write_map(write: Convert, entries: object) -> dict[str, Any]:
    if not isinstance(entries, Mapping):
        raise _MisfitError("a mapping", entries)
    written = {}
    for key, value in entries.items():
        try:
            written[_text(key)] = write(value)
        except _MisfitError as misfit:
            misfit.path = f'["{key}"]{misfit.path}'
            raise
    return written


def _write_list(write: Convert, values: object) -> list[Any]:
    if type(values) is not tuple and (
        isinstance(values, str | Mapping) or not isinstance(values, Iterable)
    ):
        raise _MisfitError("a sequence", values)
    written: list[Any] = []
    try:
        for value in values:
            written.append(write(value))
    except _MisfitError as misfit:
        misfit.path = f"[{len(written)}]{misfit.path}"
        raise
    return written


def _value_writer(field: Descriptor) -> Convert:
    if field.message_type:
        return _message_writer(field.message_type)
    if field.enum_type:
        return lambda value: _write_enum(field.enum_type, value)
    scalars: dict[int, Convert] = {
        FieldDescriptor.TYPE_STRING: _text,
        FieldDescriptor.TYPE_DOUBLE: _number,
        FieldDescriptor.TYPE_INT32: _whole,
        FieldDescriptor.TYPE_BOOL: _flag,
        FieldDescriptor.TYPE_BYTES: bytes,
    }
    return scalars[field.type]


def _write_enum(enum: Descriptor, value: object) -> str:
    words = words_of(enum)
    for number, word in words.items():
        if word == value:
            return str(enum.values_by_number[number].name)
    raise _MisfitError(" or ".join(map(repr, words.values())), value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise _MisfitError("text", value)
    if not value.isascii() and value.encode(errors="replace").decode() != value:
        raise _MisfitError("valid Unicode", value)
    return value


def _number(value: object) -> float:
    if type(value) is float:
        return value
    if isinstance(value, bool) or not isinstance(value, int | numbers.Real | Decimal):
        raise _MisfitError("a number", value)
    try:
        return float(value)
    except OverflowError:
        raise _MisfitError("a finite number", value) from None


def _whole(value: object) -> int:
    number = _number(value)
    if not number.is_integer() or abs(number) >= 2**31:
        raise _MisfitError("a whole number below 2**31", value)
    return int(number)


def _flag(value: Any) -> bool:
    if value not in (True, False):
        raise _MisfitError("True or False", value)
    return bool(value)


@cache
def _reader(data_class: Any, descriptor: Descriptor) -> Convert:
    hints, fields = typing.get_type_hints(data_class), descriptor.fields
    names = [field.name for field in fields]
    optional = [field.name for field in fields if field.has_presence]
    readers = [(f.name, read) for f in fields if (read := _field_reader(f, hints[f.name]))]

    if not optional and not readers and all(f.type == f.TYPE_STRING for f in fields):
        return _names_reader(data_class, names)

    def read_message(message: Message) -> Any:
        values = {name: getattr(message, name) for name in names}
        for name in optional:
            if not message.HasField(name):
                values[name] = None
        for name, read in readers:
            if values[name] is not None:
                values[name] = read(values[name])
        return data_class(**values)

    return read_message


def _names_reader(data_class: Any, names: list[str]) -> Convert:
    """Messages that hold only text repeat, as a plan's stops do, so equal ones share an object."""

    @lru_cache(maxsize=4096)
    def make(*values: str) -> Any:
        return data_class(**dict(zip(names, values, strict=True)))

    return lambda message: make(*[getattr(message, name) for name in names])


def _field_reader(field: Descriptor, hint: Any) -> Convert | None:
    """None if the value is plain data as it is."""
    if _is_map(field):
        # Protobuf hands out a map's entries in no fixed order.
        return lambda entries: {key: entries[key] for key in sorted(entries)}
    if field.message_type:
        inner: Any = next(filter(dataclasses.is_dataclass, (hint, *typing.get_args(hint))))
        read = _reader(inner, field.message_type)
        # A slice is the quickest way through a repeated field.
        return (lambda messages: tuple(map(read, messages[:]))) if _is_repeated(field) else read
    if field.enum_type:
        return words_of(field.enum_type).get
    return (lambda values: tuple(values[:])) if _is_repeated(field) else None


@cache
def words_of(enum: Descriptor) -> dict[int, str]:
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {v.number: v.name.removeprefix(prefix).lower() for v in enum.values if v.number}


def _is_map(field: Descriptor) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def _is_repeated(field: Descriptor) -> bool:
    # Protobuf 7 dropped `label`, and 4 has no `is_repeated`.
    if hasattr(field, "is_repeated"):
        return bool(field.is_repeated)
    return bool(field.label == field.LABEL_REPEATED)
