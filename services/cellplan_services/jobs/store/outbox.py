"""The calls that are owed to the webhook's receiver. A job owes one from the moment it ends."""

from collections.abc import Iterator

import sqlalchemy as sa

from cellplan.v1 import jobs_pb2
from cellplan_services.jobs import limits
from cellplan_services.jobs.store.schema import jobs
from cellplan_services.jobs.store.store import DELIVERED, FAILED, PENDING, Store, now


class Outbox:
    """All replicas share it. Raises UnavailableError while the database is away."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def pending(self) -> int:
        query = sa.select(sa.func.count()).where(jobs.c.webhook_due_at.is_not(None))
        with self._store.transaction() as connection:
            return connection.scalar(query) or 0

    def take(self, most: int, seconds: float) -> Iterator[jobs_pb2.Job]:
        """Count a call for the jobs that are due, and keep others from them for so long."""
        if most < 1:
            return
        is_due, attempts = jobs.c.webhook_due_at <= now(), jobs.c.webhook_attempts
        due = sa.select(jobs.c.id, attempts).where(is_due).order_by(jobs.c.webhook_due_at)
        with self._store.transaction() as connection:
            found = connection.execute(due.limit(most)).all()
        for job_id, made in found:
            taking = jobs.update().where(jobs.c.id == job_id, is_due, attempts == made)
            if has_calls_left := made <= len(limits.WEBHOOK_PAUSES):
                taking = taking.values(webhook_attempts=made + 1, webhook_due_at=_in(seconds))
            else:  # A replica died during the last.
                taking = taking.values(webhook=FAILED, webhook_due_at=None)
            with self._store.transaction() as connection:
                row = connection.execute(taking.returning(jobs)).first()
            if row and has_calls_left:
                yield self._store.job_of(row)

    def record(self, job: jobs_pb2.Job, state: str, result: str, pause: float) -> None:
        """Of a call that another has overtaken, only a success counts."""
        ending = jobs.update().where(jobs.c.id == job.id, jobs.c.webhook != DELIVERED)
        if state != DELIVERED:
            ending = ending.where(jobs.c.webhook_attempts == job.webhook.attempts)
        due_at = _in(pause) if state == PENDING else None
        with self._store.transaction() as connection:
            connection.execute(
                ending.values(webhook=state, webhook_result=result, webhook_due_at=due_at)
            )


def _in(seconds: float) -> int:
    return now() + int(seconds * 10**6)
