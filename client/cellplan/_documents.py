"""Saves and loads plants, families and plans: the contract's JSON, with a format version."""

import json
from pathlib import Path
from typing import Any, Self, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from cellplan import _codec
from cellplan._errors import invalid
from cellplan._files import StrPath, naming_os_errors, write_files
from cellplan.v1 import families_pb2, plan_pb2, plant_pb2

T = TypeVar("T")

FORMAT_VERSION = 4
MAX_BYTES = 512 * 2**20
_MESSAGES: dict[str, type[Message]] = {
    "Plant": plant_pb2.Plant,
    "Families": families_pb2.Families,
    "Plan": plan_pb2.Plan,
}


class Document:
    """Plain data that can be kept in a JSON file."""

    __slots__ = ()

    def save(self, path: StrPath) -> None:
        """Write it to a JSON file, atomically. Every later release can load the file."""
        write_files({Path(path): as_json(self)})

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a file from `save`, or the contract's JSON as the gateway takes and gives it."""
        return from_json(cls, _read(Path(path)), str(path))


def from_json(data_class: type[T], raw: bytes, place: str) -> T:
    """Read the bytes of such a file. Faults call it `place`."""
    kind = data_class.__name__
    fields = _unwrap(_parse(raw, place), kind, place)
    try:
        message = json_format.ParseDict(fields, _MESSAGES[kind]())
    except (json_format.ParseError, TypeError, OverflowError) as error:
        cause = " ".join(str(error).split())
        raise invalid(place, f"is not a valid {kind.lower()} file: {cause}") from None
    if isinstance(message, plan_pb2.Plan):
        for name in ("costs", "rules"):
            if not message.HasField(name):
                raise invalid(place, f'is not a whole plan: it has no "{name}"')
    return _codec.from_message(data_class, message)


def as_json(document: Document) -> bytes:
    """The bytes that `save` writes."""
    kind = type(document).__name__
    header = {"format": _format(kind), "format_version": FORMAT_VERSION}
    fields = header | _codec.to_json(_MESSAGES[kind], document)
    try:
        return (_lay_out(fields, "") + "\n").encode()
    except ValueError:
        raise invalid(kind.lower(), "cannot be saved: it has a number that is not finite") from None


def _lay_out(value: object, indent: str) -> str:
    """JSON with each row of a table on one line, which reads and diffs well."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_compact(key)}: {_lay_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _compact(row) for row in value) + f"\n{indent}]"
    return _compact(value)


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _format(kind: str) -> str:
    return f"cellplan.{kind.lower()}"


def _read(path: Path) -> bytes:
    with naming_os_errors(path, "read"):
        if path.stat().st_size > MAX_BYTES:
            raise invalid(str(path), f"is past the limit of {MAX_BYTES >> 20} MiB for a JSON file")
        return path.read_bytes()


def _parse(raw: bytes, path: str) -> object:
    try:
        return json.loads(raw, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        raise invalid(place, f"is not valid JSON: {error.msg}") from None
    except UnicodeDecodeError as error:
        raise invalid(f"{path}, byte {error.start}", "is not UTF-8; save it as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise invalid(path, f"is not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise ValueError(f'"{key}" is given twice in one object')
        entries[key] = value
    return entries


def _unwrap(data: object, kind: str, place: str) -> dict[str, Any]:
    """The message's own fields, without the header or the wrapper of a request or response."""
    if not isinstance(data, dict):
        raise invalid(place, "must hold one JSON object")
    if (stated := data.pop("format", _format(kind))) != _format(kind):
        raise invalid(place, f"has the format {stated!r}, where {_format(kind)!r} is needed")
    version = data.pop("format_version", FORMAT_VERSION)
    if not isinstance(version, int) or version < 1:
        raise invalid(place, f"format_version must be a whole number from 1, not {version!r}")
    if version > FORMAT_VERSION:
        raise invalid(
            place,
            f"has format version {version!r}, and this release reads up to {FORMAT_VERSION}; "
            "upgrade cellplan",
        )
    wrapped = data.get(kind.lower())
    return wrapped if len(data) == 1 and isinstance(wrapped, dict) else data
