"""Jobs as their callers see them. A caller reaches no job but its own."""

import functools
import hashlib
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from cellplan import Fault, NotFoundError, UnavailableError
from cellplan.v1 import jobs_pb2
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.store import schema
from cellplan_services.jobs.store.outages import Outages
from cellplan_services.jobs.store.pages import ID, newest_first, next_token
from cellplan_services.jobs.store.schema import files, jobs, requests, scenarios
from cellplan_services.runtime.statuses import KeyInUseError
from cellplan_services.wording import quoted

Enqueue = Callable[[sa.Connection, str], object]

QUEUED, RUNNING, DONE, FAILED = "queued", "running", "done", "failed"
PENDING, DELIVERED = "pending", "delivered"  # Of a webhook, which may fail too.

_DAY_MICROSECONDS = 86_400 * 10**6
_MOST_ERASED_AT_ONCE = 100


def now() -> int:
    return time.time_ns() // 1000


@dataclass(frozen=True)
class Origin:
    """What a job has from its scenario. The tables say what each field holds."""

    scenario: str | None = None
    kind: str | None = None
    basis: str | None = None
    start: bytes | None = None


@dataclass(frozen=True)
class Submission:
    """A request to be kept, with what tells whether it has come before."""

    caller: str
    key: str | None
    fingerprint: str
    content: bytes
    origin: Origin = Origin()

    @classmethod
    def of(cls, request: Any, caller: str) -> "Submission":
        """Of a request that has a `name` and an `idempotency_key`."""
        with Faults() as faults:
            for name in ("name", "idempotency_key"):
                faults.size(name, "characters", len(getattr(request, name)), limits.NAME_LENGTH)
        content = request.SerializeToString(deterministic=True)
        key = _digest(request.idempotency_key.encode()) if request.idempotency_key else None
        return cls(caller, key, _digest(content), content)


class Store:
    """Raises UnavailableError while the database is away."""

    def __init__(self, database: sa.Engine, keep_days: float, *, has_webhook: bool = False) -> None:
        self.database = database
        self.has_webhook = has_webhook
        self._keep = int(keep_days * _DAY_MICROSECONDS)
        with database.begin() as connection:
            salt = schema.prepare(connection)
            schema.try_writing(connection)
        self.outages = Outages(database)
        self.owner = functools.cache(functools.partial(_owner, salt))

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        try:
            with self.database.begin() as connection:
                yield connection
        except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError) as error:
            self.outages.note(error)
            raise UnavailableError(
                "the store of jobs cannot be used just now; try again"
            ) from error

    def look_for_return(self) -> None:
        """End an outage if the store can be written again."""
        if self.outages.cause:
            with self.transaction() as connection:
                schema.try_writing(connection)
            self.outages.end_if_quiet()

    def add(
        self,
        submission: Submission,
        details: jobs_pb2.Job,
        enqueue: Enqueue,
    ) -> jobs_pb2.Job:
        """Keep and enqueue a job in one transaction, so that neither happens without the other."""
        job_id, origin = uuid.uuid4().hex, submission.origin
        row = {
            "id": job_id,
            "owner": self.owner(submission.caller),
            "key": submission.key,
            "fingerprint": submission.fingerprint,
            "state": QUEUED,
            "created_at": now(),
            "size": len(submission.content),
            "details": details.SerializeToString(),
            "scenario": origin.scenario,
            "kind": origin.kind,
            "basis": origin.basis,
        }
        request = {"job": job_id, "content": submission.content, "start": origin.start}
        try:
            with self.transaction() as connection:
                added = connection.execute(jobs.insert().values(row).returning(jobs)).one()
                connection.execute(requests.insert().values(request))
                enqueue(connection, job_id)
        except sa.exc.IntegrityError:
            if earlier := self.made_for(submission):  # The same key came twice at once.
                return earlier
            raise
        return self.job_of(added)

    def made_for(self, submission: Submission) -> jobs_pb2.Job | None:
        """The job that has the submission's key. Raises if that was made for another request."""
        if submission.key is None:
            return None
        query = self._of(submission.caller).where(jobs.c.key == submission.key)
        with self.transaction() as connection:
            row = connection.execute(query).first()
        if row and row.fingerprint != submission.fingerprint:
            cause = f"was used for another request, which made the job {row.id}"
            raise KeyInUseError([Fault("idempotency_key", cause)])
        return self.job_of(row) if row else None

    def unfinished(self) -> int:
        query = sa.select(sa.func.count()).where(jobs.c.state.in_([QUEUED, RUNNING]))
        with self.transaction() as connection:
            return connection.scalar(query) or 0

    def size(self) -> int:
        """The bytes that all jobs and scenarios hold."""
        queries = (sa.select(sa.func.sum(table.c.size)) for table in (jobs, scenarios))
        with self.transaction() as connection:
            return sum(int(connection.scalar(query) or 0) for query in queries)

    def unfinished_among(self, ids: Iterable[str]) -> Sequence[str]:
        query = sa.select(jobs.c.id).where(jobs.c.id.in_(list(ids)), jobs.c.finished_at.is_(None))
        with self.transaction() as connection:
            return connection.scalars(query).all()

    def get(self, caller: str, job_id: str) -> jobs_pb2.Job:
        with self.transaction() as connection:
            return self.job_of(self._row(connection, caller, job_id))

    def page(self, caller: str, size: int, token: str) -> jobs_pb2.ListJobsResponse:
        with self.transaction() as connection:
            rows = connection.execute(newest_first(self._of(caller), jobs, size, token)).all()
        listed = [shortened(self.job_of(row)) for row in rows[:size]]
        return jobs_pb2.ListJobsResponse(jobs=listed, next_page_token=next_token(rows, size))

    def file(self, caller: str, job_id: str, name: str) -> bytes:
        with self.transaction() as connection:
            job = self.job_of(self._row(connection, caller, job_id))
            if job.state != DONE:
                raise NotFoundError(f"the job has no files, as its state is {quoted(job.state)}")
            query = sa.select(files.c.content).where(files.c.job == job_id, files.c.name == name)
            if name not in job.files or (content := connection.scalar(query)) is None:
                raise NotFoundError(f"the job has no such file; it has {', '.join(job.files)}")
            return bytes(content)

    def stop(self, caller: str, job_id: str) -> jobs_pb2.Job:
        with self.transaction() as connection:
            self._row(connection, caller, job_id)
            unfinished = jobs.update().where(jobs.c.id == job_id, jobs.c.finished_at.is_(None))
            connection.execute(unfinished.values(stop_requested=True))
            return self.job_of(self._row(connection, caller, job_id))

    def erase(self, caller: str, job_id: str) -> None:
        with self.transaction() as connection:
            self._row(connection, caller, job_id)
            connection.execute(jobs.delete().where(jobs.c.id == job_id))

    def erase_expired(self) -> int:
        """Erase some of the jobs whose time is up, and say how many."""
        expired = sa.select(jobs.c.id).where(jobs.c.finished_at < now() - self._keep)
        expired = expired.where(jobs.c.scenario.is_(None))
        with self.transaction() as connection:
            if ids := connection.scalars(expired.limit(_MOST_ERASED_AT_ONCE)).all():
                connection.execute(jobs.delete().where(jobs.c.id.in_(ids)))
        return len(ids)

    def scrub(self) -> None:
        """SQLite overwrites what is erased, but its journal would keep a copy for a while."""
        if self.database.dialect.name == "sqlite":
            with self.transaction() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def _of(self, caller: str) -> sa.Select[Any]:
        return sa.select(jobs).where(jobs.c.owner == self.owner(caller))

    def _row(self, connection: sa.Connection, caller: str, job_id: str) -> sa.Row[Any]:
        query = self._of(caller).where(jobs.c.id == job_id)
        if not ID.fullmatch(job_id) or not (row := connection.execute(query).first()):
            raise NotFoundError("there is no such job; it may have been erased, or have expired")
        return row

    def job_of(self, row: sa.Row[Any]) -> jobs_pb2.Job:
        job = jobs_pb2.Job.FromString(row.details)
        job.id, job.state, job.stop_requested = row.id, row.state, row.stop_requested
        job.created_at.FromMicroseconds(row.created_at)
        if row.finished_at is not None:
            job.finished_at.FromMicroseconds(row.finished_at)
        if row.finished_at is not None and not row.scenario:
            job.expires_at.FromMicroseconds(row.finished_at + self._keep)
        if row.progress is not None:
            job.progress.ParseFromString(row.progress)
        if row.webhook:
            job.webhook.state, job.webhook.attempts = row.webhook, row.webhook_attempts
            job.webhook.last_result = row.webhook_result or ""
        if row.webhook_due_at is not None:
            job.webhook.next_attempt_at.FromMicroseconds(row.webhook_due_at)
        return job


def shortened(job: jobs_pb2.Job) -> jobs_pb2.Job:
    """For a list."""
    job.ClearField("reading")
    if "reading" in job.summary.fields:
        del job.summary.fields["reading"]
    return job


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _owner(salt: bytes, caller: str) -> str:
    """A slow hash, so that a copy of the store does not give away a short token."""
    return caller and hashlib.pbkdf2_hmac("sha256", caller.encode(), salt, 100_000).hex()
