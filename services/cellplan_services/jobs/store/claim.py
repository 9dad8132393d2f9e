"""A job as its worker sees it. Only the latest claim on a job can write to it."""

import uuid
from collections.abc import Mapping
from typing import Any, NamedTuple

import sqlalchemy as sa

from cellplan._transport import CancelledError
from cellplan.v1 import common_pb2, jobs_pb2
from cellplan_services.jobs.store.schema import files, jobs, requests
from cellplan_services.jobs.store.store import DONE, FAILED, PENDING, QUEUED, RUNNING, Store, now


class LostError(CancelledError):
    """The job has been erased, has finished, or has gone to another worker."""


class Task(NamedTuple):
    """The other fields are those of a scenario's job."""

    request: jobs_pb2.CreateJobRequest
    kind: str | None
    start: bytes | None
    reading: jobs_pb2.Reading


class Claim:
    """Each method is safe to repeat, for when the database goes away as it commits."""

    def __init__(self, store: Store, job_id: str) -> None:
        self._store = store
        self._id = job_id
        self._attempt = uuid.uuid4().hex
        self._unfinished = sa.and_(jobs.c.id == job_id, jobs.c.finished_at.is_(None))
        self._held = sa.and_(self._unfinished, jobs.c.attempt == self._attempt)

    def take(self) -> int:
        """Shut out any earlier worker. Gives how many have died in the job's present stage."""
        taking = jobs.update().where(self._unfinished).values(attempt=self._attempt)
        return int(self._value(taking.returning(jobs.c.starts)))

    def start(self, deaths: int) -> Task:
        """From here on, a worker that dies is counted."""
        self._set(state=RUNNING, starts=deaths + 1)
        row = self._row(sa.select(requests, jobs).join(jobs).where(jobs.c.id == self._id))
        request = jobs_pb2.CreateJobRequest.FromString(row.content)
        return Task(request, row.kind, row.start, jobs_pb2.Job.FromString(row.details).reading)

    def is_told_to_stop(self) -> bool:
        return bool(self._value(sa.select(jobs.c.stop_requested).where(self._held)))

    def report(self, progress: common_pb2.Progress) -> None:
        self._set(progress=progress.SerializeToString())

    def pass_stage(self) -> None:
        self._set(starts=1)

    def hand_back(self) -> None:
        """Leave the job to another worker, with no death counted."""
        self._set(state=QUEUED, starts=jobs.c.starts - 1, attempt=None)

    def finish(self, outcome: jobs_pb2.Job, contents: Mapping[str, bytes]) -> None:
        """Keep the outcome and the files in place of the request."""
        details = self._value(sa.select(jobs.c.details).where(self._held))
        ending = jobs.update().where(self._held)
        ending = ending.values(
            state=FAILED if outcome.faults else DONE,
            finished_at=now(),
            size=sum(map(len, contents.values())),
            details=details + outcome.SerializeToString(),  # Joined messages are merged.
        )
        if not outcome.faults:
            ending = ending.values(
                progress=common_pb2.Progress(stage="writing", fraction=1).SerializeToString()
            )
        if self._store.has_webhook:
            ending = ending.values(webhook=PENDING, webhook_attempts=0, webhook_due_at=now())
        with self._store.transaction() as connection:
            if not connection.execute(ending).rowcount:
                raise LostError
            connection.execute(requests.delete().where(requests.c.job == self._id))
            for name, content in contents.items():
                connection.execute(files.insert().values(job=self._id, name=name, content=content))

    def _set(self, **values: object) -> None:
        self._value(jobs.update().where(self._held).values(values).returning(jobs.c.id))

    def _value(self, statement: sa.Executable) -> Any:
        return self._row(statement)[0]

    def _row(self, statement: sa.Executable) -> sa.Row[Any]:
        with self._store.transaction() as connection:
            row = connection.execute(statement).first()
        if row is None:
            raise LostError
        return row
