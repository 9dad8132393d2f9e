"""How a request reaches a servicer: inside this process, or over gRPC."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from cellplan._errors import DeadlineError
from cellplan.v1 import (
    assignment_pb2,
    clustering_pb2,
    common_pb2,
    families_pb2,
    plan_pb2,
    proposal_pb2,
    stress_pb2,
)

# A stage of progress, reported at 0 and at 1. Time limits do not count the time between.
COMPILING = "compiling"


class CancelledError(BaseException):
    """The caller has gone. It unwinds the work that was being done for it, and is never shown."""


@dataclass(frozen=True, kw_only=True)
class Call:
    """What all requests of one SDK call share."""

    request_id: str
    deadline: float | None  # on time.monotonic()
    on_progress: Callable[[common_pb2.Progress], object]
    cancelled: threading.Event
    settling: threading.Event | None = None
    """Once it is set, solves answer with the best that they have, as at a time limit."""

    def check(self) -> None:
        """Raise if the call should not go on."""
        if self.cancelled.is_set():
            raise CancelledError
        if self.deadline is not None and time.monotonic() >= self.deadline:
            raise DeadlineError("the deadline passed before there was an answer")


class Transport(Protocol):
    """Blocks until there is an answer, reports progress on the calling thread, and raises only
    the SDK's errors. It heeds `call.check()` within a moment, and is safe to share among threads.
    """

    def families(
        self, request: clustering_pb2.StreamFamiliesRequest, call: Call
    ) -> families_pb2.Families: ...

    def check_family_options(
        self, request: clustering_pb2.CheckFamilyOptionsRequest, call: Call
    ) -> None: ...

    def assign(self, request: assignment_pb2.StreamAssignRequest, call: Call) -> plan_pb2.Plan: ...

    def evaluate(self, request: assignment_pb2.EvaluateRequest, call: Call) -> plan_pb2.Plan: ...

    def stress(
        self, request: assignment_pb2.StreamStressRequest, call: Call
    ) -> stress_pb2.StressResult: ...

    def propose(
        self, request: assignment_pb2.StreamProposeRequest, call: Call
    ) -> proposal_pb2.Proposal: ...

    def check(
        self, request: assignment_pb2.CheckPlantRequest, call: Call
    ) -> assignment_pb2.CheckPlantResponse: ...

    def close(self) -> None: ...
