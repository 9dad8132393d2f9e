"""When to try a call again. Calls are stateless, so a repeat costs nothing but time.

gRPC's own retries stop at a stream's first message, and so would not outlive a killed replica.
"""

import random
import time

from cellplan._errors import DeadlineError
from cellplan._transport import Call
from cellplan._transport.failures import Failure, Setback

# For how long to go on trying. A mistyped address should be told of soon. One that has answered
# before is likely to be restarting, and a busy service is working and will get to us.
UNKNOWN_ADDRESS_SECONDS = 5.0
OUTAGE_SECONDS = 30.0
BUSY_SECONDS = 600.0
# It may be this very request that kills its replicas, by running them out of memory.
MOST_INTERRUPTIONS = 3

_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 2.0


class Retries:
    """The tries of one request."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self._pause = _FIRST_PAUSE_SECONDS
        self._interruptions = 0
        self._since: dict[Setback, float] = {}

    def wait_or_raise(self, failure: Failure, *, address_has_answered: bool) -> None:
        """Return when it is time for the next try, or raise if there is to be none."""
        if failure.setback is None or not self._bear(failure.setback, address_has_answered):
            raise failure.error from None
        # Jitter keeps clients that were refused together from coming back together.
        pause = self._pause * random.uniform(0.5, 1)
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        if self._call.deadline is not None:
            pause = min(pause, self._call.deadline - time.monotonic())
        self._call.cancelled.wait(pause)
        try:
            self._call.check()
        except DeadlineError as late:
            raise DeadlineError(f"{late} (last try: {failure.error})") from None

    def _bear(self, setback: Setback, address_has_answered: bool) -> bool:
        now = time.monotonic()
        lasted = now - self._since.setdefault(setback, now)
        if setback is Setback.UNREACHABLE:
            return lasted < (OUTAGE_SECONDS if address_has_answered else UNKNOWN_ADDRESS_SECONDS)
        self._since.pop(Setback.UNREACHABLE, None)  # Something answered, so any outage is over.
        if setback is Setback.BUSY:
            return lasted < BUSY_SECONDS
        self._interruptions += 1
        return self._interruptions <= MOST_INTERRUPTIONS
