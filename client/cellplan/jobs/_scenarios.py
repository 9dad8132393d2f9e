"""Scenarios for blocking code."""

from collections.abc import Sequence
from typing import Unpack

from cellplan._calls.client import BlockingClient
from cellplan._options import CallArguments
from cellplan.jobs._job import Job
from cellplan.jobs._scenario_calls import (
    CopyArguments,
    CreateArguments,
    EvaluateArguments,
    ScenarioPlanArguments,
    ScenariosConnection,
    UpdateArguments,
)
from cellplan.v1.scenarios_pb2 import Evaluation, Scenario


class Scenarios(ScenariosConnection, BlockingClient):
    """The scenarios of one token. Get one from `Scenarios.connect(address)`. Threads may share it.

    Arguments and answers are those of scenarios.proto, and files are given by their paths. A call
    with a scenario that has been changed since raises ConflictError.
    """

    def create(self, **options: Unpack[CreateArguments]) -> Scenario:
        """Make one. Questions and faults in its files do not refuse it."""
        return self._begin(options, CreateArguments).create()

    def get(self, scenario_id: str, **options: Unpack[CallArguments]) -> Scenario:
        """The scenario as it is now."""
        return self._begin(options, CallArguments).get(scenario_id)

    def list(self, **options: Unpack[CallArguments]) -> Sequence[Scenario]:
        """All of this token's scenarios in brief, newest first."""
        return self._begin(options, CallArguments).list()

    def update(self, scenario: Scenario, **options: Unpack[UpdateArguments]) -> Scenario:
        """Rename it, or change its files, picture or choices. Gives its next version."""
        return self._begin(options, UpdateArguments).update(scenario)

    def copy(self, scenario: Scenario, **options: Unpack[CopyArguments]) -> Scenario:
        """A new one with the same files, picture and choices."""
        return self._begin(options, CopyArguments).copy(scenario)

    def delete(self, scenario: Scenario, **options: Unpack[CallArguments]) -> None:
        """Erase it, with its plans."""
        self._begin(options, CallArguments).delete(scenario)

    def file(self, scenario: Scenario, name: str, **options: Unpack[CallArguments]) -> bytes:
        """Its "plant.json", "recipe.toml" or "picture", as it is now."""
        return self._begin(options, CallArguments).file(scenario, name)

    def plan(self, scenario: Scenario, **options: Unpack[ScenarioPlanArguments]) -> Job:
        """Queue a job that plans or proposes, or that improves or keeps a `layout`."""
        return self._begin(options, ScenarioPlanArguments).plan(scenario)

    def evaluate(self, scenario: Scenario, **options: Unpack[EvaluateArguments]) -> Evaluation:
        """Price a `layout`, or else today's."""
        return self._begin(options, EvaluateArguments).evaluate(scenario)
