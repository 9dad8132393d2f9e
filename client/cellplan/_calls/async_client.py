"""How asyncio waits for a call.

The methods import asyncio themselves. Whoever awaits them has it already, and any other program
would start a twentieth of a second later.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Self, TypeVar

from cellplan._calls.client import Client
from cellplan._model.common import Progress

T = TypeVar("T")


class AsyncClient(Client):
    async def close(self) -> None:
        """Release the connections."""
        import asyncio

        await asyncio.to_thread(self._release)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _run(
        self, options: Mapping[str, Any], allowed: Any, work: Callable[..., T], *inputs: object
    ) -> T:
        """Do the blocking work on a thread of its own: converting a large plant takes seconds
        that the loop must not spend, and long solves would fill the loop's shared pool."""
        import asyncio
        from concurrent.futures import ThreadPoolExecutor

        loop = asyncio.get_running_loop()
        inbox: asyncio.Queue[Progress | None] = asyncio.Queue()

        def post(progress: Progress | None) -> None:
            with suppress(RuntimeError):  # The loop may have closed since the task was cancelled.
                loop.call_soon_threadsafe(inbox.put_nowait, progress)

        relayed = {**options, "progress": post} if "progress" in options else options
        begun = self._begin(relayed, allowed)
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
