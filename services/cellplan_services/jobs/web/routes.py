"""Which method of JobService each route calls. The app and its description are made from these."""

import re
from dataclasses import dataclass
from http import HTTPStatus

KEY_HEADER = "Idempotency-Key"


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
)
