"""Jobs for asyncio."""

from collections.abc import Sequence
from typing import Unpack

from cellplan._calls.async_client import AsyncClient
from cellplan._model.plan import Plan
from cellplan._options import CallArguments
from cellplan.jobs._calls import Calls, JobsConnection, Source, SubmitArguments, WaitArguments
from cellplan.jobs._job import Job


class AsyncJobs(JobsConnection, AsyncClient):
    """`Jobs` with calls to await. Cancelling a task ends its call, and leaves the job as it is."""

    async def submit(self, source: Source, **options: Unpack[SubmitArguments]) -> Job:
        """Hand in a plant, or the paths of an export's files. Faulty input is refused at once.

        A database's address is read here, by the `settings`, and only its plant is sent. So only
        the job that this call returns says how it was read.
        """
        return await self._run(options, SubmitArguments, Calls.submit, source)

    async def get(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """The job as it is now."""
        return await self._run(options, CallArguments, Calls.get, job_id)

    async def wait(self, job_id: str, **options: Unpack[WaitArguments]) -> Job:
        """The job, once it is done or has failed."""
        return await self._run(options, WaitArguments, Calls.wait, job_id)

    async def plan(self, job_id: str, **options: Unpack[WaitArguments]) -> Plan:
        """Wait for the job, and give its plan. Raises CellplanError if it has failed."""
        return await self._run(options, WaitArguments, Calls.plan, job_id)

    async def file(self, job_id: str, name: str, **options: Unpack[CallArguments]) -> bytes:
        """One of the `files` of a job that is done."""
        return await self._run(options, CallArguments, Calls.file, job_id, name)

    async def list(self, **options: Unpack[CallArguments]) -> Sequence[Job]:
        """All of this token's jobs, newest first."""
        return await self._run(options, CallArguments, Calls.list)

    async def stop(self, job_id: str, **options: Unpack[CallArguments]) -> Job:
        """End the search early. The job goes on to be done, with the best plan so far."""
        return await self._run(options, CallArguments, Calls.stop, job_id)

    async def delete(self, job_id: str, **options: Unpack[CallArguments]) -> None:
        """Cancel the job, and erase its input and its files."""
        await self._run(options, CallArguments, Calls.delete, job_id)
