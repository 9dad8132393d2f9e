"""What a long computation knows of its caller: the time left, a cancel, and where progress goes."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from cellplan._transport import COMPILING, CancelledError
from cellplan._transport.stopwatch import Stopwatch

Item = TypeVar("Item")
Report = Callable[[str, float, float | None], None]


class Watch:
    """Algorithms look at it between slices of work, several times a second."""

    def __init__(self, report: Report = lambda *_: None, max_seconds: float = math.inf) -> None:
        self.report = report
        """Takes the stage, the fraction of it that is done, and the best value so far."""
        self.cut_short = False
        """Whether the time limit has changed the answer."""
        self.settling = False
        """Whether the caller has asked for the best so far. The time is then up."""
        self._stopwatch = Stopwatch()
        self._compilations = 0
        self._counting = threading.Lock()
        self._seconds = max_seconds
        self._cancelled = threading.Event()

    def limit_to(self, seconds: float) -> None:
        """Tighten the time limit, which counts from the start of the call."""
        self._seconds = min(self._seconds, seconds)

    @contextmanager
    def sharing(self, share: float) -> Iterator[None]:
        """Give the block only a share of the time that is left, to save some for what follows."""
        whole = self._seconds
        self._seconds = self.seconds_used() + share * self.seconds_left()
        try:
            yield
        finally:
            self._seconds = whole

    @contextmanager
    def noting_hurry(self) -> Iterator[Callable[[], bool]]:
        """Gives a function that tells afterwards whether the time limit cut this block short."""
        before, self.cut_short, was_hurried = self.cut_short, False, False
        try:
            yield lambda: was_hurried
        finally:
            was_hurried, self.cut_short = self.cut_short, self.cut_short or before

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock for the block, and tell the caller why. Threads may overlap in it."""
        with self._counting:
            self._compilations += 1
            if self._compilations == 1:
                self._stopwatch.stop()
                self.report(COMPILING, 0, None)
        try:
            yield
        finally:
            with self._counting:
                self._compilations -= 1
                if self._compilations == 0:
                    self.report(COMPILING, 1, None)
                    self._stopwatch.resume()

    def settle(self) -> None:
        self.settling = True

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def check(self) -> None:
        """Unwind if nobody wants the answer any more."""
        if self.cancelled:
            raise CancelledError

    def checking(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, with a check before each."""
        for item in items:
            self.check()
            yield item

    def seconds_left(self) -> float:
        return 0.0 if self.settling else self._seconds - self.seconds_used()

    def seconds_used(self) -> float:
        return self._stopwatch.seconds()

    def time_is_up(self) -> bool:
        """Whether to settle for the best so far. Ask only when there is more work to do."""
        self.check()
        up = self.seconds_left() <= 0
        self.cut_short |= up
        return up
