"""The life of a serving process: listen, warm up, serve, and drain on a signal."""

import signal
import time
from collections.abc import Callable
from contextlib import closing

from cellplan import __version__
from cellplan._transport.wire import Address
from cellplan_services.runtime import logs
from cellplan_services.runtime.replica import Replica
from cellplan_services.runtime.security import Security
from cellplan_services.runtime.service import Service
from cellplan_services.runtime.settings import Settings

_TICK_SECONDS = 0.1
# The gateway checks health every second, and sends calls until it has heard.
_NOTICE_SECONDS = 3.0


def run(service: Service, settings: Settings) -> None:
    """Serve one of the solvers."""
    supervise(lambda: Replica(service, settings), settings)


def supervise(start: Callable[[], Replica], settings: Settings) -> None:
    """Serve until SIGTERM or SIGINT, then let calls finish. A second signal cuts that short."""
    logs.configure()
    # The ports come before the warm-up, so that a taken one is told of at once.
    with closing(start()) as replica:
        log = logs.log.bind(service=replica.service.descriptor.name)
        log.info("listening", **replica.addresses(), version=__version__)
        warn_if_exposed(settings.listen, settings.security)
        replica.service.warm_up()

        # Until now a signal has simply ended the process, to which no gateway sent any work.
        signals = _catch_signals()
        replica.declare_ready()
        log.info("ready")
        # A signal may land on any thread, and would not wake this one from an endless wait.
        while not signals:
            time.sleep(_TICK_SECONDS)

        # Ctrl-C comes from a person at a terminal, who is not to be kept waiting.
        notice = min(_NOTICE_SECONDS, settings.drain_seconds) if signals[0] == signal.SIGTERM else 0
        closing_time = time.monotonic() + notice
        replica.declare_leaving()
        log.info("leaving", signal=signals[0].name, seconds=notice)
        while len(signals) == 1 and time.monotonic() < closing_time:
            time.sleep(_TICK_SECONDS)

        left = settings.drain_seconds - notice
        drained = replica.drain(left)
        log.info("draining", signal=signals[0].name, seconds=left)
        while len(signals) == 1 and not drained.wait(_TICK_SECONDS):
            pass
    log.info("stopped")


def warn_if_exposed(address: Address, security: Security) -> None:
    if not address.is_loopback and (gaps := security.gaps()):
        logs.log.warning("open to the network without protection", address=str(address), gaps=gaps)


def _catch_signals() -> list[signal.Signals]:
    """A list that grows as signals arrive."""
    signals: list[signal.Signals] = []
    for caught in (signal.SIGTERM, signal.SIGINT):
        signal.signal(caught, lambda number, _: signals.append(signal.Signals(number)))
    return signals
