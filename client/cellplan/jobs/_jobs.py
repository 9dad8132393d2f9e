"""Jobs for blocking code."""

from collections.abc import Sequence
from typing import Self, Unpack

from cellplan._model.plan import Plan
from cellplan._options import CallArguments
from cellplan.jobs._calls import Calls, JobsConnection, Source, SubmitArguments, WaitArguments
from cellplan.jobs._job import Job


class Jobs(JobsConnection):
    """The jobs of one token. Get one from `Jobs.connect(address)`. Threads may share it."""

    def submit(self, source: Source, **options: Unpack[SubmitArguments]) -> Job:
        """Hand in a plant, or the paths of an export's files. Faulty input is refused at once."""
        return Calls.begin(self._endpoint, options, SubmitArguments).submit(source)

    def get(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """The job as it is now."""
        return Calls.begin(self._endpoint, options, CallArguments).get(job_id)

    def wait(self, job_id: str, **options: Unpack[WaitArguments]) -> Job:
        """The job, once it is done or has failed."""
        return Calls.begin(self._endpoint, options, WaitArguments).wait(job_id)

    def plan(self, job_id: str, **options: Unpack[WaitArguments]) -> Plan:
        """Wait for the job, and give its plan. Raises CellplanError if it has failed."""
        return Calls.begin(self._endpoint, options, WaitArguments).plan(job_id)

    def file(self, job_id: str, name: str, **options: Unpack[CallArguments]) -> bytes:
        """One of the `files` of a job that is done."""
        return Calls.begin(self._endpoint, options, CallArguments).file(job_id, name)

    def list(self, **options: Unpack[CallArguments]) -> Sequence[Job]:
        """All of this token's jobs, newest first."""
        return Calls.begin(self._endpoint, options, CallArguments).list()

    def stop(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """End the search early. The job goes on to be done, with the best plan so far."""
        return Calls.begin(self._endpoint, options, CallArguments).stop(job_id)

    def delete(self, job_id: str, **options: Unpack[CallArguments]) -> None:
        """Cancel the job, and erase its input and its files."""
        Calls.begin(self._endpoint, options, CallArguments).delete(job_id)

    def close(self) -> None:
        """Release the connection."""
        self._endpoint.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
