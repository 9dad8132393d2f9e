"""The requests behind each call on jobs, sync or async."""

import math
import os
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

from cellplan._calls.beginning import begin_call
from cellplan._calls.client import Client
from cellplan._codec import to_message
from cellplan._database_address import DatabaseAddress, address_in, looks_like_an_address
from cellplan._documents import from_json
from cellplan._errors import CellplanError, invalid
from cellplan._files import StrPath, naming_os_errors
from cellplan._model.common import LoadMeasure, Method, Progress
from cellplan._model.families import Objective
from cellplan._model.plan import Plan
from cellplan._model.plant import Plant
from cellplan._options import CallArguments, GeneticOptions
from cellplan._transport import Call
from cellplan._transport.endpoint import Endpoint
from cellplan._transport.tls import Tls
from cellplan._transport.wire import Address, QuestionsError
from cellplan.jobs._job import Job, job_from
from cellplan.jobs._questions import with_questions
from cellplan.tables import Reading
from cellplan.v1 import common_pb2, jobs_pb2

Source = Plant | StrPath | Iterable[StrPath]

_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.05, 1.0
PAGE_SIZE = 200


class SubmitArguments(CallArguments, total=False):
    """For a new job. Those of JobOptions are as in `Planner.plan`."""

    name: str | None
    reference: str | None
    """Your own name for the job, which the job and its webhook repeat."""
    settings: str | None
    """How to read the files, as TOML: a recipe, or what `ReadOptions.to_toml` gives."""
    idempotency_key: str | None
    """Default: a new one, which makes the SDK's own retries safe."""
    cells: int | Literal["auto"] | None
    method: Method | None
    max_spread: float | None
    balance_by: LoadMeasure | None
    switch_cost: float | None
    forbid_switches: bool | None
    max_load: float | None
    max_moves: int | None
    horizon: int | None
    propose: bool | None
    """Propose cells in place of planning, as `Planner.propose` does."""
    duplicates: int | None
    objective: Objective | None
    fuzziness: float | None
    genetic: GeneticOptions | None
    refine: bool | None
    effort: float | None
    seed: int | None
    time_limit: float | None


class WaitArguments(CallArguments, total=False):
    """For waiting. When the timeout passes the job goes on."""

    progress: Callable[[Progress], object] | None


def input_files(paths: StrPath | Iterable[StrPath]) -> Iterator[jobs_pb2.InputFile]:
    each = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if isinstance(paths, Mapping) or not all(isinstance(own, str | os.PathLike) for own in each):
        raise invalid("files", "must be paths. Read rows with read_plant, and hand in the plant")
    for path in map(Path, each):
        if looks_like_an_address(path):
            raise invalid("files", "must be paths. A database's address is never sent to a server")
        with naming_os_errors(path, "read"):
            yield jobs_pb2.InputFile(name=path.name, content=path.read_bytes())


def _read_here(
    address: DatabaseAddress, given: Mapping[str, Any]
) -> tuple[Reading, Plant, str | None]:
    """Also the plant and its settings for the server, which gets neither address nor queries."""
    from cellplan.tables import ReadOptions  # Nothing else here needs the extra "tables".
    from cellplan.tables._plant.adjusting import left_to_adjust
    from cellplan.tables._plant.reading import inspect_for_planning

    options = ReadOptions.from_toml(given.get("settings") or "")
    reading = inspect_for_planning(address, options, given.get("method") == "flow")
    if not reading.unpooled:
        return reading, reading.plant, None
    # The server pools the machines itself, so that its hand-back can name their operations.
    plant, options = left_to_adjust(reading.unpooled, reading.plant, options)
    return reading, plant, options.to_toml()


class Connection(Client):
    """Holds a way to the jobs service."""

    def __init__(self, endpoint: Endpoint) -> None:
        """Not for callers: use `connect`."""
        self._endpoint = endpoint

    @classmethod
    def connect(cls, address: str, *, token: str | None = None, tls: Tls | None = None) -> Self:
        """Use the gateway's HOST:PORT, or the `--listen` address of `cellplan serve jobs`."""
        return cls(Endpoint(Address.parse("address", address), token=token, tls=tls))

    def _release(self) -> None:
        self._endpoint.close()


class JobsConnection(Connection):
    def _begin(self, options: Mapping[str, Any], allowed: Any) -> "Calls":
        return Calls(self._endpoint, *begin_call(options, allowed))


@dataclass(frozen=True)
class Calls:
    """One call's arguments, with the deadline and request id that its requests share."""

    endpoint: Endpoint
    arguments: Mapping[str, Any]
    call: Call

    def submit(self, source: Source) -> Job:
        if not (address := address_in(source)):
            return self._create(source, self.arguments)
        reading, plant, settings = _read_here(address, self.arguments)
        # The server saw no table, so only this answer can tell what was guessed or left out.
        return replace(
            self._create(plant, {**self.arguments, "settings": settings}),
            reading_warnings=reading.warnings,
            recipe=reading.settings,
            audit=reading.audit,
            suggestions=reading.suggestions,
        )

    def _create(self, source: Source, given: Mapping[str, Any]) -> Job:
        options = {n: given[n] for n in jobs_pb2.JobOptions.DESCRIPTOR.fields_by_name if n in given}
        if options.get("cells") == "auto":
            options |= {"cells": None, "choose_cells": True}
        request = to_message(
            jobs_pb2.CreateJobRequest,
            plant=source if isinstance(source, Plant) else None,
            options=options,
            name=given.get("name"),
            reference=given.get("reference"),
            settings=[given["settings"]] if given.get("settings") is not None else None,
            idempotency_key=given.get("idempotency_key") or uuid.uuid4().hex,
        )
        if not isinstance(source, Plant):
            request.files.extend(input_files(source))
        try:
            return job_from(self._ask("CreateJob", request).job)
        except QuestionsError as error:
            raise with_questions(error) from None

    def get(self, job_id: str) -> Job:
        return job_from(self._about("GetJob", id=job_id).job)

    def wait(self, job_id: str) -> Job:
        pause, told = _FIRST_PAUSE_SECONDS, common_pb2.Progress()
        while not (job := self._about("GetJob", id=job_id).job).HasField("finished_at"):
            if job.progress != told:
                self.call.on_progress(told := job.progress)
            left = math.inf if self.call.deadline is None else self.call.deadline - time.monotonic()
            self.call.cancelled.wait(min(pause, left))
            pause = min(1.5 * pause, _LONGEST_PAUSE_SECONDS)
        return job_from(job)

    def list(self) -> Sequence[Job]:
        pages = [self._about("ListJobs", page_size=PAGE_SIZE)]
        while token := pages[-1].next_page_token:
            pages.append(self._about("ListJobs", page_size=PAGE_SIZE, page_token=token))
        return tuple(job_from(job) for page in pages for job in page.jobs)

    def file(self, job_id: str, name: str) -> bytes:
        return bytes(self._about("GetJobFile", id=job_id, name=name).content)

    def plan(self, job_id: str) -> Plan:
        if (job := self.wait(job_id)).faults:
            raise CellplanError("\n".join(["the job failed:", *map(str, job.faults)]))
        return from_json(Plan, self.file(job_id, "plan.json"), "plan.json")

    def stop(self, job_id: str) -> Job:
        return job_from(self._about("StopJob", id=job_id).job)

    def delete(self, job_id: str) -> None:
        self._about("DeleteJob", id=job_id)

    def _about(self, method: str, **fields: object) -> Any:
        return self._ask(method, to_message(getattr(jobs_pb2, f"{method}Request"), **fields))

    def _ask(self, method: str, request: Any) -> Any:
        read = getattr(jobs_pb2, f"{method}Response").FromString
        return self.endpoint.ask(f"/cellplan.v1.JobService/{method}", request, read, self.call)
