"""Finds what the solvers would refuse, without waiting for a solve."""

import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from cellplan import CellplanError, ConflictError, InvalidInputError, Planner
from cellplan._calls.session import Session
from cellplan._codec import to_json
from cellplan._transport import Call, Transport
from cellplan.v1 import assignment_pb2, clustering_pb2, families_pb2, plan_pb2, plant_pb2
from cellplan_services.faults import Faults
from cellplan_services.jobs.intake.job_input import JobInput
from cellplan_services.runtime.logs import log
from cellplan_services.shop.validation import check_plant

_PATIENCE_SECONDS = 30.0


def check_with_solvers(given: JobInput, solvers: Callable[[], Planner]) -> None:
    """Raise with the faults of both stages.

    If the solvers cannot say, the job is taken on trust, and any faults are found when it runs.
    """
    if given.proposes:  # No rule on a plan binds it, and its options are checked as it runs.
        with given.naming_places(), Faults() as faults:
            check_plant(plant_pb2.Plant(**to_json(plant_pb2.Plant, given.plant)), faults)
        return
    call = Call(
        request_id=uuid.uuid4().hex,
        deadline=time.monotonic() + _PATIENCE_SECONDS,
        on_progress=lambda _: None,
        cancelled=threading.Event(),
    )
    with solvers() as planner, given.naming_places():
        checks = _Checks(planner._transport)
        try:
            Session(cast(Transport, checks), given.arguments, call).plan(given.plant)
        except CellplanError as error:
            log.warning("not checked", error=type(error).__name__)
        checks.raise_any()


class _Checks:
    """Takes the requests that `Session.plan` makes, and has them checked in place of solved."""

    def __init__(self, solvers: Transport) -> None:
        self._solvers = solvers
        self._refusals: list[InvalidInputError] = []

    def families(
        self, request: clustering_pb2.StreamFamiliesRequest, call: Call
    ) -> families_pb2.Families:
        check = clustering_pb2.CheckFamilyOptionsRequest(
            plant=request.plant, options=request.options
        )
        with self._noting_faults():
            self._solvers.check_family_options(check, call)
        return families_pb2.Families()

    def assign(self, request: assignment_pb2.StreamAssignRequest, call: Call) -> plan_pb2.Plan:
        check = assignment_pb2.CheckPlantRequest(plant=request.plant, options=request.options)
        check.options.time_limit = _PATIENCE_SECONDS
        with self._noting_faults():
            self._solvers.check(check, call)
        return plan_pb2.Plan()

    def raise_any(self) -> None:
        faults = (fault for refusal in self._refusals for fault in refusal.faults)
        if self._refusals:
            are_conflicts = all(isinstance(r, ConflictError) for r in self._refusals)
            raise (ConflictError if are_conflicts else InvalidInputError)(dict.fromkeys(faults))

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as refusal:
            self._refusals.append(refusal)
