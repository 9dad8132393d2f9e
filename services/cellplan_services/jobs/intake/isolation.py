"""Reads uploaded tables in a child process, so that no file can end the server or its jobs."""

import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeVar

from cellplan import UnavailableError
from cellplan._apart import Apart, OutOfMemoryError
from cellplan._errors import invalid
from cellplan._wording import some
from cellplan_services.jobs import limits
from cellplan_services.runtime.logs import log

T = TypeVar("T")

# Several readings may run at once in little memory. One that needs more starts again, alone.
_usual = Apart(256 * 2**20, seconds=limits.READING_SECONDS, idle_seconds=300)
_large = Apart(limits.READING_BYTES, seconds=limits.READING_SECONDS, idle_seconds=0)
_one_large = threading.Lock()


def read_apart(read: Callable[..., T], files: Mapping[str, bytes], *arguments: object) -> T:
    """As `read(files, *arguments)`. Raises UnavailableError while no process can be started."""
    try:
        with suppress(OutOfMemoryError):
            return _usual.call(read, files, *arguments)
        with _one_large:
            return _large.call(read, files, *arguments)
    except OutOfMemoryError:
        limit = f"{limits.READING_BYTES >> 30} GiB of memory to read, or is damaged"
    except TimeoutError:
        limit = f"{limits.READING_SECONDS // 60} minutes to read"
    except ChildProcessError as error:
        log.error("no process for reading", cause=str(error))
        raise UnavailableError("the server cannot read files just now; try again") from None
    raise invalid(
        some(list(files)),
        f"takes more than the limit of {limit}; delete the stray cells, columns and sheets that "
        "are not needed, or sum the orders by period first",
    )
