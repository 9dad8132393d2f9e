"""The chores that every replica does: adopting a dead one's jobs, and erasing what is spent."""

import threading
import time
from contextlib import suppress
from typing import Any

import sqlalchemy as sa
from dbos import DBOS

from cellplan import UnavailableError
from cellplan_services.jobs.store.replica_lock import ReplicaLock
from cellplan_services.jobs.store.store import Enqueue, Store
from cellplan_services.runtime.logs import log

_ROUND_SECONDS = 1.0
# When Postgres restarts, all locks go at once. The living have this long to take theirs again.
_ABSENCE_SECONDS = 4.0
# A workflow has its job's id, with this added for each time that the job was queued again.
AGAIN = "+"
_WITHOUT_PAYLOADS: dict[str, Any] = {"load_input": False, "load_output": False}


class Housekeeping:
    """Works on threads of its own. Only one uses DBOS, which waits out an outage."""

    def __init__(self, store: Store, lock: ReplicaLock, enqueue: Enqueue) -> None:
        self._store = store
        self._lock = lock
        self._enqueue = enqueue
        self._absent_since: dict[str, float] = {}
        self._alive: set[str] | None = None
        self._needs_scrub = True
        self._leaving, self._closed = threading.Event(), threading.Event()
        self._lock_keeper = threading.Thread(target=self._keep_lock, daemon=True)

    def start(self) -> None:
        self._lock_keeper.start()
        for chore in (self._do_chores, self._watch_store):
            threading.Thread(target=chore, daemon=True).start()

    def note_erasure(self) -> None:
        self._needs_scrub = True

    def wind_down(self) -> None:
        """Do no more chores, but keep the lock for the jobs that are still at work."""
        self._leaving.set()

    def close(self) -> None:
        self._closed.set()
        self._lock_keeper.join()

    def _keep_lock(self) -> None:
        while not self._closed.wait(_ROUND_SECONDS / 2):
            try:
                self._alive = self._lock.alive()
            except sa.exc.SQLAlchemyError as error:
                self._store.outages.note(error)
                self._alive, self._absent_since = None, {}

    def _watch_store(self) -> None:
        while not self._leaving.wait(_ROUND_SECONDS):
            with suppress(UnavailableError, sa.exc.SQLAlchemyError):
                self._store.look_for_return()

    def _do_chores(self) -> None:
        while not self._leaving.wait(_ROUND_SECONDS):
            try:
                with suppress(UnavailableError, sa.exc.OperationalError):
                    self._adopt()
                    self._erase_spent()
            except Exception as error:
                if not self._leaving.is_set():
                    log.error("housekeeping failed", exc_info=error)

    def _adopt(self) -> None:
        pending = DBOS.list_workflows(status="PENDING", **_WITHOUT_PAYLOADS)
        if (alive := self._alive) is None:
            return
        absent = {w.executor_id for w in pending if w.executor_id and w.executor_id not in alive}
        now = time.monotonic()
        self._absent_since = {name: self._absent_since.get(name, now) for name in absent}
        if dead := [n for n, since in self._absent_since.items() if now - since > _ABSENCE_SECONDS]:
            log.warning("adopted", replicas=dead, jobs=len(DBOS.recover_workflows(dead)))

    def _erase_spent(self) -> None:
        """A workflow that has ended still holds the answers of its stages."""
        found = DBOS.list_workflows(status=["SUCCESS", "ERROR"], limit=100, **_WITHOUT_PAYLOADS)
        if ended := [workflow.workflow_id for workflow in found]:
            self._queue_orphans_again(ended)
            DBOS.delete_workflows(ended)
        if self._store.erase_expired() or ended or self._needs_scrub:
            self._needs_scrub = False
            self._store.scrub()

    def _queue_orphans_again(self, ended: list[str]) -> None:
        """A worker that wakes after a long silence may take its job back. Then both drop it."""
        workflows = {workflow_id.rstrip(AGAIN): workflow_id for workflow_id in ended}
        for job_id in self._store.unfinished_among(workflows):
            with self._store.transaction() as connection:
                self._enqueue(connection, workflows[job_id] + AGAIN)
