"""Bounds the work and the memory of a replica: so many calls run, a few wait, the rest are refused.

gRPC's own bound, `maximum_concurrent_rpcs`, would refuse health checks too.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# After this long a call is better off trying another replica than waiting behind a long solve.
LONGEST_WAIT_SECONDS = 20.0
_TICK_SECONDS = 0.1


class BusyError(Exception):
    """The replica has no room for the call."""


class FullError(Exception):
    """There is no room for the call, and no other replica has any."""


class Admission:
    """A call needs a place to be read into memory, and then a turn to be worked on."""

    def __init__(self, concurrency: int, queue: int) -> None:
        self.running = 0
        self._concurrency = concurrency
        self._queue = queue
        self._places = threading.BoundedSemaphore(concurrency + queue)
        self._line: deque[object] = deque()
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        return len(self._line)

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise BusyError(
                f"the replica is at its limit of {self._concurrency} running and "
                f"{self._queue} waiting calls; try again"
            )
        try:
            yield
        finally:
            self._places.release()

    def take_turn(self, check: Callable[[], object]) -> None:
        """Wait in order of arrival. `check` raises if the caller has gone."""
        ticket = object()
        give_up = time.monotonic() + LONGEST_WAIT_SECONDS
        with self._changed:
            self._line.append(ticket)
            try:
                while self._line[0] is not ticket or self.running == self._concurrency:
                    if time.monotonic() >= give_up:
                        raise BusyError(
                            f"the replica had no turn within {LONGEST_WAIT_SECONDS:g} s; try again"
                        )
                    self._changed.wait(_TICK_SECONDS)
                    check()
                self.running += 1
            finally:
                self._line.remove(ticket)
                self._changed.notify_all()

    def end_turn(self) -> None:
        with self._changed:
            self.running -= 1
            self._changed.notify_all()
