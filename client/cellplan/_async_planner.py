"""The planner for asyncio."""

from collections.abc import Iterable, Sequence
from typing import Unpack

from cellplan._calls.async_client import AsyncClient
from cellplan._calls.compare import compare
from cellplan._calls.given_plan import GivenPlan
from cellplan._calls.session import Session
from cellplan._connection import Connection
from cellplan._model.common import Notice
from cellplan._model.comparison import Comparison
from cellplan._model.families import Families
from cellplan._model.plan import Plan
from cellplan._model.plant import Plant
from cellplan._model.proposal import Proposal
from cellplan._model.stress import StressResult
from cellplan._model.workload import Workload
from cellplan._options import (
    AssignArguments,
    CallArguments,
    CompareArguments,
    EvaluateArguments,
    FamilyArguments,
    PlaceArguments,
    PlanArguments,
    ProposeArguments,
    StressArguments,
)


class AsyncPlanner(Connection, AsyncClient):
    """`Planner` with calls to await. Cancelling the task stops the work in the service.

    Progress is reported on the event loop, to a plain function.
    """

    async def propose(self, plant: Plant, **options: Unpack[ProposeArguments]) -> Proposal:
        """Say whether cells would help, and which. It needs no hours, costs or layout."""
        return await self._run(options, ProposeArguments, Session.propose, plant)

    async def plan(self, plant: Plant, **options: Unpack[PlanArguments]) -> Plan:
        """Run both stages."""
        return await self._run(options, PlanArguments, Session.plan, plant)

    async def families(self, plant: Plant, **options: Unpack[FamilyArguments]) -> Families:
        """Run stage one: group the parts by their routings."""
        return await self._run(options, FamilyArguments, Session.families, plant)

    async def assign(
        self, plant: Plant, families: Families, **options: Unpack[AssignArguments]
    ) -> Plan:
        """Run stage two: place machines for the families, then refine."""
        return await self._run(options, AssignArguments, Session.assign, plant, families)

    async def improve(
        self, plant: Plant, plan: GivenPlan, **options: Unpack[AssignArguments]
    ) -> Plan:
        """Refine a given plan. If it breaks no rule, the answer never costs more."""
        return await self._run(options, AssignArguments, Session.improve, plant, plan)

    async def place(self, workload: Workload, **options: Unpack[PlaceArguments]) -> Plan:
        """Place machines from the model's own parameters. The answer has no parts."""
        return await self._run(options, PlaceArguments, Session.place, workload)

    async def evaluate(
        self, plant: Plant, plan: GivenPlan, **options: Unpack[EvaluateArguments]
    ) -> Plan:
        """Price a plan as it stands, and list what is wrong with it in `broken_rules`."""
        return await self._run(options, EvaluateArguments, Session.evaluate, plant, plan)

    async def stress(
        self, plant: Plant, plan: GivenPlan, **options: Unpack[StressArguments]
    ) -> StressResult:
        """Keep a plan's machines and vary the demand, to see how it fares against staying put."""
        return await self._run(options, StressArguments, Session.stress, plant, plan)

    async def check(self, plant: Plant, **options: Unpack[CallArguments]) -> Sequence[Notice]:
        """Raise if the plant is faulty or its constraints conflict; otherwise give warnings."""
        return await self._run(options, CallArguments, Session.check, plant)

    async def compare(
        self,
        plant: Plant,
        *,
        cells: Iterable[int] | None = None,
        max_spreads: Iterable[float] | None = None,
        max_moves: Iterable[int | None] | None = None,
        concurrency: int = 4,
        **options: Unpack[CompareArguments],
    ) -> Comparison:
        """Plan every number of cells with every pair of limits, `concurrency` at a time."""
        return await self._run(
            options, CompareArguments, compare, plant, cells, max_spreads, max_moves, concurrency
        )
