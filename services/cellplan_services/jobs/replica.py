"""One process of the jobs service: the store, the workers, gRPC and HTTP."""

import sys
import threading
from contextlib import ExitStack, closing

from cellplan_services.jobs.operations import Operations
from cellplan_services.jobs.room import Room
from cellplan_services.jobs.scenarios.operations import ScenarioOperations
from cellplan_services.jobs.servicer import job_service, scenario_service
from cellplan_services.jobs.settings import JobSettings
from cellplan_services.jobs.store.database import address_of, naming_store, open_database
from cellplan_services.jobs.store.outbox import Outbox
from cellplan_services.jobs.store.replica_lock import take_lock
from cellplan_services.jobs.store.store import Store
from cellplan_services.jobs.web.app import WebApp
from cellplan_services.jobs.web.server import WebServer
from cellplan_services.jobs.webhooks.courier import Courier
from cellplan_services.jobs.webhooks.receiver import Receiver
from cellplan_services.jobs.work.engine import Engine
from cellplan_services.runtime.process import warn_if_exposed
from cellplan_services.runtime.replica import Replica, listen_on, naming_address
from cellplan_services.runtime.settings import Settings

# Each time that a status call waits for the interpreter, a busy worker keeps it this long.
_SWITCH_SECONDS = 0.0005


class JobsReplica(Replica):
    """Takes and plans jobs from the moment it is made."""

    def __init__(self, settings: Settings, own: JobSettings) -> None:
        sys.setswitchinterval(_SWITCH_SECONDS)
        with ExitStack() as held:
            # First whatever may be refused, so that no job is begun by a server that then exits.
            receiver = Receiver(own.webhook, own.webhook_secrets) if own.webhook else None
            with naming_address("--http", own.http):
                socket = held.enter_context(listen_on(own.http))
            own.solvers().close()
            database = open_database(own.store)
            held.callback(database.dispose)
            with naming_store():
                lock = held.enter_context(closing(take_lock(database)))
                self._store = store = Store(database, own.keep_days, has_webhook=bool(receiver))
            self._engine = Engine(store, lock, own.solvers, settings.max_seconds)
            shared = store, self._engine, Room(store, own, settings.concurrency), own.solvers
            jobs = job_service(Operations(*shared), own)
            scenarios = scenario_service(ScenarioOperations(*shared))
            super().__init__(jobs, settings, beside=[scenarios])
            with naming_store():
                self._engine.start(settings.concurrency)
            if receiver:
                held.enter_context(closing(Courier(Outbox(store), receiver, self.metrics.registry)))
            app = WebApp([jobs, scenarios], settings.security, self.metrics, self.is_ready)
            self._web = WebServer(app, socket, own.http, settings.security)
            self._held = held.pop_all()
        warn_if_exposed(own.http, settings.security)
        self._others = {"store": address_of(database)}
        self._others |= {"webhook": receiver.origin} if receiver else {}
        self._drained: threading.Event | None = None

    def addresses(self) -> dict[str, str | None]:
        return {"page": self._web.url, **super().addresses(), **self._others}

    def is_ready(self) -> bool:
        """Health stays as it is, so that a gateway still fetches plans from a full disk."""
        return super().is_ready() and not self._store.outages.cause

    def drain(self, seconds: float) -> threading.Event:
        calls_ended = super().drain(seconds)
        self._web.stop(seconds)
        if self._drained is not None:
            self._engine.interrupt()
            return self._drained
        self._drained = drained = threading.Event()

        def see_out() -> None:
            self._engine.drain(seconds)
            calls_ended.wait()
            self._web.wait()
            drained.set()

        threading.Thread(target=see_out, name="cellplan-drain", daemon=True).start()
        return drained

    def close(self) -> None:
        super().close()
        self._held.close()
