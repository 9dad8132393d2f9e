"""The planner for blocking code."""

from collections.abc import Iterable, Sequence
from typing import Unpack

from cellplan._calls.client import BlockingClient
from cellplan._calls.compare import compare
from cellplan._calls.given_plan import GivenPlan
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


class Planner(Connection, BlockingClient):
    """Plans plants. Get one from `Planner.local()` or `Planner.connect(address)`.

    Threads may share one. Progress is reported on the thread that called.
    """

    def propose(self, plant: Plant, **options: Unpack[ProposeArguments]) -> Proposal:
        """Say whether cells would help, and which. It needs no hours, costs or layout."""
        return self._begin(options, ProposeArguments).propose(plant)

    def plan(self, plant: Plant, **options: Unpack[PlanArguments]) -> Plan:
        """Run both stages."""
        return self._begin(options, PlanArguments).plan(plant)

    def families(self, plant: Plant, **options: Unpack[FamilyArguments]) -> Families:
        """Run stage one: group the parts by their routings."""
        return self._begin(options, FamilyArguments).families(plant)

    def assign(self, plant: Plant, families: Families, **options: Unpack[AssignArguments]) -> Plan:
        """Run stage two: place machines for the families, then refine."""
        return self._begin(options, AssignArguments).assign(plant, families)

    def improve(self, plant: Plant, plan: GivenPlan, **options: Unpack[AssignArguments]) -> Plan:
        """Refine a given plan. If it breaks no rule, the answer never costs more."""
        return self._begin(options, AssignArguments).improve(plant, plan)

    def place(self, workload: Workload, **options: Unpack[PlaceArguments]) -> Plan:
        """Place machines from the model's own parameters. The answer has no parts."""
        return self._begin(options, PlaceArguments).place(workload)

    def evaluate(self, plant: Plant, plan: GivenPlan, **options: Unpack[EvaluateArguments]) -> Plan:
        """Price a plan as it stands, and list what is wrong with it in `broken_rules`."""
        return self._begin(options, EvaluateArguments).evaluate(plant, plan)

    def stress(
        self, plant: Plant, plan: GivenPlan, **options: Unpack[StressArguments]
    ) -> StressResult:
        """Keep a plan's machines and vary the demand, to see how it fares against staying put."""
        return self._begin(options, StressArguments).stress(plant, plan)

    def check(self, plant: Plant, **options: Unpack[CallArguments]) -> Sequence[Notice]:
        """Raise if the plant is faulty or its constraints conflict; otherwise give warnings."""
        return self._begin(options, CallArguments).check(plant)

    def compare(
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
        session = self._begin(options, CompareArguments)
        return compare(session, plant, cells, max_spreads, max_moves, concurrency)
