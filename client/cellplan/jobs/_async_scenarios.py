"""Scenarios for asyncio."""

from collections.abc import Sequence
from typing import Unpack

from cellplan._calls.async_client import AsyncClient
from cellplan._options import CallArguments
from cellplan.jobs._job import Job
from cellplan.jobs._scenario_calls import (
    CopyArguments,
    CreateArguments,
    EvaluateArguments,
    ScenarioCalls,
    ScenarioPlanArguments,
    ScenariosConnection,
    UpdateArguments,
)
from cellplan.v1.scenarios_pb2 import Evaluation, Scenario


class AsyncScenarios(ScenariosConnection, AsyncClient):
    """`Scenarios` with calls to await."""

    async def create(self, **options: Unpack[CreateArguments]) -> Scenario:
        """Make one. Questions and faults in its files do not refuse it."""
        return await self._run(options, CreateArguments, ScenarioCalls.create)

    async def get(self, scenario_id: str, **options: Unpack[CallArguments]) -> Scenario:
        """The scenario as it is now."""
        return await self._run(options, CallArguments, ScenarioCalls.get, scenario_id)

    async def list(self, **options: Unpack[CallArguments]) -> Sequence[Scenario]:
        """All of this token's scenarios in brief, newest first."""
        return await self._run(options, CallArguments, ScenarioCalls.list)

    async def update(self, scenario: Scenario, **options: Unpack[UpdateArguments]) -> Scenario:
        """Rename it, or change its files, picture or choices. Gives its next version."""
        return await self._run(options, UpdateArguments, ScenarioCalls.update, scenario)

    async def copy(self, scenario: Scenario, **options: Unpack[CopyArguments]) -> Scenario:
        """A new one with the same files, picture and choices."""
        return await self._run(options, CopyArguments, ScenarioCalls.copy, scenario)

    async def delete(self, scenario: Scenario, **options: Unpack[CallArguments]) -> None:
        """Erase it, with its plans."""
        await self._run(options, CallArguments, ScenarioCalls.delete, scenario)

    async def file(self, scenario: Scenario, name: str, **options: Unpack[CallArguments]) -> bytes:
        """Its "plant.json", "recipe.toml" or "picture", as it is now."""
        return await self._run(options, CallArguments, ScenarioCalls.file, scenario, name)

    async def plan(self, scenario: Scenario, **options: Unpack[ScenarioPlanArguments]) -> Job:
        """Queue a job that plans or proposes, or that improves or keeps a `layout`."""
        return await self._run(options, ScenarioPlanArguments, ScenarioCalls.plan, scenario)

    async def evaluate(
        self, scenario: Scenario, **options: Unpack[EvaluateArguments]
    ) -> Evaluation:
        """Price a `layout`, or else today's."""
        return await self._run(options, EvaluateArguments, ScenarioCalls.evaluate, scenario)
