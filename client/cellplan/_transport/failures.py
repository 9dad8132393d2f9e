"""Tells what a failed gRPC call means: the SDK's error for it, and whether to try again."""

import enum
import re
from dataclasses import dataclass

import grpc
from google.protobuf.message import DecodeError

from cellplan._errors import (
    AuthenticationError,
    CellplanError,
    ConflictError,
    DeadlineError,
    Fault,
    InvalidInputError,
    NotFoundError,
    UnavailableError,
)
from cellplan._transport.wire import (
    DETAILS_TRAILER,
    FULL_TRAILER,
    QUESTIONS_TYPE,
    Address,
    QuestionsError,
)
from cellplan.v1 import errors_pb2

Code = grpc.StatusCode

# gRPC has one code for every way of failing to connect. Only its words tell them apart.
_NO_CONNECTION = re.compile(r"last error: \w+: (ipv[46]:\S+: )?(?P<cause>.*)")
_HUNG_UP = re.compile("Socket closed|Connection reset|Broken pipe|End of TCP stream|Unwrap failed")
_BAD_CERTIFICATE = re.compile("CERTIFICATE|UNKNOWN_CA|Hostname Verification|not in peer cert")
# A replica that dies behind a proxy ends its streams in any of these.
_BROKEN = (Code.UNAVAILABLE, Code.INTERNAL, Code.CANCELLED, Code.UNKNOWN)


class BrokenOffError(UnavailableError):
    """Replicas went away in mid-answer, perhaps because of this very request."""


class Setback(enum.Enum):
    """A failure that another try may get past."""

    BUSY = enum.auto()
    """The service is there, and has no room."""
    UNREACHABLE = enum.auto()
    """Nothing answered."""
    INTERRUPTED = enum.auto()
    """A replica had begun to answer, and went away."""


@dataclass(frozen=True, slots=True)
class Failure:
    error: CellplanError
    setback: Setback | None = None


def understand(failed: grpc.Call, address: Address, *, tls: bool, answered: bool) -> Failure:
    """`answered` tells whether any message came before the failure."""
    code, words = failed.code(), failed.details() or ""
    faults, questions = _details(failed)
    if faults and questions:
        return Failure(QuestionsError(faults, questions))
    if code is Code.INVALID_ARGUMENT:
        return Failure(InvalidInputError(faults or [Fault("", words)]))
    if code in (Code.FAILED_PRECONDITION, Code.ALREADY_EXISTS, Code.ABORTED):
        return Failure(ConflictError(faults or [Fault("", words)]))
    if code in (Code.UNAUTHENTICATED, Code.PERMISSION_DENIED):
        return Failure(AuthenticationError(f"{address} refused the call: {words}"))
    if code is Code.UNIMPLEMENTED:
        return Failure(CellplanError(f"{address} is neither the gateway nor the service needed"))
    if FULL_TRAILER in dict(failed.trailing_metadata() or ()):
        return Failure(UnavailableError(f"{address}: {words}"))
    if faults is not None:
        return _verdict(code, words, address)
    if code is Code.DEADLINE_EXCEEDED:
        return Failure(DeadlineError("the deadline passed before there was an answer"))
    if code not in _BROKEN:
        return Failure(CellplanError(f"the call to {address} ended in {code.name}: {words}"))
    if answered:
        error = BrokenOffError(f"{address} broke off its answer: {words}")
        return Failure(error, Setback.INTERRUPTED)
    if unconnected := _NO_CONNECTION.search(words):
        return _no_connection(unconnected["cause"], address, tls=tls)
    return Failure(UnavailableError(f"no answer from {address}: {words}"), Setback.UNREACHABLE)


def _no_connection(cause: str, address: Address, *, tls: bool) -> Failure:
    if _BAD_CERTIFICATE.search(cause):
        return Failure(AuthenticationError(f"a certificate was refused at {address}: {cause}"))
    if "WRONG_VERSION_NUMBER" in cause:
        return Failure(UnavailableError(f"{address} does not use TLS"))
    error: CellplanError = UnavailableError(f"no answer from {address}: {cause}")
    # A server that is stopping hangs up too, so these count only if they last.
    if _HUNG_UP.search(cause) and not tls:
        error = UnavailableError(f"{address} hung up at once; does it need TLS?")
    elif _HUNG_UP.search(cause) and "handshake" not in cause.lower():
        error = AuthenticationError(
            f"{address} hung up after the TLS handshake: "
            "the client certificate is missing, or not one that it trusts"
        )
    return Failure(error, Setback.UNREACHABLE)


def _verdict(code: grpc.StatusCode, words: str, address: Address) -> Failure:
    """A status of the service's own making. Its INTERNAL is a bug, which a retry would repeat."""
    if code is Code.RESOURCE_EXHAUSTED:
        return Failure(UnavailableError(f"{address}: {words}"), Setback.BUSY)
    if code is Code.DEADLINE_EXCEEDED:
        return Failure(DeadlineError(words))
    if code is Code.NOT_FOUND:
        return Failure(NotFoundError(words))
    if code is Code.UNAVAILABLE:
        return Failure(UnavailableError(f"{address}: {words}"), Setback.UNREACHABLE)
    return Failure(CellplanError(f"{address}: {words}"))


def _details(failed: grpc.Call) -> tuple[list[Fault] | None, bytes]:
    """The faults and the questions. No faults at all if the status came from gRPC or a proxy."""
    trailer = dict(failed.trailing_metadata() or ()).get(DETAILS_TRAILER)
    if not isinstance(trailer, bytes):
        return None, b""
    try:
        details = errors_pb2.ErrorStatus.FromString(trailer).details
        faults = [
            Fault(fault.field, fault.description)
            for detail in details
            if detail.type_url.endswith("/google.rpc.BadRequest")
            for fault in errors_pb2.ErrorFaults.FromString(detail.value).field_violations
        ]
    except DecodeError:
        return None, b""
    return faults, b"".join(one.value for one in details if one.type_url == QUESTIONS_TYPE)
