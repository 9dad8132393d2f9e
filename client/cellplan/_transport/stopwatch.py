"""The clock of a time limit, which both ends of a call stop while the solver is compiled."""

import time


class Stopwatch:
    """Runs from the moment it is made. Any thread may read it."""

    def __init__(self) -> None:
        self.was_stopped = False
        # The seconds so far, and since when it has run again. One value, so never seen half set.
        self._state: tuple[float, float | None] = 0.0, time.monotonic()

    def seconds(self) -> float:
        counted, since = self._state
        return counted if since is None else counted + time.monotonic() - since

    def stop(self) -> None:
        self.was_stopped = True
        self._state = self.seconds(), None

    def resume(self) -> None:
        self._state = self.seconds(), time.monotonic()
