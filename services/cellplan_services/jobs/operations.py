"""What each call of JobService does. `caller` is what the runtime made of the token."""

import threading

from cellplan import InvalidInputError
from cellplan.tables import Question
from cellplan.v1 import jobs_pb2
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake import reading_messages
from cellplan_services.jobs.intake.job_input import JobInput, base_name, read_input
from cellplan_services.jobs.intake.solver_checks import check_with_solvers
from cellplan_services.jobs.settings import JobSettings
from cellplan_services.jobs.store.store import Store, Submission
from cellplan_services.jobs.work.engine import Engine
from cellplan_services.jobs.work.results import fault_message
from cellplan_services.runtime.admission import FullError
from cellplan_services.wording import counted

_USUAL_PAGE_SIZE = 50


class Operations:
    def __init__(self, store: Store, engine: Engine, settings: JobSettings, workers: int) -> None:
        self._store = store
        self._engine = engine
        self._settings = settings
        self._most_unfinished = workers + settings.queue
        self._admitting = threading.Lock()

    def create(self, request: jobs_pb2.CreateJobRequest, caller: str) -> jobs_pb2.CreateJobResponse:
        with Faults() as faults:
            for name in ("name", "idempotency_key"):
                faults.size(name, "characters", len(getattr(request, name)), limits.NAME_LENGTH)
        request.files.sort(key=base_name)
        submission = Submission.of(request, caller)
        if earlier := self._store.made_for(submission):
            return jobs_pb2.CreateJobResponse(job=earlier)
        self._check_room()  # Before the reading too, so that a refusal is quick.
        given = self._accepted(request)
        details = jobs_pb2.Job(
            name=request.name.strip() or _usual_name(request, given),
            reading=reading_messages.reading_message(given.reading),
        )
        with self._admitting:
            if not (job := self._store.made_for(submission)):
                self._check_room()
                job = self._store.add(submission, details, self._engine.enqueue)
        self._engine.wake()
        return jobs_pb2.CreateJobResponse(job=job)

    def check(self, request: jobs_pb2.CheckJobRequest, _caller: str) -> jobs_pb2.CheckJobResponse:
        response = jobs_pb2.CheckJobResponse()
        try:
            given = read_input(request)
            response.reading.CopyFrom(reading_messages.reading_message(given.reading))
            response.missing_settings.extend(dict(reading_messages.missing_settings(given.plant)))
            if not response.missing_settings:
                check_with_solvers(given, self._settings.solvers)
        except InvalidInputError as error:
            for fault in error.faults:
                if isinstance(fault, Question) and fault.answers:
                    response.questions.append(reading_messages.question_message(fault))
                else:
                    response.faults.append(fault_message(fault))
        return response

    def get(self, request: jobs_pb2.GetJobRequest, caller: str) -> jobs_pb2.GetJobResponse:
        return jobs_pb2.GetJobResponse(job=self._store.get(caller, request.id))

    def list(self, request: jobs_pb2.ListJobsRequest, caller: str) -> jobs_pb2.ListJobsResponse:
        with Faults() as faults:
            faults.number("page_size", request.page_size, 0, limits.PAGE_SIZE)
        return self._store.page(caller, request.page_size or _USUAL_PAGE_SIZE, request.page_token)

    def file(self, request: jobs_pb2.GetJobFileRequest, caller: str) -> jobs_pb2.GetJobFileResponse:
        content = self._store.file(caller, request.id, request.name)
        return jobs_pb2.GetJobFileResponse(content=content)

    def stop(self, request: jobs_pb2.StopJobRequest, caller: str) -> jobs_pb2.StopJobResponse:
        return jobs_pb2.StopJobResponse(job=self._store.stop(caller, request.id))

    def delete(self, request: jobs_pb2.DeleteJobRequest, caller: str) -> jobs_pb2.DeleteJobResponse:
        self._store.erase(caller, request.id)
        self._engine.housekeeping.note_erasure()
        return jobs_pb2.DeleteJobResponse()

    def _accepted(self, request: jobs_pb2.CreateJobRequest) -> JobInput:
        try:
            given = read_input(request)
        except InvalidInputError as error:
            raise reading_messages.refusal(error) from None
        # Of a plant in JSON, the solvers say what it lacks, by the caller's own paths.
        if given.is_from_tables and (
            missing := dict(reading_messages.missing_settings(given.plant))
        ):
            raise InvalidInputError(missing.values())
        check_with_solvers(given, self._settings.solvers)
        return given

    def _check_room(self) -> None:
        unfinished, size = self._store.usage()
        if unfinished >= self._most_unfinished:
            raise FullError(
                f"the queue is at its limit of {counted(self._settings.queue, 'waiting job')}; "
                "try again when some have finished"
            )
        if size >= self._settings.max_store_gib * 2**30:
            raise FullError(
                f"the store is at its limit of {self._settings.max_store_gib:g} GiB; "
                "erase some plans, or wait until they expire"
            )


def _usual_name(request: jobs_pb2.CreateJobRequest, given: JobInput) -> str:
    if names := [base_name(file) for file in request.files]:
        return ", ".join(names)[: limits.NAME_LENGTH]
    return f"A plant of {counted(len(given.plant.parts), 'part')}"
