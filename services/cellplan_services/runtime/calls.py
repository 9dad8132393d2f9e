"""The way of one call: authenticate, admit, read, work, answer, and account for it."""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from cellplan._errors import invalid
from cellplan._transport import CancelledError, wire
from cellplan.v1.common_pb2 import Progress
from cellplan_services.runtime import statuses
from cellplan_services.runtime.admission import Admission
from cellplan_services.runtime.bodies import Reader
from cellplan_services.runtime.call_record import CallRecord
from cellplan_services.runtime.metrics import Metrics
from cellplan_services.runtime.operation_thread import OperationThread
from cellplan_services.runtime.service import Method
from cellplan_services.runtime.settings import Settings
from cellplan_services.watch import Watch

HEARTBEAT_SECONDS = 5.0
# A client that opens a call and never sends its request must not keep a place for ever.
UPLOAD_SECONDS = 300.0


@dataclass(frozen=True)
class Handler:
    """Answers calls to one method.

    gRPC is told that requests and responses are streams of bytes, which on the wire is the same.
    For a unary request it would read the whole message first, from anyone and however busy we are.
    """

    method: Method
    descriptor: Any
    read: Reader
    settings: Settings
    admission: Admission
    metrics: Metrics

    def __call__(self, requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
        headers = {k: v for k, v in context.invocation_metadata() if isinstance(v, str)}
        record = CallRecord(self.method.name, headers, self.metrics)
        code = None
        try:
            self.settings.security.authenticate(headers.get("authorization"))
            with self.admission.place():
                payload = self._receive(requests, context)
                self.admission.take_turn(lambda: _check(context))
                record.started(len(payload))
                yield from self._work(payload, requests, headers, context)
            code = grpc.StatusCode.OK
        except CancelledError:
            pass
        except Exception as error:
            status = record.failed(error)
            code = status.code
            _refuse(context, status, long_details=wire.LONG_DETAILS_HEADER in headers)
        finally:
            record.ended(code or _why_gone(context))

    def _receive(self, requests: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
        patience = threading.Timer(UPLOAD_SECONDS, context.cancel)
        patience.start()
        try:
            payload = next(requests, None)
        except grpc.RpcError:
            raise CancelledError from None
        finally:
            patience.cancel()
        _check(context)
        if payload is None:
            raise invalid("request", "is missing")
        return payload

    def _work(
        self,
        payload: bytes,
        rest: Iterator[bytes],
        headers: Mapping[str, str],
        context: grpc.ServicerContext,
    ) -> Iterator[bytes]:
        """Use the turn that has been taken, and give it back when the processor is free."""
        try:
            running = OperationThread(
                partial(self._answer, headers), payload, self.settings.max_seconds
            )
        except BaseException:
            self.admission.end_turn()
            raise
        running.when_done(self.admission.end_turn)
        with running:
            # A callback as well as the checks below, which stop while a client is slow to read.
            context.add_callback(running.cancel)
            if wire.MAY_SETTLE_HEADER in headers:
                threading.Thread(
                    target=_settle_when_told, args=(running, rest), daemon=True
                ).start()
            for progress in _with_heartbeats(running.progress()):
                _check(context)
                if progress is not None and self.descriptor.server_streaming:
                    yield self._response(progress=progress).SerializeToString()
            yield running.result()

    def _answer(self, headers: Mapping[str, str], payload: bytes, watch: Watch) -> bytes:
        """Parsing waits for a turn, since a message takes several times its size in memory."""
        request = self.read(GetMessageClass(self.descriptor.input_type), payload, headers)
        if self.method.takes_caller:
            caller = self.settings.security.authenticate(headers.get("authorization"))
            answer = self.method.operation(request, caller)
        else:
            answer = self.method.operation(request, watch)
        if self.method.answer_in:
            answer = self._response(**{self.method.answer_in: answer})
        return answer.SerializeToString()

    def _response(self, **fields: Message) -> Message:
        return GetMessageClass(self.descriptor.output_type)(**fields)


def _settle_when_told(running: OperationThread[bytes], messages: Iterator[bytes]) -> None:
    with suppress(grpc.RpcError):
        if next(messages, None) is not None:
            running.settle()


def _with_heartbeats(events: Iterator[Progress | None]) -> Iterator[Progress | None]:
    """Repeat the latest progress in a quiet spell, so that no proxy takes the call for idle."""
    latest, sent = None, time.monotonic()
    for event in events:
        if event is None and time.monotonic() - sent < HEARTBEAT_SECONDS:
            yield None
        else:
            latest, sent = latest if event is None else event, time.monotonic()
            yield latest


def _refuse(context: grpc.ServicerContext, status: statuses.Status, *, long_details: bool) -> None:
    details = status.details(statuses.LONG_FAULT_BYTES if long_details else statuses.FAULT_BYTES)
    context.set_code(status.code)
    context.set_details(status.message)
    mark = ((status.mark, "1"),) if status.mark else ()
    context.set_trailing_metadata(((wire.DETAILS_TRAILER, details), *mark))


def _check(context: grpc.ServicerContext) -> None:
    if not context.is_active():
        raise CancelledError


def _why_gone(context: grpc.ServicerContext) -> grpc.StatusCode:
    # The client's own timer may fire, and its cancel arrive, just before ours.
    late = context.time_remaining() < 0.1
    return grpc.StatusCode.DEADLINE_EXCEEDED if late else grpc.StatusCode.CANCELLED
