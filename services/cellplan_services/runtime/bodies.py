"""The two forms in which a request reaches a replica: protobuf, and JSON that the gateway wraps.

The gateway's transcoder would drop a misspelled field. So it passes the text on as it came, to a
twin of each service that deploy/json_routes.py describes, and only turns the answer into JSON.
"""

from collections.abc import Callable, Mapping

from google.protobuf import any_pb2
from google.protobuf.message import DecodeError, Message

from cellplan._errors import invalid
from cellplan._transport import wire
from cellplan_services.runtime.json_requests import read_request
from cellplan_services.runtime.json_text import MAX_JSON_BYTES
from cellplan_services.runtime.list_sizes import count_protobuf

Reader = Callable[[type[Message], bytes, Mapping[str, str]], Message]
"""Takes the kind of request, its bytes and the call's headers."""

MAX_BODY_BYTES = MAX_JSON_BYTES + 2**16  # With room for the wrapper.
_ORIGINAL_PATH_HEADER = "x-envoy-original-path"


class TooLargeError(Exception):
    """The request is past the limit for a message."""


def readers(service: str) -> dict[str, Reader]:
    """By the full name under which the service takes each form."""
    package, _, name = service.rpartition(".")
    return {service: _read_protobuf, f"{package}.json.{name}": _read_json}


def _read_protobuf(kind: type[Message], payload: bytes, _headers: Mapping[str, str]) -> Message:
    if len(payload) > wire.MAX_REQUEST_BYTES:
        raise TooLargeError(f"the message is past the limit of {wire.MAX_REQUEST_BYTES} bytes")
    count_protobuf(kind.DESCRIPTOR, payload)
    try:
        return kind.FromString(payload)
    except DecodeError:
        raise invalid("request", f"is not a valid {kind.DESCRIPTOR.name}") from None


def _read_json(kind: type[Message], payload: bytes, headers: Mapping[str, str]) -> Message:
    # On the wire, a google.api.HttpBody is the same as an Any: a type, and then the bytes.
    try:
        wrapper = any_pb2.Any.FromString(payload)
    except DecodeError:
        raise invalid("request", "is not a valid HttpBody") from None
    query = headers.get(_ORIGINAL_PATH_HEADER, "").partition("?")[2]
    return read_request(kind, wrapper.value, wrapper.type_url, query)
