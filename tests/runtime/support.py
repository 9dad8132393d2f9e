"""Small tools for tests that use sockets."""

import socket
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

T = TypeVar("T")

_WITHOUT_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_until(condition: Callable[[], T], seconds: float = 60, every: float = 0.02) -> T:
    """The first true value of the condition. The default wait is long, for loaded machines."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"{condition} was not met in {seconds} s")
        time.sleep(every)
    return value


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        sockets = [held.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [one.getsockname()[1] for one in sockets]


def http_get(url: str) -> tuple[int, str]:
    """The status and the body."""
    try:
        with _WITHOUT_PROXY.open(url, timeout=60) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as refusal:
        with refusal:
            return refusal.code, refusal.read().decode()
