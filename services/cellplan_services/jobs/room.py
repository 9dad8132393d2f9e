"""Whether the queue and the store have room for more."""

import threading
from collections.abc import Callable

from cellplan.v1 import jobs_pb2
from cellplan_services.jobs.settings import JobSettings
from cellplan_services.jobs.store.store import Store, Submission
from cellplan_services.runtime.admission import FullError
from cellplan_services.wording import counted


class Room:
    def __init__(self, store: Store, settings: JobSettings, workers: int) -> None:
        self._store = store
        self._settings = settings
        self._most_unfinished = workers + settings.queue
        self._admitting = threading.Lock()

    def admit(self, submission: Submission, add: Callable[[], jobs_pb2.Job]) -> jobs_pb2.Job:
        """Add a job if there is room, unless its key has made one meanwhile."""
        with self._admitting:
            if earlier := self._store.made_for(submission):
                return earlier
            self.check_for_job()
            return add()

    def check_for_job(self) -> None:
        if self._store.unfinished() >= self._most_unfinished:
            raise FullError(
                f"the queue is at its limit of {counted(self._settings.queue, 'waiting job')}; "
                "try again when some have finished"
            )
        self.check_store()

    def check_store(self) -> None:
        if self._store.size() >= self._settings.max_store_gib * 2**30:
            raise FullError(
                f"the store is at its limit of {self._settings.max_store_gib:g} GiB; "
                "erase some plans or scenarios, or wait until plans expire"
            )
