"""Jobs for asyncio."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Self, TypeVar, Unpack

from cellplan._calls.running import run_in_thread
from cellplan._model.plan import Plan
from cellplan._options import CallArguments
from cellplan.jobs._calls import Calls, JobsConnection, Source, SubmitArguments, WaitArguments
from cellplan.jobs._job import Job

T = TypeVar("T")


class AsyncJobs(JobsConnection):
    """`Jobs` with calls to await. Cancelling a task ends its call, and leaves the job as it is."""

    async def submit(self, source: Source, **options: Unpack[SubmitArguments]) -> Job:
        """Hand in a plant, or the paths of an export's files. Faulty input is refused at once."""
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

    async def close(self) -> None:
        """Release the connection."""
        await asyncio.to_thread(self._endpoint.close)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _run(
        self, options: Mapping[str, Any], allowed: Any, work: Callable[..., T], *inputs: object
    ) -> T:
        begin = partial(Calls.begin, self._endpoint, allowed=allowed)
        return await run_in_thread(begin, options, work, *inputs)
