"""Real gRPC servers on loopback, inside the test's process."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import structlog

from cellplan._transport.wire import Address
from cellplan_services.runtime.replica import Replica
from cellplan_services.runtime.security import Security
from cellplan_services.runtime.service import Service
from cellplan_services.runtime.settings import Settings
from cellplan_services.serving import load

# Or else the servers' logs would mix with the output of the command under test.
structlog.configure(logger_factory=structlog.ReturnLoggerFactory())


@contextmanager
def running(service: Service, **settings: object) -> Iterator[Replica]:
    """A replica that is ready, on a free port."""
    defaults = {
        "listen": Address("127.0.0.1", 0),
        "metrics": None,
        "concurrency": 2,
        "queue": 8,
        "max_seconds": 600,
        "drain_seconds": 0,
        "security": Security(),
    }
    with closing(Replica(service, Settings(**defaults | settings))) as replica:
        replica.declare_ready()
        yield replica


@contextmanager
def service_addresses() -> Iterator[dict[str, str]]:
    """Both services. Gives HOST:PORT under "clustering" and "assignment"."""
    with running(load("clustering")) as first, running(load("assignment")) as second:
        yield {"clustering": str(first.address), "assignment": str(second.address)}
