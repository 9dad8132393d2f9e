"""What every call of the SDK begins with, and how asyncio waits for one."""

import asyncio
import math
import threading
import time
import uuid
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from cellplan._codec import from_message
from cellplan._errors import invalid
from cellplan._model.common import Progress
from cellplan._transport import Call
from cellplan.v1 import common_pb2

T = TypeVar("T")


class _Begun(Protocol):
    @property
    def call(self) -> Call: ...


def begin_call(arguments: Mapping[str, Any], allowed: Any) -> tuple[dict[str, Any], Call]:
    """Start the clock. `allowed` is the TypedDict of the arguments that the call takes."""
    if unknown := sorted(arguments.keys() - allowed.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: value for name, value in arguments.items() if value is not None}
    for name in given.keys() & {"timeout", "time_limit"}:
        if not isinstance(given[name], int | float) or not 0 < given[name] < math.inf:
            raise invalid(name, f"must be a number of seconds above 0, not {given[name]!r}")

    def on_progress(message: common_pb2.Progress) -> None:
        if "progress" in given:
            given["progress"](from_message(Progress, message))

    call = Call(
        request_id=given.get("request_id") or uuid.uuid4().hex,
        deadline=time.monotonic() + given["timeout"] if "timeout" in given else None,
        on_progress=on_progress,
        cancelled=threading.Event(),
    )
    return given, call


async def run_in_thread(
    begin: Callable[[Mapping[str, Any]], _Begun],
    options: Mapping[str, Any],
    work: Callable[..., T],
    *inputs: object,
) -> T:
    """Do the blocking work on a thread of its own: converting a large plant takes seconds
    that the loop must not spend, and long solves would fill the loop's shared pool."""
    loop = asyncio.get_running_loop()
    inbox: asyncio.Queue[Progress | None] = asyncio.Queue()

    def post(progress: Progress | None) -> None:
        with suppress(RuntimeError):  # The loop may have closed since the task was cancelled.
            loop.call_soon_threadsafe(inbox.put_nowait, progress)

    relayed = {**options, "progress": post} if "progress" in options else options
    begun = begin(relayed)
    report = options.get("progress") or (lambda _: None)
    thread = ThreadPoolExecutor(1)
    outcome = thread.submit(work, begun, *inputs)
    thread.shutdown(wait=False)
    outcome.add_done_callback(lambda _: post(None))
    try:
        while (progress := await inbox.get()) is not None:
            report(progress)
    finally:
        begun.call.cancelled.set()
    return outcome.result()
