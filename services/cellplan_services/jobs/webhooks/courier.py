"""Makes the calls that are due, on threads that neither a job nor the shutdown waits for."""

import json
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus

import prometheus_client as prometheus

from cellplan import UnavailableError
from cellplan.v1 import jobs_pb2
from cellplan_services.jobs import limits
from cellplan_services.jobs.store.outbox import Outbox
from cellplan_services.jobs.store.store import DELIVERED, FAILED, PENDING
from cellplan_services.jobs.webhooks.receiver import Receiver
from cellplan_services.runtime.logs import log

_POLL_SECONDS = 0.5
_CALLS_AT_ONCE = 8
# In time limits of a call. After so long, its replica is taken for dead, and it is made again.
_LEASE = 2


class Courier:
    """Works from the moment it is made."""

    def __init__(
        self, outbox: Outbox, receiver: Receiver, registry: prometheus.CollectorRegistry
    ) -> None:
        self._outbox, self._receiver = outbox, receiver
        self._calls = prometheus.Counter(
            "cellplan_webhook_calls", "Calls, by the state after.", ["state"], registry=registry
        )
        for state in (DELIVERED, PENDING, FAILED):  # So that the first failure is a rise from 0.
            self._calls.labels(state)
        self._pending = prometheus.Gauge(
            "cellplan_webhooks_pending", "Those of the whole store.", registry=registry
        )
        self._at_work: set[str] = set()
        self._closed, self._woken = threading.Event(), threading.Event()
        _in_background(self._watch)

    def close(self) -> None:
        """A call that is under way is made again, as after a crash."""
        self._closed.set()

    def _watch(self) -> None:
        while not self._closed.is_set():
            self._woken.clear()
            with _surviving():
                self._pending.set(pending := self._outbox.pending())
                room = _CALLS_AT_ONCE - len(self._at_work) if pending else 0
                for job in self._outbox.take(room, _LEASE * limits.WEBHOOK_SECONDS):
                    self._at_work.add(job.id)
                    _in_background(self._deliver, job)
            self._woken.wait(_POLL_SECONDS)

    def _deliver(self, job: jobs_pb2.Job) -> None:
        with _surviving():
            state, result, pause = self._call(job)
            self._calls.labels(state).inc()
            tell = {DELIVERED: log.info, PENDING: log.warning, FAILED: log.error}[state]
            tell("webhook", job=job.id, attempt=job.webhook.attempts, state=state, result=result)
            self._outbox.record(job, state, result, pause)
        self._at_work.discard(job.id)
        self._woken.set()

    def _call(self, job: jobs_pb2.Job) -> tuple[str, str, float]:
        """The delivery's new state, the result in words, and the seconds until the next call."""
        event = {
            "type": f"job.{job.state}",
            "timestamp": job.finished_at.ToJsonString(),
            "data": {"id": job.id, "state": job.state, "reference": job.reference},
        }
        status, words = self._receiver.post(f"msg_{job.id}", json.dumps(event))
        if status and 200 <= status < 300:
            return DELIVERED, words, 0
        pauses = limits.WEBHOOK_PAUSES[job.webhook.attempts - 1 :]
        if status == HTTPStatus.GONE or not pauses:
            return FAILED, words, 0
        return PENDING, words, pauses[0] * random.uniform(1, 1.1)


def _in_background(work: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, name="cellplan-webhook", daemon=True).start()


@contextmanager
def _surviving() -> Iterator[None]:
    """What is not recorded falls due again."""
    try:
        with suppress(UnavailableError):
            yield
    except Exception as error:
        log.error("webhook failed", exc_info=error)
