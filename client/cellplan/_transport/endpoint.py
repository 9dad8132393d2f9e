"""Sends a request to one address, and sees it through to an answer or an error."""

import queue
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast

import grpc
from google.protobuf.message import Message

from cellplan._errors import CellplanError, invalid
from cellplan._transport import Call, wire
from cellplan._transport.channel import open_channel, read_credentials
from cellplan._transport.failures import understand
from cellplan._transport.retries import Retries
from cellplan._transport.tls import Tls

_TICK_SECONDS = 0.05
# gRPC takes a deadline beyond its clock's range as one that has passed.
_LONGEST_TIMEOUT_SECONDS = 365 * 86_400


class Endpoint:
    """The gateway, or one service."""

    def __init__(self, address: wire.Address, *, token: str | None, tls: Tls | None) -> None:
        if not isinstance(tls, Tls | None):
            raise invalid("tls", f"must be a Tls, such as Tls(), not {tls!r}")
        credentials = None if tls is None else read_credentials(tls)
        self._headers = [(wire.LONG_DETAILS_HEADER, "1")]
        if token is not None:
            self._headers.append(("authorization", wire.bearer("token", token)))
            if tls is None and not address.is_loopback:
                warning = f"the token goes to {address} unencrypted; use TLS"
                warnings.warn(warning, stacklevel=4)
        self._address = address
        self._channel = open_channel(address, credentials, tls.server_name if tls else None)
        self._tls = tls is not None
        self._has_answered = False
        self._closed = False

    def ask(self, path: str, request: Message, read: Callable[[bytes], Any], call: Call) -> Any:
        """What `read` makes of the last message. For one that is no answer, it gives None."""
        payload = _serialise(request)
        retries = Retries(call)
        while True:
            ended = threading.Event()
            stream = self._start(path, payload, call, ended)
            answer, answered = None, False
            try:
                for message in _heeding(call, stream):
                    answered = self._has_answered = True
                    answer = read(message)
            except grpc.RpcError as error:
                failed = cast(grpc.Call, error)
                failure = understand(failed, self._address, tls=self._tls, answered=answered)
                retries.wait_or_raise(failure, address_has_answered=self._has_answered)
                continue
            finally:
                ended.set()
                stream.cancel()
            if answer is None:
                raise CellplanError(f"{self._address} ended the call without an answer")
            return answer

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def _start(self, path: str, payload: bytes, call: Call, ended: threading.Event) -> Any:
        call.check()
        if self._closed:
            raise CellplanError("the connection has been closed")
        if not isinstance(call.request_id, str) or not wire.REQUEST_ID.fullmatch(call.request_id):
            raise invalid("request_id", "must be at most 128 printable ASCII characters")
        timeout = None
        if call.deadline is not None:
            timeout = min(call.deadline - time.monotonic(), _LONGEST_TIMEOUT_SECONDS)
        headers = (*self._headers, (wire.REQUEST_ID_HEADER, call.request_id))
        if call.settling:
            messages = _then_word_to_settle(payload, call.settling, ended)
            headers += ((wire.MAY_SETTLE_HEADER, "1"),)
            two_way: Any = self._channel.stream_stream(path)
            return two_way(messages, timeout=timeout, metadata=headers)
        # On the wire a unary answer is a stream of one message, so this serves for both forms.
        method: Any = self._channel.unary_stream(path)
        return method(payload, timeout=timeout, metadata=headers)


def _serialise(request: Message) -> bytes:
    payload = request.SerializeToString()
    if len(payload) > wire.MAX_REQUEST_BYTES:
        size, limit = len(payload) / 2**20, wire.MAX_REQUEST_BYTES >> 20
        raise invalid("request", f"{size:,.1f} MiB is past the limit of {limit} MiB for a message")
    return payload


def _then_word_to_settle(
    payload: bytes, settling: threading.Event, ended: threading.Event
) -> Iterator[bytes]:
    yield payload
    while not ended.is_set():
        if settling.wait(_TICK_SECONDS):
            yield b""
            return


def _heeding(call: Call, stream: Iterable[bytes]) -> Iterator[bytes]:
    """The stream's messages. Another thread waits for them, so that this one can see a cancel."""
    inbox: queue.SimpleQueue[bytes | grpc.RpcError | None] = queue.SimpleQueue()

    def receive() -> None:
        try:
            for message in stream:
                inbox.put(message)
        except grpc.RpcError as error:
            inbox.put(error)
        finally:
            inbox.put(None)

    threading.Thread(target=receive, name="cellplan-receiver", daemon=True).start()
    while True:
        call.check()
        try:
            event = inbox.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            continue
        if event is None:
            return
        if isinstance(event, grpc.RpcError):
            raise event
        yield event
