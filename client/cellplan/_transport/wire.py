"""What both ends of a gRPC call agree on, beyond the protos."""

import ipaddress
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from cellplan._errors import Fault, InvalidInputError, invalid

MAX_REQUEST_BYTES = 128 * 2**20

REQUEST_ID_HEADER = "x-request-id"
REQUEST_ID = re.compile(r"[!-~]([ -~]{0,126}[!-~])?")
DETAILS_TRAILER = "grpc-status-details-bin"
QUESTIONS_TYPE = "type.googleapis.com/cellplan.v1.Questions"
# Marks a refusal for want of room that will last, so that a client does not wait it out.
FULL_TRAILER = "x-cellplan-full"
# Sent by a client that has raised gRPC's limit on trailers, and so has room for every fault.
LONG_DETAILS_HEADER = "x-cellplan-long-details"
# Sent by a client that keeps its side of the call open. A second message then asks for the best
# answer so far. It goes by the call's own stream, and so finds its replica through any proxy.
MAY_SETTLE_HEADER = "x-cellplan-may-settle"

_ADDRESS = re.compile(r"(\[[0-9A-Fa-f:.]+\]|[\w.-]+):([0-9]{1,5})", re.ASCII)
_TOKEN = re.compile(r"[\w.~+/=-]+", re.ASCII)


class QuestionsError(InvalidInputError):
    """Faults, of which some are also in `questions`: a serialised cellplan.v1.Questions."""

    def __init__(self, faults: Iterable[Fault], questions: bytes = b"") -> None:
        super().__init__(faults)
        self.questions = questions


@dataclass(frozen=True, slots=True)
class Address:
    """Where a service listens. An IPv6 host keeps its brackets."""

    host: str
    port: int

    @classmethod
    def parse(cls, field: str, text: str) -> Self:
        match = _ADDRESS.fullmatch(text) if isinstance(text, str) else None
        if not match or int(match[2]) >= 2**16:
            raise invalid(field, f"must be HOST:PORT, such as 127.0.0.1:8080, not {text!r}")
        return cls(match[1], int(match[2]))

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def bearer(field: str, token: str) -> str:
    """The value of the `authorization` header. A refusal never quotes the token."""
    if not isinstance(token, str) or not _TOKEN.fullmatch(token):
        raise invalid(field, "must be one or more letters, digits and the signs . _ ~ + / = -")
    return f"Bearer {token}"
