"""Receives the bodies of requests, within a bound on the memory that they take together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from starlette.requests import ClientDisconnect, Request

from cellplan import DeadlineError
from cellplan_services.jobs import limits
from cellplan_services.runtime.admission import BusyError
from cellplan_services.runtime.bodies import TooLargeError
from cellplan_services.runtime.calls import UPLOAD_SECONDS

_LINGER_SECONDS = 5


class Uploads:
    """For use on the event loop alone."""

    def __init__(self) -> None:
        self._held = 0

    @asynccontextmanager
    async def body_of(self, request: Request) -> AsyncIterator[bytes]:
        _check_size(int(request.headers.get("content-length", 0)))
        chunks, size = [], 0
        try:
            async with asyncio.timeout(UPLOAD_SECONDS):
                async for chunk in request.stream():
                    chunks.append(chunk)
                    size += len(chunk)
                    self._held += len(chunk)
                    _check_size(size)
                    if self._held > limits.HELD_BYTES:
                        raise BusyError(
                            "the server is receiving all that it has room for; try again"
                        )
            chunks = [b"".join(chunks)]
            yield chunks[0]
        except TimeoutError:
            raise DeadlineError(f"the upload took more than {UPLOAD_SECONDS:g} s") from None
        finally:
            self._held -= size


async def discard_rest(request: Request) -> None:
    """Many clients take an answer in mid-upload for a broken connection, and never read it."""
    if "expect" in request.headers:  # This one waits to hear whether it should send.
        return
    with suppress(TimeoutError, ClientDisconnect, RuntimeError):  # The last: it has all been read.
        async with asyncio.timeout(_LINGER_SECONDS):
            async for _ in request.stream():
                pass


def _check_size(size: int) -> None:
    if size > limits.UPLOAD_BYTES:
        raise TooLargeError(f"the request is past the limit of {limits.UPLOAD_BYTES >> 20} MiB")
