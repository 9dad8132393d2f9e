"""Jobs for blocking code."""

from collections.abc import Sequence
from typing import Unpack

from cellplan._calls.client import BlockingClient
from cellplan._model.plan import Plan
from cellplan._options import CallArguments
from cellplan.jobs._calls import JobsConnection, Source, SubmitArguments, WaitArguments
from cellplan.jobs._job import Job


class Jobs(JobsConnection, BlockingClient):
    """The jobs of one token. Get one from `Jobs.connect(address)`. Threads may share it."""

    def submit(self, source: Source, **options: Unpack[SubmitArguments]) -> Job:
        """Hand in a plant, or the paths of an export's files. Faulty input is refused at once.

        A database's address is read here, by the `settings`, and only its plant is sent. So only
        the job that this call returns says how it was read.
        """
        return self._begin(options, SubmitArguments).submit(source)

    def get(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """The job as it is now."""
        return self._begin(options, CallArguments).get(job_id)

    def wait(self, job_id: str, **options: Unpack[WaitArguments]) -> Job:
        """The job, once it is done or has failed."""
        return self._begin(options, WaitArguments).wait(job_id)

    def plan(self, job_id: str, **options: Unpack[WaitArguments]) -> Plan:
        """Wait for the job, and give its plan. Raises CellplanError if it has failed."""
        return self._begin(options, WaitArguments).plan(job_id)

    def file(self, job_id: str, name: str, **options: Unpack[CallArguments]) -> bytes:
        """One of the `files` of a job that is done."""
        return self._begin(options, CallArguments).file(job_id, name)

    def list(self, **options: Unpack[CallArguments]) -> Sequence[Job]:
        """All of this token's jobs, newest first."""
        return self._begin(options, CallArguments).list()

    def stop(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """End the search early. The job goes on to be done, with the best plan so far."""
        return self._begin(options, CallArguments).stop(job_id)

    def delete(self, job_id: str, **options: Unpack[CallArguments]) -> None:
        """Cancel the job, and erase its input and its files."""
        self._begin(options, CallArguments).delete(job_id)
