"""One operation on a thread of its own, so that its caller is free to relay progress and cancel."""

import math
import queue
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, Self, TypeVar

from cellplan.v1.common_pb2 import Progress
from cellplan_services.kernels.waiting import working_for
from cellplan_services.watch import Watch

Request = TypeVar("Request")
Result = TypeVar("Result")

_TICK_SECONDS = 0.05


class OperationThread(Generic[Result]):
    """Starts at once. Leaving the `with` block cancels it, without waiting for it to unwind."""

    def __init__(
        self,
        operation: Callable[[Request, Watch], Result],
        request: Request,
        max_seconds: float = math.inf,
    ) -> None:
        # The callbacks hold the queue and not this object: a cycle would keep a large answer in
        # memory until the garbage collector came by.
        events: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()

        def report(stage: str, fraction: float, best: float | None) -> None:
            events.put(Progress(stage=stage, fraction=fraction, best=best))

        self._events = events
        self._watch = Watch(report, max_seconds)
        thread = ThreadPoolExecutor(1, thread_name_prefix="cellplan-operation")
        self._outcome: Future[Result] = thread.submit(_run, operation, request, self._watch)
        thread.shutdown(wait=False)
        self.when_done(lambda: events.put(None))

    def progress(self) -> Iterator[Progress | None]:
        """Yield progress until the operation ends, and None at each quiet tick."""
        while True:
            try:
                event = self._events.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                yield None
                continue
            if event is None:
                return
            yield event

    def result(self) -> Result:
        """Wait for the answer, or raise what the operation raised."""
        return self._outcome.result()

    def when_done(self, callback: Callable[[], object]) -> None:
        """Call back once the operation has let go of the processor, however it ended."""
        self._outcome.add_done_callback(lambda _: callback())

    def settle(self) -> None:
        """Have it answer with the best that it has, as at a time limit."""
        self._watch.settle()

    def cancel(self) -> None:
        self._watch.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()


def _run(operation: Callable[[Request, Watch], Result], request: Request, watch: Watch) -> Result:
    with working_for(watch):
        return operation(request, watch)
