"""Which method each route calls. The app and its description are made from these."""

import re
from dataclasses import dataclass
from http import HTTPStatus

KEY_HEADER = "Idempotency-Key"
_SCENARIOS = "/v1/scenarios"
# Where a new one is found, by the field of the response that holds it.
HOMES = {"job": "/v1/plans", "scenario": _SCENARIOS}


@dataclass(frozen=True)
class Route:
    verb: str
    path: str
    """Each name in braces is a field of the request."""
    method: str
    status: HTTPStatus = HTTPStatus.OK
    has_body: bool = False
    """If not, the request's other fields come from the query."""
    answer_in: str | None = None
    """The field of the response that is sent. None: all of it."""

    @property
    def service(self) -> str:
        return "ScenarioService" if self.path.startswith(_SCENARIOS) else "JobService"

    @property
    def fields_in_path(self) -> list[str]:
        return re.findall(r"{(\w+)}", self.path)


ROUTES = (
    Route("POST", "/v1/plans", "CreateJob", HTTPStatus.ACCEPTED, has_body=True, answer_in="job"),
    Route("POST", "/v1/plans:check", "CheckJob", has_body=True),
    Route("GET", "/v1/plans", "ListJobs"),
    Route("POST", "/v1/plans/{id}:stop", "StopJob", answer_in="job"),
    Route("GET", "/v1/plans/{id}", "GetJob", answer_in="job"),
    Route("DELETE", "/v1/plans/{id}", "DeleteJob"),
    Route("GET", "/v1/plans/{id}/files/{name}", "GetJobFile", answer_in="content"),
    Route("POST", "/v1/scenarios", "CreateScenario", HTTPStatus.CREATED, True, "scenario"),
    Route("GET", "/v1/scenarios", "ListScenarios"),
    Route("POST", "/v1/scenarios/{id}:copy", "CopyScenario", HTTPStatus.CREATED, True, "scenario"),
    Route("POST", "/v1/scenarios/{id}:plan", "PlanScenario", HTTPStatus.ACCEPTED, True, "job"),
    Route(
        "POST",
        "/v1/scenarios/{id}:evaluate",
        "EvaluateScenario",
        has_body=True,
        answer_in="evaluation",
    ),
    Route("GET", "/v1/scenarios/{id}", "GetScenario", answer_in="scenario"),
    Route("PATCH", "/v1/scenarios/{id}", "UpdateScenario", has_body=True, answer_in="scenario"),
    Route("DELETE", "/v1/scenarios/{id}", "DeleteScenario"),
    Route("GET", "/v1/scenarios/{id}/files/{name}", "GetScenarioFile", answer_in="content"),
)
