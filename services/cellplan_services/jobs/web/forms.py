"""Reads a multipart form into a request. It stays in memory, and is never written to disk."""

import itertools
import re
from dataclasses import dataclass, field
from typing import Any

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from cellplan._errors import invalid
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.runtime.json_requests import read_part
from cellplan_services.wording import listed

MEDIA_TYPE = "multipart/form-data"
_MOST_PARTS = 3 * limits.FILES
_REPEATED = ("files", "settings", "remove_files")


@dataclass
class _Part:
    headers: list[bytes] = field(default_factory=list)
    """Names and values by turns."""
    chunks: list[bytes] = field(default_factory=list)

    def disposition(self, name: str) -> str:
        for header, value in itertools.pairwise(self.headers):
            if header.lower() == b"content-disposition":
                given = parse_options_header(value)[1].get(name.encode(), b"")
                try:
                    return given.decode()
                except UnicodeDecodeError:
                    return given.decode("cp1252", errors="replace")
        return ""


def read_form(request: Any, body: bytes, content_type: str) -> None:
    """Fill the request's fields from the parts of the same names. Messages are given as JSON."""
    fields, seen = request.DESCRIPTOR.fields_by_name, set()
    with Faults() as faults:
        for part in _parts(body, content_type):
            name, content = part.disposition("name"), b"".join(part.chunks)
            if name not in fields:
                known = listed(fields, most=10)
                faults.add(name or "request", f"is not a field of the form; it has {known}")
            elif name in seen and name not in _REPEATED:
                faults.add(name, "is given more than once")
            elif name == "files":
                request.files.add(name=part.disposition("filename"), content=content)
            elif name == "picture":
                request.picture.name = part.disposition("filename")
                request.picture.content = content
            elif name == "version" and not re.fullmatch(rb"\d{1,9}", content):
                faults.add(name, "must be a whole number")
            elif name == "version":
                request.version = int(content)
            elif fields[name].message_type:
                read_part(getattr(request, name), content, name, faults)
            else:
                _set_text(request, name, content, faults)
            seen.add(name)


def _set_text(request: Any, name: str, content: bytes, faults: Faults) -> None:
    try:
        text = content.decode("utf-16" if content[:2] == b"\xff\xfe" else "utf-8-sig")
    except UnicodeDecodeError as error:
        faults.add(name, f"is not UTF-8 at byte {error.start}")
        return
    if name in _REPEATED:
        getattr(request, name).append(text)
    else:
        setattr(request, name, text)


def _parts(body: bytes, content_type: str) -> list[_Part]:
    parts: list[_Part] = []
    ends: list[None] = []

    def begin() -> None:
        if len(parts) == _MOST_PARTS:
            raise invalid("request", f"has more parts than the limit of {_MOST_PARTS}")
        parts.append(_Part())

    def add_to_headers(data: bytes, start: int, end: int) -> None:
        parts[-1].headers.append(data[start:end])

    # A parser that is given all of the body at once gives each header's name and value whole.
    callbacks: Any = {
        "on_part_begin": begin,
        "on_header_field": add_to_headers,
        "on_header_value": add_to_headers,
        "on_part_data": lambda data, start, end: parts[-1].chunks.append(data[start:end]),
        "on_end": lambda: ends.append(None),
    }
    if not (boundary := parse_options_header(content_type)[1].get(b"boundary")):
        raise invalid("request", "is a form, but its content-type names no boundary")
    try:
        MultipartParser(boundary, callbacks).write(body)
    except FormParserError:
        raise invalid("request", f"is not valid {MEDIA_TYPE}") from None
    if not ends:
        raise invalid("request", "is a form that breaks off before its closing boundary")
    return parts
