"""What each call of JobService does. `caller` is what the runtime made of the token."""

from collections.abc import Callable

from cellplan import Fault, InvalidInputError, Planner
from cellplan.tables import Question
from cellplan.v1 import jobs_pb2
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake import reading_messages
from cellplan_services.jobs.intake.job_input import JobInput, base_name, read_input
from cellplan_services.jobs.intake.solver_checks import check_with_solvers
from cellplan_services.jobs.room import Room
from cellplan_services.jobs.store.pages import page_size
from cellplan_services.jobs.store.store import Store, Submission
from cellplan_services.jobs.work.engine import Engine
from cellplan_services.jobs.work.results import fault_message
from cellplan_services.wording import counted


class Operations:
    def __init__(
        self, store: Store, engine: Engine, room: Room, solvers: Callable[[], Planner]
    ) -> None:
        self._store = store
        self._engine = engine
        self._room = room
        self._solvers = solvers

    def create(self, request: jobs_pb2.CreateJobRequest, caller: str) -> jobs_pb2.CreateJobResponse:
        with Faults() as faults:
            faults.size("reference", "characters", len(request.reference), limits.NAME_LENGTH)
        request.files.sort(key=base_name)
        submission = Submission.of(request, caller)
        if earlier := self._store.made_for(submission):
            return jobs_pb2.CreateJobResponse(job=earlier)
        self._room.check_for_job()  # Before the reading too, so that a refusal is quick.
        given = self._accepted(request)
        details = jobs_pb2.Job(
            name=request.name.strip() or _usual_name(request, given),
            reading=reading_messages.reading_message(given.reading),
            reference=request.reference,
        )
        job = self._room.admit(
            submission, lambda: self._store.add(submission, details, self._engine.enqueue)
        )
        self._engine.wake()
        return jobs_pb2.CreateJobResponse(job=job)

    def check(self, request: jobs_pb2.CheckJobRequest, _caller: str) -> jobs_pb2.CheckJobResponse:
        response = jobs_pb2.CheckJobResponse()
        try:
            given = read_input(request)
            response.reading.CopyFrom(reading_messages.reading_message(given.reading))
            response.missing_settings.extend(_missing(given))
            if not response.missing_settings:
                check_with_solvers(given, self._solvers)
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
        return self._store.page(caller, page_size(request.page_size), request.page_token)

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
        if given.is_from_tables and (missing := _missing(given)):
            raise InvalidInputError(missing.values())
        check_with_solvers(given, self._solvers)
        return given


def _missing(given: JobInput) -> dict[str, Fault]:
    return {} if given.proposes else dict(reading_messages.missing_settings(given.plant))


def _usual_name(request: jobs_pb2.CreateJobRequest, given: JobInput) -> str:
    if names := [base_name(file) for file in request.files]:
        return ", ".join(names)[: limits.NAME_LENGTH]
    return f"A plant of {counted(len(given.plant.parts), 'part')}"
