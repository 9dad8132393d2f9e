"""Makes each call of a solver a step of the workflow, whose answer DBOS keeps.

It stands between the SDK and its transport. So a job is planned by the same code as any plan, and
after a crash that code is given the answers of the stages that had finished.
"""

import base64
import dataclasses
import itertools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from dbos import DBOS
from google.protobuf.message import Message

from cellplan import AuthenticationError, UnavailableError
from cellplan._transport import Call, Transport
from cellplan._transport.failures import BrokenOffError
from cellplan.v1 import (
    assignment_pb2,
    clustering_pb2,
    common_pb2,
    families_pb2,
    plan_pb2,
    proposal_pb2,
)
from cellplan_services.jobs import limits
from cellplan_services.runtime.logs import log

Answer = TypeVar("Answer", bound=Message)

_PAUSE_SECONDS = 2.0


class _UnkeptError(BaseException):
    """Carries an error out of a step. DBOS would keep an Exception, but not its faults."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class Stages:
    """The part of a transport that a job uses."""

    def __init__(self, solvers: Transport, max_seconds: float, passed: Callable[[], None]) -> None:
        self._solvers = solvers
        self._max_seconds = max_seconds
        self._passed = passed

    def families(
        self, request: clustering_pb2.StreamFamiliesRequest, call: Call
    ) -> families_pb2.Families:
        return self._step("families", families_pb2.Families, request, call)

    def assign(self, request: assignment_pb2.StreamAssignRequest, call: Call) -> plan_pb2.Plan:
        return self._step("assign", plan_pb2.Plan, request, call)

    def propose(
        self, request: assignment_pb2.StreamProposeRequest, call: Call
    ) -> proposal_pb2.Proposal:
        return self._step("propose", proposal_pb2.Proposal, request, call)

    def evaluate(self, request: assignment_pb2.EvaluateRequest, call: Call) -> plan_pb2.Plan:
        """It is quick, and so no step."""
        return cast(plan_pb2.Plan, when_reachable(self._solvers.evaluate, request, call))

    def _step(self, method: str, kind: type[Answer], request: Any, call: Call) -> Answer:
        if hasattr(options := request.options, "time_limit"):
            options.time_limit = min(options.time_limit or self._max_seconds, self._max_seconds)

        def solve() -> str:
            try:
                answer = when_reachable(getattr(self._solvers, method), request, call)
            except Exception as error:
                raise _UnkeptError(error) from None
            self._passed()
            return base64.b64encode(answer.SerializeToString()).decode()

        try:
            return kind.FromString(base64.b64decode(DBOS.run_step({"name": method}, solve)))
        except _UnkeptError as unkept:
            raise unkept.error from None


def when_reachable(solve: Callable[[Any, Call], Message], request: Any, call: Call) -> Message:
    """It is no fault of a job that the solvers are down, or do not know this replica's keys.

    But if they keep going down once they have begun on it, it may be. Raises BrokenOffError then.
    """
    begun_tries: set[int] = set()
    for this_try in itertools.count():

        def on_progress(progress: common_pb2.Progress, this_try: int = this_try) -> None:
            begun_tries.add(this_try)
            call.on_progress(progress)

        try:
            return solve(request, dataclasses.replace(call, on_progress=on_progress))
        except (UnavailableError, AuthenticationError) as error:
            if isinstance(error, BrokenOffError) or len(begun_tries) >= limits.DEATHS:
                break
            log.warning("waiting for a solver", job=call.request_id, cause=str(error))
            call.on_progress(common_pb2.Progress(stage="waiting"))
            call.cancelled.wait(_PAUSE_SECONDS)
    raise BrokenOffError
