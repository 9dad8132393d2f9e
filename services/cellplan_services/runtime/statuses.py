"""Turns an error into a gRPC status with details, as errors.proto describes."""

from collections.abc import Sequence
from dataclasses import dataclass

import grpc

from cellplan import (
    AuthenticationError,
    ConflictError,
    DeadlineError,
    Fault,
    InvalidInputError,
    NotFoundError,
    UnavailableError,
)
from cellplan._transport import wire
from cellplan.v1 import errors_pb2
from cellplan_services.runtime.admission import BusyError, FullError
from cellplan_services.runtime.bodies import TooLargeError

FAULTS_TYPE = "type.googleapis.com/google.rpc.BadRequest"

# With 8 KiB of trailers in all, a gRPC client begins to drop them at random. The message is
# among them twice, once with each byte perhaps spelled out as three.
FAULT_BYTES = 4_000
_MESSAGE_BYTES = 500
# For a client that has raised its limit. Envoy passes 60 KiB, and base64 adds a third.
LONG_FAULT_BYTES = 36_000

# Tells the gateway to try again. The status cannot, as a message that is too large has the same.
_BUSY_TRAILER = "x-cellplan-busy"
_MARKS: dict[type[Exception], str] = {BusyError: _BUSY_TRAILER, FullError: wire.FULL_TRAILER}


class KeyInUseError(InvalidInputError):
    """The caller's key for a request already stands for another."""


class StaleError(InvalidInputError):
    """What the request would change has been changed since the caller saw it."""


class ForeignError(Exception):
    """The request may have been made by another site's page."""


_CODES: dict[type[Exception], grpc.StatusCode] = {
    KeyInUseError: grpc.StatusCode.ALREADY_EXISTS,
    StaleError: grpc.StatusCode.ABORTED,
    ConflictError: grpc.StatusCode.FAILED_PRECONDITION,
    InvalidInputError: grpc.StatusCode.INVALID_ARGUMENT,
    DeadlineError: grpc.StatusCode.DEADLINE_EXCEEDED,
    AuthenticationError: grpc.StatusCode.UNAUTHENTICATED,
    ForeignError: grpc.StatusCode.PERMISSION_DENIED,
    NotFoundError: grpc.StatusCode.NOT_FOUND,
    UnavailableError: grpc.StatusCode.UNAVAILABLE,
    BusyError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    FullError: grpc.StatusCode.RESOURCE_EXHAUSTED,
    TooLargeError: grpc.StatusCode.RESOURCE_EXHAUSTED,
}


@dataclass(frozen=True)
class Status:
    code: grpc.StatusCode
    message: str
    faults: Sequence[Fault] = ()
    mark: str | None = None
    """A trailer that says what kind of room is lacking."""
    questions: bytes = b""
    """As in QuestionsError."""

    def details(self, fault_bytes: int) -> bytes:
        """The trailer: a google.rpc.Status with as many of the faults as fit."""
        status = errors_pb2.ErrorStatus(code=self.code.value[0], message=self.message)
        if self.faults:
            faults = _fitted(self.faults, fault_bytes).SerializeToString()
            status.details.add(type_url=FAULTS_TYPE, value=faults)
            if 0 < len(self.questions) <= fault_bytes - len(faults):
                status.details.add(type_url=wire.QUESTIONS_TYPE, value=self.questions)
        return status.SerializeToString()


def status_of(error: Exception, request_id: str) -> Status:
    code = next((code for kind, code in _CODES.items() if isinstance(error, kind)), None)
    if code is None:
        message = f"the service failed; its log has the cause under request id {request_id}"
        return Status(grpc.StatusCode.INTERNAL, message)
    if not isinstance(error, InvalidInputError):
        return Status(code, _shortened(str(error), _MESSAGE_BYTES), mark=_MARKS.get(type(error)))
    message = _shortened("; ".join(map(str, error.faults)), _MESSAGE_BYTES)
    questions = error.questions if isinstance(error, wire.QuestionsError) else b""
    return Status(code, message, error.faults, questions=questions)


def _fitted(faults: Sequence[Fault], room: int) -> errors_pb2.ErrorFaults:
    fitted = errors_pb2.ErrorFaults()
    listed = fitted.field_violations
    for fault in faults:
        # Even the first fault alone may be too long, if it lists many names.
        listed.add(
            field=_shortened(fault.field, room // 4),
            description=_shortened(fault.description, room // 2),
        )
        if fitted.ByteSize() > room:
            del listed[-1]
            listed.add(description=f"and at least {len(faults) - len(listed)} more")
            break
    return fitted


def _shortened(text: str, most_bytes: int) -> str:
    encoded = text.encode()
    if len(encoded) <= most_bytes:
        return text
    return encoded[: most_bytes - 3].decode(errors="ignore") + "..."
