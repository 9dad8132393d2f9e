"""Runs the services' own operations in this process."""

from collections.abc import Callable
from typing import TypeVar

from cellplan._transport import Call
from cellplan.v1 import (
    assignment_pb2,
    clustering_pb2,
    families_pb2,
    plan_pb2,
    proposal_pb2,
    stress_pb2,
)
from cellplan_services.assignment import operations as assignment
from cellplan_services.clustering import operations as clustering
from cellplan_services.runtime.operation_thread import OperationThread
from cellplan_services.watch import Watch

Request = TypeVar("Request")
Result = TypeVar("Result")


class LocalTransport:
    def families(
        self, request: clustering_pb2.StreamFamiliesRequest, call: Call
    ) -> families_pb2.Families:
        return _run(clustering.form_families, request, call)

    def check_family_options(
        self, request: clustering_pb2.CheckFamilyOptionsRequest, call: Call
    ) -> None:
        _run(clustering.check_family_options, request, call)

    def assign(self, request: assignment_pb2.StreamAssignRequest, call: Call) -> plan_pb2.Plan:
        return _run(assignment.assign, request, call)

    def evaluate(self, request: assignment_pb2.EvaluateRequest, call: Call) -> plan_pb2.Plan:
        return _run(assignment.evaluate, request, call)

    def stress(
        self, request: assignment_pb2.StreamStressRequest, call: Call
    ) -> stress_pb2.StressResult:
        return _run(assignment.stress, request, call)

    def propose(
        self, request: assignment_pb2.StreamProposeRequest, call: Call
    ) -> proposal_pb2.Proposal:
        return _run(assignment.propose, request, call)

    def check(
        self, request: assignment_pb2.CheckPlantRequest, call: Call
    ) -> assignment_pb2.CheckPlantResponse:
        return _run(assignment.check_plant, request, call)

    def close(self) -> None:
        """There is nothing to release."""


def _run(operation: Callable[[Request, Watch], Result], request: Request, call: Call) -> Result:
    call.check()
    with OperationThread(operation, request) as running:
        for progress in running.progress():
            call.check()
            if call.settling and call.settling.is_set():
                running.settle()
            if progress is not None:
                call.on_progress(progress)
        return running.result()
