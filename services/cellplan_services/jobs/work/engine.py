"""Sets DBOS up: one queue, and one workflow, which holds nothing but a job's id."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, error

from cellplan import Planner
from cellplan_services.jobs.store.replica_lock import ReplicaLock
from cellplan_services.jobs.store.store import Store
from cellplan_services.jobs.work.attempt import Attempt, WorkerContext
from cellplan_services.jobs.work.housekeeping import AGAIN, Housekeeping

_APPLICATION, _QUEUE, _WORKFLOW = "cellplan", "plans", "plan"
# DBOS resumes only the jobs of its own version, so this stays as it is from release to release.
_VERSION = "1"
_POLL_SECONDS = 0.25


class Engine:
    """DBOS is global, so a process has one of these at a time."""

    def __init__(
        self, store: Store, lock: ReplicaLock, solvers: Callable[[], Planner], max_seconds: float
    ) -> None:
        self._context = WorkerContext(store, solvers, max_seconds)
        self._at_work: set[Attempt] = set()
        # With a handler in place, DBOS adds none of its own, and its lines reach our log.
        logging.getLogger("dbos").addHandler(logging.NullHandler())
        shared: dict[str, Any] = {
            "system_database_engine": store.database,
            "serializer": DBOSPortableJSONSerializer(),  # The default is pickle.
            "use_listen_notify": False,
        }
        own = {"application_version": _VERSION, "executor_id": lock.id, "log_level": "WARNING"}
        config: Any = {"name": _APPLICATION, **shared, **own}
        DBOS(config=config)

        # An attempt counts deaths itself, since DBOS would count orderly restarts too.
        @DBOS.workflow(name=_WORKFLOW, max_recovery_attempts=None)
        def plan(job_id: str) -> None:
            self._attempt(job_id)

        self._client = DBOSClient(application_name=_APPLICATION, **shared)
        self.housekeeping = Housekeeping(store, lock, self.enqueue)

    def start(self, workers: int) -> None:
        DBOS.launch()
        DBOS.register_queue(
            _QUEUE,
            worker_concurrency=workers,
            polling_interval_sec=_POLL_SECONDS,
            on_conflict="always_update",
        )
        self.housekeeping.start()

    def enqueue(self, connection: sa.Connection, workflow_id: str) -> None:
        """Queue a job, as part of the connection's transaction."""
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": _WORKFLOW,
                "queue_name": _QUEUE,
                "workflow_id": workflow_id,
                "app_version": _VERSION,
            },
            workflow_id.rstrip(AGAIN),
        )

    def wake(self) -> None:
        """Look at the queue now, and not at the next poll."""
        with suppress(error.DBOSException):  # It is stopping, and the job goes to another replica.
            DBOS.wake_queue(_QUEUE)

    def drain(self, seconds: float) -> None:
        """Begin no more jobs. Those that are not done in time are left for another replica."""
        self.housekeeping.wind_down()
        patience = threading.Timer(seconds, self.interrupt)
        patience.start()
        # The last seconds are for attempts to hand their jobs back.
        DBOS.destroy(
            destroy_registry=True,
            workflow_completion_timeout_sec=int(seconds) + 5 if self._at_work else 0,
        )
        patience.cancel()
        self.interrupt()
        self.housekeeping.close()

    def interrupt(self) -> None:
        """Have every attempt hand its job back."""
        self._context.closing.set()

    def _attempt(self, job_id: str) -> None:
        attempt = Attempt(self._context, job_id)
        self._at_work.add(attempt)
        try:
            attempt.run()
        finally:
            self._at_work.discard(attempt)
