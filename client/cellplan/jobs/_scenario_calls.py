"""The requests behind each call on scenarios, sync or async."""

import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from google.protobuf.message import Message

from cellplan._calls.beginning import begin_call
from cellplan._codec import to_json
from cellplan._files import StrPath
from cellplan._options import CallArguments
from cellplan._transport import Call
from cellplan._transport.endpoint import Endpoint
from cellplan.jobs._calls import PAGE_SIZE, Connection, input_files
from cellplan.jobs._job import Job, job_from
from cellplan.v1 import scenarios_pb2
from cellplan.v1.scenarios_pb2 import Choices, Evaluation, Scenario, TriedLayout


class _NameArguments(CallArguments, total=False):
    name: str | None


class _ContentArguments(_NameArguments, total=False):
    files: StrPath | Iterable[StrPath] | None
    picture: StrPath | None
    choices: Choices | Mapping[str, Any] | None


class _LayoutArguments(CallArguments, total=False):
    layout: TriedLayout | Mapping[str, Any] | None


class CopyArguments(_NameArguments, total=False):
    """For a copy."""

    idempotency_key: str | None
    """Default: a new one, which makes the SDK's own retries safe."""


class CreateArguments(_ContentArguments, CopyArguments, total=False):
    """For a new scenario."""


class UpdateArguments(_ContentArguments, total=False):
    """For a change."""

    remove_files: Sequence[str] | None


class ScenarioPlanArguments(_LayoutArguments, CopyArguments, total=False):
    """For a scenario's job."""

    keep: bool | None


class EvaluateArguments(_LayoutArguments, total=False):
    """For pricing a layout."""

    lead_time: bool | None


class ScenariosConnection(Connection):
    def _begin(self, options: Mapping[str, Any], allowed: Any) -> "ScenarioCalls":
        return ScenarioCalls(self._endpoint, *begin_call(options, allowed))


@dataclass(frozen=True)
class ScenarioCalls:
    """One call's arguments, which are fields of its request."""

    endpoint: Endpoint
    arguments: Mapping[str, Any]
    call: Call

    def create(self) -> Scenario:
        made: Scenario = self._ask("CreateScenario").scenario
        return made

    def get(self, scenario_id: str) -> Scenario:
        found: Scenario = self._ask("GetScenario", id=scenario_id).scenario
        return found

    def list(self) -> Sequence[Scenario]:
        pages = [self._ask("ListScenarios", page_size=PAGE_SIZE)]
        while token := pages[-1].next_page_token:
            pages.append(self._ask("ListScenarios", page_size=PAGE_SIZE, page_token=token))
        return tuple(scenario for page in pages for scenario in page.scenarios)

    def update(self, scenario: Scenario) -> Scenario:
        changed: Scenario = self._about("UpdateScenario", scenario).scenario
        return changed

    def copy(self, scenario: Scenario) -> Scenario:
        made: Scenario = self._about("CopyScenario", scenario).scenario
        return made

    def delete(self, scenario: Scenario) -> None:
        self._about("DeleteScenario", scenario)

    def file(self, scenario: Scenario, name: str) -> bytes:
        return bytes(self._ask("GetScenarioFile", id=scenario.id, name=name).content)

    def plan(self, scenario: Scenario) -> Job:
        return job_from(self._about("PlanScenario", scenario).job)

    def evaluate(self, scenario: Scenario) -> Evaluation:
        evaluation: Evaluation = self._about("EvaluateScenario", scenario).evaluation
        return evaluation

    def _about(self, method: str, scenario: Scenario) -> Any:
        return self._ask(method, id=scenario.id, version=scenario.version)

    def _ask(self, method: str, **fields: Any) -> Any:
        kind = getattr(scenarios_pb2, f"{method}Request")
        names = kind.DESCRIPTOR.fields_by_name
        fields |= {name: value for name, value in self.arguments.items() if name in names}
        if "idempotency_key" in names:
            fields.setdefault("idempotency_key", uuid.uuid4().hex)
        ready = {
            n: fields.pop(n) for n, value in dict(fields).items() if isinstance(value, Message)
        }
        if "files" in fields:
            ready["files"] = input_files(fields.pop("files"))
        if "picture" in fields:
            [ready["picture"]] = input_files(fields.pop("picture"))
        request = kind(**to_json(kind, fields), **ready)
        read = getattr(scenarios_pb2, f"{method}Response").FromString
        return self.endpoint.ask(f"/cellplan.v1.ScenarioService/{method}", request, read, self.call)
