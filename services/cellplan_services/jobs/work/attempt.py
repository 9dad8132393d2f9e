"""One worker's try at one job, from its request to its files or its faults."""

import dataclasses
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar, cast

from cellplan import (
    CellplanError,
    Fault,
    InvalidInputError,
    Plan,
    Planner,
    Proposal,
    UnavailableError,
)
from cellplan._calls.session import Session
from cellplan._transport import Call, CancelledError, Transport
from cellplan._transport.failures import BrokenOffError
from cellplan.v1 import common_pb2
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.job_input import JobInput
from cellplan_services.jobs.intake.plain_words import rewording_faults
from cellplan_services.jobs.store.claim import Claim, LostError, Task
from cellplan_services.jobs.store.store import Store
from cellplan_services.jobs.work import tasks
from cellplan_services.jobs.work.results import Result, failure
from cellplan_services.jobs.work.stages import Stages
from cellplan_services.runtime.logs import log

T = TypeVar("T")

_TICK_SECONDS = 0.25
# A job that kills its process takes its neighbours with it. After so many deaths jobs run one at
# a time, so that only the culprit's count goes on rising.
_SUSPECT_DEATHS = 2
_TOO_MUCH = "The plant may need more memory than the server has."


@dataclasses.dataclass(frozen=True)
class WorkerContext:
    """What the attempts of one replica share."""

    store: Store
    solvers: Callable[[], Planner]
    max_seconds: float
    closing: threading.Event = dataclasses.field(default_factory=threading.Event)
    for_suspects: threading.Lock = dataclasses.field(default_factory=threading.Lock)


class Attempt:
    def __init__(self, context: WorkerContext, job_id: str) -> None:
        self._context = context
        self._id = job_id
        self._log = log.bind(job=job_id)
        self._claim = Claim(context.store, job_id)
        self._progress = common_pb2.Progress(stage="reading")
        self._cancelled, self._settling = threading.Event(), threading.Event()

    def run(self) -> None:
        """Returns when the job needs no more work. Raises CancelledError if the replica closes."""
        began = time.monotonic()
        try:
            deaths = self._patiently(self._claim.take)
            self._log.info("planning", deaths=deaths)
            if deaths >= limits.DEATHS:
                cause = (
                    f"The job was given up, as its worker died {deaths} times while planning it."
                )
                result = failure([Fault("", f"{cause} {_TOO_MUCH}")])
            else:
                with self._context.for_suspects if deaths >= _SUSPECT_DEATHS else nullcontext():
                    result = self._work(deaths)
            self._patiently(lambda: self._claim.finish(*result))
        except LostError:
            self._log.info("dropped")
        except Exception as error:
            self._log.error("failed", exc_info=error)
            cause = "The service failed. Its log has the cause, under the job's id."
            with suppress(LostError):
                self._patiently(lambda: self._claim.finish(*failure([Fault("", cause)])))
        else:
            seconds = round(time.monotonic() - began, 3)
            self._log.info("finished", faults=len(result.outcome.faults), seconds=seconds)

    def _work(self, deaths: int) -> Result:
        task = self._patiently(lambda: self._claim.start(deaths))
        try:
            with self._syncing_with_store(), rewording_faults() if task.kind else nullcontext():
                _lower_priority()
                given = self._patiently(lambda: tasks.input_of(task))
                found = self._solve(task, given)
                self._progress = common_pb2.Progress(stage="writing")
                return tasks.written(
                    task, found, given.reading, was_stopped=self._settling.is_set()
                )
        except CancelledError:
            if not self._context.closing.is_set():
                raise LostError from None
            with suppress(UnavailableError):
                self._claim.hand_back()
            self._log.info("handed back")
            raise
        except InvalidInputError as error:
            return failure(error.faults)
        except BrokenOffError:
            cause = "The job was given up, as the solver kept dying while planning it."
            return failure([Fault("", f"{cause} {_TOO_MUCH}")])
        except CellplanError as error:
            return failure([Fault("", str(error))])

    def _solve(self, task: Task, given: JobInput) -> Plan | Proposal:
        call = Call(
            request_id=self._id,
            deadline=None,
            on_progress=lambda progress: setattr(self, "_progress", progress),
            cancelled=self._cancelled,
            settling=self._settling,
        )
        with self._context.solvers() as planner, given.naming_places():
            stages = Stages(planner._transport, self._context.max_seconds, self._pass_stage)
            session = Session(cast(Transport, stages), given.arguments, call)
            return tasks.carry_out(task, given, session)

    def _pass_stage(self) -> None:
        self._patiently(self._claim.pass_stage)

    @contextmanager
    def _syncing_with_store(self) -> Iterator[None]:
        """Meanwhile, tell the store of progress, and hear from it of a stop or an erasure."""
        over = threading.Event()

        def exchange() -> None:
            told = None
            while not over.is_set() and not self._context.closing.is_set():
                try:
                    if self._claim.is_told_to_stop():
                        self._settling.set()
                    if (progress := self._progress) != told:
                        self._claim.report(progress)
                        told = progress
                except UnavailableError:
                    pass
                except LostError:
                    break
                over.wait(_TICK_SECONDS)
            self._cancelled.set()

        threading.Thread(target=exchange, name="cellplan-exchange", daemon=True).start()
        try:
            yield
        finally:
            over.set()

    def _patiently(self, use_store: Callable[[], T]) -> T:
        """Wait out an outage of the store, for as long as the replica lives."""
        while True:
            with suppress(UnavailableError):
                return use_store()
            if self._context.closing.wait(1):
                raise CancelledError


def _lower_priority() -> None:
    """Let short calls have a processor before this thread, and before those that it starts."""
    if sys.platform == "linux":  # Elsewhere a priority is the whole process's.
        with suppress(OSError):
            lower = os.getpriority(os.PRIO_PROCESS, os.getpid()) + 5
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), lower)
