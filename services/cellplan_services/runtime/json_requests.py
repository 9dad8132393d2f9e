"""Reads JSON into a message of the contract, and refuses by its path whatever does not fit.

Protobuf's own reader stops at the first fault, words it for programmers and is much slower.
"""

import base64
import difflib
import json
import math
import re
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from cellplan import InvalidInputError
from cellplan._documents import FORMAT_VERSION
from cellplan_services.faults import Faults
from cellplan_services.runtime.json_text import ObjectWithRepeats, parse_json
from cellplan_services.runtime.list_sizes import count_json, items_of
from cellplan_services.wording import listed, quoted

Request = TypeVar("Request", bound=Message)

_NUMBER = re.compile(r"[+-]?((\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?|Infinity|NaN)", re.ASCII)
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1"), True)
_TRUTHS |= dict.fromkeys(("false", "f", "no", "n", "0"), False)


def read_request(
    kind: type[Request], body: bytes, content_type: str = "", query: str = ""
) -> Request:
    """`query` may set further fields, as in `options.cells=3`. Raises InvalidInputError."""
    request = kind()
    with Faults() as faults:
        given = parse_json(body, partial(count_json, kind.DESCRIPTOR), content_type)
        _fill(request, given, "", faults)
        for path, text in parse_qsl(query, keep_blank_values=True):
            value: Any = text
            for name in reversed(path.split(".")):
                value = {name: value}
            _fill(request, value, "", faults)
    return request


def read_part(message: Message, body: bytes, path: str, faults: Faults) -> None:
    """Fill the message at `path` of a request from JSON of its own."""
    try:
        given = parse_json(body, partial(count_json, message.DESCRIPTOR, path=path))
    except InvalidInputError as error:
        [fault] = error.faults
        faults.add(path if fault.field == "request" else fault.field, fault.description)
    else:
        _fill(message, given, path, faults)


class _MisfitError(Exception):
    """Says what a value must be."""


def _fill(message: Message, given: Any, path: str, faults: Faults) -> None:
    if not _is_object(given, path or "request", faults):
        return
    message.SetInParent()
    fields = _fields(message.DESCRIPTOR)
    for key, value in given.items():
        here = f"{path}.{_printable(key)}" if path else _printable(key)
        field = fields.get(key)
        if field is None:
            if not _is_header_of_saved_file(message, key, value):
                faults.add(here, _no_such_field(key, message.DESCRIPTOR))
        elif key != field.name and field.name in given:
            faults.add(here, f"is also given as {field.name}")
        elif value is not None:
            _set(message, field, value, here, faults)


def _set(message: Message, field: Any, value: Any, path: str, faults: Faults) -> None:
    held = getattr(message, field.name)
    if isinstance(held, Message):
        _fill(held, value, path, faults)
    elif isinstance(held, Mapping):
        _fill_map(held, field.message_type.fields_by_name, value, path, faults)
    elif field.message_type:
        for n, item in enumerate(items_of(value)):
            _fill(held.add(), item, f"{path}[{n}]", faults)
    elif hasattr(held, "append"):
        for n, item in enumerate(items_of(value)):
            try:
                held.append(_READERS[field.cpp_type](item, field))
            except _UNFIT as error:
                faults.add(f"{path}[{n}]", _why_unfit(error, item))
    else:
        try:
            setattr(message, field.name, _READERS[field.cpp_type](value, field))
        except _UNFIT as error:
            faults.add(path, _why_unfit(error, value))


def _fill_map(held: Any, entry: Any, given: Any, path: str, faults: Faults) -> None:
    if not _is_object(given, path, faults):
        return
    field = entry["value"]
    for key, value in given.items():
        try:
            if field.message_type:
                _fill(held[key], value, f"{path}[{quoted(key)}]", faults)
            elif value is None:
                held[key] = field.default_value
            else:
                held[key] = _READERS[field.cpp_type](value, field)
        except _UNFIT as error:
            faults.add(f"{path}[{quoted(_printable(key))}]", _why_unfit(error, value))


def _is_object(given: Any, path: str, faults: Faults) -> bool:
    if isinstance(given, ObjectWithRepeats):
        faults.add(path, f"gives {listed(map(_printable, given.repeats))} more than once")
    elif not isinstance(given, dict):
        faults.add(path, f"must be an object, not {_shown(given)}")
    return isinstance(given, dict)


def _is_header_of_saved_file(message: Message, key: str, value: Any) -> bool:
    """A saved plant or families may be sent as they are, unless a later release wrote them."""
    if key == "format":
        return bool(value == f"cellplan.{message.DESCRIPTOR.name.lower()}")
    return key == "format_version" and value in range(1, FORMAT_VERSION + 1)


@cache
def _fields(descriptor: Any) -> dict[str, Any]:
    return {name: field for field in descriptor.fields for name in (field.json_name, field.name)}


def _no_such_field(key: str, descriptor: Any) -> str:
    names = list(descriptor.fields_by_name)
    close = difflib.get_close_matches(key[:100].lower(), names, n=1)
    hint = f"did you mean {quoted(close[0])}?" if close else f"it has {listed(names, most=30)}"
    return f"is not a field of {descriptor.name}; {hint}"


def _number(value: Any, _field: Any) -> float:
    if type(value) in (int, float) or (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return float(value)
    raise _MisfitError("a number")


def _whole_number(value: Any, field: Any) -> int:
    if type(value) is int:
        return value
    number = _number(value, field)
    if math.isfinite(number) and number.is_integer():
        return int(number)
    raise _MisfitError("a whole number")


def _truth(value: Any, _field: Any) -> bool:
    truth = _TRUTHS.get(value.lower()) if isinstance(value, str) else value
    if isinstance(truth, bool):
        return truth
    raise _MisfitError("true or false")


def _text(value: Any, field: Any) -> str | bytes:
    if not isinstance(value, str):
        raise _MisfitError("text in quotes")
    if field.type != FieldDescriptor.TYPE_BYTES:
        return value
    try:
        return base64.b64decode("".join(value.split()), validate=True)
    except ValueError:
        raise _MisfitError("base64") from None


def _choice(value: Any, field: Any) -> int:
    choices = field.enum_type.values_by_name
    if isinstance(value, str):
        # In full, or by the word that the SDK and the command use: METHOD_PAPER or "paper".
        prefix = field.enum_type.values_by_number[0].name.removesuffix("UNSPECIFIED")
        for name in (_printable(value), prefix + _printable(value).upper()):
            if name in choices:
                return int(choices[name].number)
    try:
        return _whole_number(value, field)
    except _MisfitError:
        raise _MisfitError(f"one of {listed(choices, most=30)}") from None


_READERS: dict[int, Callable[[Any, Any], Any]] = {
    FieldDescriptor.CPPTYPE_DOUBLE: _number,
    FieldDescriptor.CPPTYPE_INT32: _whole_number,
    FieldDescriptor.CPPTYPE_INT64: _whole_number,
    FieldDescriptor.CPPTYPE_BOOL: _truth,
    FieldDescriptor.CPPTYPE_STRING: _text,
    FieldDescriptor.CPPTYPE_ENUM: _choice,
}
_UNFIT = _MisfitError, ValueError, OverflowError


def _why_unfit(error: Exception, value: Any) -> str:
    if isinstance(error, _MisfitError):
        return f"must be {error}, not {_shown(value)}"
    if isinstance(error, UnicodeError):
        return "has half of a Unicode surrogate pair"
    return f"is out of range: {_shown(value)}"


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return quoted(_printable(value)) if isinstance(value, str) else json.dumps(value)[:80]


def _printable(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode()
