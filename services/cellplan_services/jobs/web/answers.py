"""Messages, files and errors as HTTP responses."""

import html
import inspect
import json
from collections.abc import Mapping
from http import HTTPStatus
from importlib import resources
from pathlib import PurePosixPath
from string import Template
from typing import Any
from urllib.parse import quote

import grpc
from google.protobuf import json_format
from google.protobuf.message import Message
from starlette.responses import Response

from cellplan.v1 import jobs_pb2
from cellplan_services.jobs.scenarios import pictures
from cellplan_services.runtime.bodies import TooLargeError
from cellplan_services.runtime.statuses import FAULTS_TYPE, Status

Code = grpc.StatusCode

_HTTP_STATUSES = {
    Code.INVALID_ARGUMENT: HTTPStatus.BAD_REQUEST,
    Code.FAILED_PRECONDITION: HTTPStatus.BAD_REQUEST,
    Code.UNAUTHENTICATED: HTTPStatus.UNAUTHORIZED,
    Code.PERMISSION_DENIED: HTTPStatus.FORBIDDEN,
    Code.NOT_FOUND: HTTPStatus.NOT_FOUND,
    Code.UNIMPLEMENTED: HTTPStatus.METHOD_NOT_ALLOWED,
    Code.ABORTED: HTTPStatus.CONFLICT,
    Code.ALREADY_EXISTS: HTTPStatus.CONFLICT,
    Code.RESOURCE_EXHAUSTED: HTTPStatus.TOO_MANY_REQUESTS,
    Code.UNAVAILABLE: HTTPStatus.SERVICE_UNAVAILABLE,
    Code.DEADLINE_EXCEEDED: HTTPStatus.REQUEST_TIMEOUT,
}
_ADVICE = {
    HTTPStatus.UNAUTHORIZED: {"www-authenticate": "Bearer"},
    HTTPStatus.TOO_MANY_REQUESTS: {"retry-after": "10"},
    HTTPStatus.SERVICE_UNAVAILABLE: {"retry-after": "2"},
}
# `mimetypes` would ask the system, and Windows answers by what is installed.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".toml": "text/plain",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# A report's script runs, but in no origin: it can reach neither the token nor the network.
SANDBOX = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_INERT = "sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
_NOTICE = Template(resources.files(__package__).joinpath("notice.html").read_text("utf-8"))
_ALWAYS = {
    "cache-control": "no-store",
    "content-security-policy": SANDBOX,
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}
# Protobuf renamed this argument in 5.26.
_WITH_ZEROS: dict[str, Any] = {
    name: True
    for name in ("always_print_fields_with_no_presence", "including_default_value_fields")
    if name in inspect.signature(json_format.MessageToDict).parameters
}


def message_answer(message: Message, status: HTTPStatus) -> Response:
    return json_answer(_fields(message), status)


def json_answer(
    data: object, status: HTTPStatus = HTTPStatus.OK, headers: Mapping[str, str] | None = None
) -> Response:
    text = json.dumps(data, ensure_ascii=False) + "\n"
    content = text.encode(errors="replace")
    return Response(content, status, {**_ALWAYS, **(headers or {})}, "application/json")


def file_answer(name: str, content: bytes, policy: str = SANDBOX) -> Response:
    path = PurePosixPath(name)
    headers = _ALWAYS | {
        "content-security-policy": policy,
        "content-disposition": f'inline; filename="{quote(path.name)}"',
    }
    media_type = _MEDIA_TYPES.get(path.suffix, "application/octet-stream")
    return Response(content, headers=headers, media_type=media_type)


def picture_answer(content: bytes) -> Response:
    """An image element shows it. A browser that opens its address saves it, and runs nothing."""
    headers = _ALWAYS | {"content-security-policy": _INERT, "content-disposition": "attachment"}
    return Response(content, headers=headers, media_type=pictures.media_type(content))


def refusal(asked: Mapping[str, str], status: Status, error: Exception | None = None) -> Response:
    """A google.rpc.Status, as the gateway gives for the solvers, but with every fault.

    A person who has opened the address in a browser gets a page. `asked` is the request's headers.
    """
    http_status = _HTTP_STATUSES.get(status.code, HTTPStatus.INTERNAL_SERVER_ERROR)
    if isinstance(error, TooLargeError):
        http_status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE
    # Java's own client asks for HTML first too, but sends neither of these.
    if asked.get("sec-fetch-dest") == "document" or "upgrade-insecure-requests" in asked:
        return _notice(http_status, status.message)
    faults = [{"field": f.field, "description": f.description} for f in status.faults]
    detail = {"@type": FAULTS_TYPE, "field_violations": faults}
    body = {
        "code": status.code.value[0],
        "message": status.message,
        "details": [detail] * bool(faults),
    }
    if status.questions:  # Not among the details, where callers expect only faults.
        body |= _fields(jobs_pb2.Questions.FromString(status.questions))
    return json_answer(body, http_status, _ADVICE.get(http_status))


def _notice(status: HTTPStatus, message: str) -> Response:
    sentence = html.escape(message[:1].upper() + message[1:])
    page = _NOTICE.substitute(title=status.phrase.capitalize(), message=sentence)
    policy = _INERT.removeprefix("sandbox; ")  # Its link must lead to the page, in its own origin.
    headers = _ALWAYS | _ADVICE.get(status, {}) | {"content-security-policy": policy}
    return Response(page.encode(errors="replace"), status, headers, "text/html")


def _fields(message: Message) -> dict[str, Any]:
    return json_format.MessageToDict(message, preserving_proto_field_name=True, **_WITH_ZEROS)
