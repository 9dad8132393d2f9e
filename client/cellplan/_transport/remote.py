"""Reaches running services over gRPC.

Solves use the streaming forms, whose heartbeats keep proxies from taking a long one for idle.
"""

from collections.abc import Callable
from typing import Any, cast

from google.protobuf.message import Message

from cellplan._errors import invalid
from cellplan._transport import Call, wire
from cellplan._transport.endpoint import Endpoint
from cellplan._transport.tls import Tls
from cellplan.v1 import (
    assignment_pb2,
    clustering_pb2,
    families_pb2,
    plan_pb2,
    proposal_pb2,
    stress_pb2,
)


class RemoteTransport:
    def __init__(
        self, addresses: dict[str, wire.Address], *, token: str | None, tls: Tls | None
    ) -> None:
        """`addresses` has one for "clustering", for "assignment" or for both."""
        self._addresses = addresses
        self._endpoints: dict[wire.Address, Endpoint] = {}
        for address in set(addresses.values()):
            self._endpoints[address] = Endpoint(address, token=token, tls=tls)

    def families(
        self, request: clustering_pb2.StreamFamiliesRequest, call: Call
    ) -> families_pb2.Families:
        read = _event_reader(clustering_pb2.StreamFamiliesResponse, "families", call)
        answer = self._ask("clustering", "StreamFamilies", request, read, call)
        return cast(families_pb2.Families, answer)

    def check_family_options(
        self, request: clustering_pb2.CheckFamilyOptionsRequest, call: Call
    ) -> None:
        read = clustering_pb2.CheckFamilyOptionsResponse.FromString
        self._ask("clustering", "CheckFamilyOptions", request, read, call)

    def assign(self, request: assignment_pb2.StreamAssignRequest, call: Call) -> plan_pb2.Plan:
        read = _event_reader(assignment_pb2.StreamAssignResponse, "plan", call)
        return cast(plan_pb2.Plan, self._ask("assignment", "StreamAssign", request, read, call))

    def evaluate(self, request: assignment_pb2.EvaluateRequest, call: Call) -> plan_pb2.Plan:
        read = assignment_pb2.EvaluateResponse.FromString
        return cast(plan_pb2.Plan, self._ask("assignment", "Evaluate", request, read, call).plan)

    def stress(
        self, request: assignment_pb2.StreamStressRequest, call: Call
    ) -> stress_pb2.StressResult:
        read = _event_reader(assignment_pb2.StreamStressResponse, "result", call)
        return cast(
            stress_pb2.StressResult, self._ask("assignment", "StreamStress", request, read, call)
        )

    def propose(
        self, request: assignment_pb2.StreamProposeRequest, call: Call
    ) -> proposal_pb2.Proposal:
        read = _event_reader(assignment_pb2.StreamProposeResponse, "proposal", call)
        answer = self._ask("assignment", "StreamPropose", request, read, call)
        return cast(proposal_pb2.Proposal, answer)

    def check(
        self, request: assignment_pb2.CheckPlantRequest, call: Call
    ) -> assignment_pb2.CheckPlantResponse:
        read = assignment_pb2.CheckPlantResponse.FromString
        answer = self._ask("assignment", "CheckPlant", request, read, call)
        return cast(assignment_pb2.CheckPlantResponse, answer)

    def close(self) -> None:
        for endpoint in self._endpoints.values():
            endpoint.close()

    def _ask(
        self, service: str, method: str, request: Message, read: Callable[[bytes], Any], call: Call
    ) -> Any:
        if service not in self._addresses:
            raise invalid(service, f"this needs the {service} service, whose address is not given")
        path = f"/cellplan.v1.{service.title()}Service/{method}"
        return self._endpoints[self._addresses[service]].ask(path, request, read, call)


def _event_reader(response_class: Any, result: str, call: Call) -> Callable[[bytes], Any]:
    """Gives the `result` field of a stream's messages, and passes their progress to the caller."""
    latest = None

    def read(message: bytes) -> Any:
        nonlocal latest
        response = response_class.FromString(message)
        # A heartbeat repeats the latest progress.
        if response.HasField("progress") and response.progress != latest:
            latest = response.progress
            call.on_progress(latest)
        return getattr(response, result) if response.HasField(result) else None

    return read
