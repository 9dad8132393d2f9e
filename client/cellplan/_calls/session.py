"""The requests behind one call of a planner, sync or async."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cellplan._calls.beginning import begin_call
from cellplan._calls.given_plan import (
    GivenPlan,
    RuledSchedule,
    inherited_rules,
    routes_to_price,
    staying_schedule,
)
from cellplan._codec import from_message, to_message
from cellplan._model.common import Notice
from cellplan._model.families import Families
from cellplan._model.plan import CellPeriod, Plan, Rules
from cellplan._model.plant import Plant
from cellplan._model.proposal import Proposal
from cellplan._model.stress import StressResult
from cellplan._model.workload import Workload
from cellplan._transport import COMPILING, Call, Transport
from cellplan._transport.stopwatch import Stopwatch
from cellplan.v1 import assignment_pb2, clustering_pb2, common_pb2

# Of a time limit for both stages, the most that the first may take.
CLUSTERING_SHARE = 0.3
_LEAST_TIME_LIMIT = 1e-3
_RULES = tuple(field.name for field in dataclasses.fields(Rules))
_REPRICED = Notice(
    "repriced",
    "The given plan was made by the paper's method. Here it is priced again under ours, in which "
    "a machine gives only its available hours, so the two totals do not compare.",
)
_COMPILED = Notice(
    "compiled",
    "This run outlasted its time limit because the solver had to be compiled first. The search "
    "still had all of its time.",
)


@dataclasses.dataclass(frozen=True)
class Session:
    """One call's arguments, with the deadline and request id that its requests share."""

    transport: Transport
    arguments: Mapping[str, Any]
    call: Call

    @classmethod
    def begin(cls, transport: Transport, arguments: Mapping[str, Any], allowed: Any) -> "Session":
        """Start the clock. `allowed` is the TypedDict of the arguments that the call takes."""
        return cls(transport, *begin_call(arguments, allowed))

    def having(self, **arguments: object) -> "Session":
        """The same call with some arguments changed."""
        return dataclasses.replace(self, arguments={**self.arguments, **arguments})

    def without_progress(self) -> "Session":
        """The same call, with the services' progress dropped."""
        call = dataclasses.replace(self.call, on_progress=lambda _: None)
        return dataclasses.replace(self, call=call)

    def plan(self, plant: Plant) -> Plan:
        limit = self.arguments.get("time_limit")
        if limit is None:
            return self.assign(plant, self.families(plant))
        stopwatch = Stopwatch()
        timed = self._timed_by(stopwatch)
        families = timed.having(time_limit=CLUSTERING_SHARE * limit).families(plant)
        left = max(limit - stopwatch.seconds(), _LEAST_TIME_LIMIT)
        plan = timed.having(time_limit=left).assign(plant, families)
        if stopwatch.was_stopped and plan.stopped_by == "time":
            return dataclasses.replace(plan, warnings=(*plan.warnings, _COMPILED))
        return plan

    def propose(self, plant: Plant) -> Proposal:
        options = self._pick(assignment_pb2.ProposeOptions.DESCRIPTOR.fields_by_name)
        request = to_message(assignment_pb2.StreamProposeRequest, plant=plant, options=options)
        found = from_message(Proposal, self.transport.propose(request, self.call))
        return dataclasses.replace(found, plan=dataclasses.replace(found.plan, plant=found.plant))

    def families(self, plant: Plant) -> Families:
        options = self._pick(clustering_pb2.FamilyOptions.DESCRIPTOR.fields_by_name)
        if options.get("cells") == "auto":
            options |= {"cells": None, "choose_cells": True}
        request = to_message(clustering_pb2.StreamFamiliesRequest, plant=plant, options=options)
        return from_message(Families, self.transport.families(request, self.call))

    def assign(self, plant: Plant, families: Families) -> Plan:
        plan = self._assign(self._pick(_RULES), plant=plant, families=families)
        return dataclasses.replace(plan, plant=plant, families=families)

    def improve(self, plant: Plant, start: GivenPlan) -> Plan:
        schedule, rules = self._schedule_and_rules(start)
        by_paper = isinstance(start, RuledSchedule) and start.rules.method == "paper"
        method = self.arguments.get("method")
        if by_paper:  # It improves nothing, so it is not inherited.
            rules["method"] = method
        plan = self._assign(rules, plant=plant, start_from=schedule)
        repriced = [_REPRICED] if by_paper and method != "paper" else []
        return dataclasses.replace(plan, plant=plant, warnings=(*repriced, *plan.warnings))

    def place(self, workload: Workload) -> Plan:
        return self._assign(self._pick(_RULES), workload=workload)

    def evaluate(self, plant: Plant, given: GivenPlan) -> Plan:
        schedule, rules = self._schedule_and_rules(given)
        request = to_message(
            assignment_pb2.EvaluateRequest,
            plant=plant,
            schedule=schedule,
            rules=rules,
            routes=routes_to_price(given, plant),
            with_saving=self.arguments.get("with_saving") is not False,
            staying_put=staying_schedule(given, plant, rules),
        )
        plan = from_message(Plan, self.transport.evaluate(request, self.call))
        return dataclasses.replace(plan, plant=plant)

    def stress(self, plant: Plant, given: GivenPlan) -> StressResult:
        schedule, rules = self._schedule_and_rules(given)
        request = to_message(
            assignment_pb2.StreamStressRequest,
            plant=plant,
            schedule=schedule,
            rules=rules,
            staying_put=staying_schedule(given, plant, rules),
            **self._pick(("swing", "common_swing", "draws", "seed")),
        )
        return from_message(StressResult, self.transport.stress(request, self.call))

    def check(self, plant: Plant) -> tuple[Notice, ...]:
        request = to_message(assignment_pb2.CheckPlantRequest, plant=plant)
        response = self.transport.check(request, self.call)
        return tuple(from_message(Notice, warning) for warning in response.warnings)

    def _timed_by(self, stopwatch: Stopwatch) -> "Session":
        """The same call, with the stopwatch stopped while a service compiles."""

        def on_progress(message: common_pb2.Progress) -> None:
            if message.stage == COMPILING and message.fraction < 1:
                stopwatch.stop()
            else:
                stopwatch.resume()
            self.call.on_progress(message)

        call = dataclasses.replace(self.call, on_progress=on_progress)
        return dataclasses.replace(self, call=call)

    def _assign(self, rules: Mapping[str, Any], **fields: object) -> Plan:
        options = self._pick(assignment_pb2.PlanOptions.DESCRIPTOR.fields_by_name)
        options["rules"] = rules
        request = to_message(assignment_pb2.StreamAssignRequest, options=options, **fields)
        return from_message(Plan, self.transport.assign(request, self.call))

    def _schedule_and_rules(self, plan: GivenPlan) -> tuple[Sequence[CellPeriod], dict[str, Any]]:
        asked = self._pick(_RULES)
        if isinstance(plan, RuledSchedule):
            return plan.schedule, inherited_rules(plan.rules, asked)
        return plan, asked

    def _pick(self, names: Iterable[str]) -> dict[str, Any]:
        return {name: self.arguments[name] for name in names if name in self.arguments}
