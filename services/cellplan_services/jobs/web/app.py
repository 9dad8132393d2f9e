"""The way of one HTTP call: guard, authenticate, receive, read, answer, and account for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from http import HTTPStatus
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Any

import anyio
import grpc
from google.protobuf.message_factory import GetMessageClass
from starlette import routing
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from cellplan._errors import invalid
from cellplan._transport import wire
from cellplan_services.jobs.scenarios.operations import PICTURE
from cellplan_services.jobs.web import answers, forms, guards
from cellplan_services.jobs.web.openapi import describe
from cellplan_services.jobs.web.routes import HOMES, KEY_HEADER, ROUTES, Route
from cellplan_services.jobs.web.uploads import Uploads, discard_rest
from cellplan_services.runtime.call_record import CallRecord
from cellplan_services.runtime.json_requests import read_request
from cellplan_services.runtime.metrics import Metrics
from cellplan_services.runtime.security import Security
from cellplan_services.runtime.service import Lane, Service
from cellplan_services.runtime.statuses import Status

_THREADS = {Lane.CHECK: 4, Lane.PRICE: 4, Lane.LOOKUP: 8}
_PAGE_POLICY = (
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# The same for each of the gateway's tries at one call, which so makes one job at most.
_GATEWAYS_KEY_HEADER = "x-cellplan-call"
_VIEWER = "viewer.html"


class WebApp(Starlette):
    def __init__(
        self,
        services: Sequence[Service],
        security: Security,
        metrics: Metrics,
        is_ready: Callable[[], bool],
    ) -> None:
        self._services = {service.descriptor.name: service.descriptor for service in services}
        self._methods = {method.name: method for service in services for method in service.methods}
        self._security = security
        self._metrics = metrics
        self._uploads = Uploads()
        self._lanes = {lane: anyio.CapacityLimiter(threads) for lane, threads in _THREADS.items()}

        async def readiness(_request: Request) -> Response:
            ready = is_ready()
            status = HTTPStatus.OK if ready else HTTPStatus.SERVICE_UNAVAILABLE
            return answers.json_answer({"ready": ready}, status)

        calls = [
            routing.Route(
                route.path.replace("{name}", "{name:path}"),
                partial(self._call, route),
                methods=[route.verb],
            )
            for route in ROUTES
        ]
        others = [_constant("/openapi.json", answers.json_answer(describe()))]
        others += _page(resources.files(__package__) / "page")
        others.append(routing.Route("/ready", readiness))
        super().__init__(routes=[*calls, *others], exception_handlers={HTTPException: _no_route})
        self.router.redirect_slashes = False

    async def _call(self, route: Route, request: Request) -> Response:
        record = CallRecord(route.method, request.headers, self._metrics)
        code = grpc.StatusCode.OK
        try:
            response = await self._answer(route, request)
        except ClientDisconnect:
            code, response = grpc.StatusCode.CANCELLED, Response(status_code=400)
        except Exception as error:
            status = record.failed(error)
            code, response = status.code, answers.refusal(request.headers, status, error)
            await discard_rest(request)
        # Polling would fill the log.
        record.ended(code, is_logged=route.verb != "GET" or code is not grpc.StatusCode.OK)
        response.headers[wire.REQUEST_ID_HEADER] = record.request_id
        return response

    async def _answer(self, route: Route, request: Request) -> Response:
        guards.check_host(request.headers, self._security)
        guards.check_origin(route.verb, request.headers)
        caller = self._security.authenticate(request.headers.get("authorization"))
        lane = self._lanes[self._methods[route.method].lane]
        work = partial(self._work, route, request, caller)
        if not route.has_body:
            return await anyio.to_thread.run_sync(work, b"", limiter=lane)
        async with self._uploads.body_of(request) as body:
            return await anyio.to_thread.run_sync(work, body, limiter=lane)

    def _work(self, route: Route, request: Request, caller: str, body: bytes) -> Response:
        """On a thread, as a large request takes seconds to parse."""
        kind = GetMessageClass(
            self._services[route.service].methods_by_name[route.method].input_type
        )
        message = _message(kind, request, body)
        answer: Any = self._methods[route.method].operation(message, caller)
        if route.answer_in:
            answer = getattr(answer, route.answer_in)
        if isinstance(answer, bytes):
            is_picture = message.name == PICTURE
            return (
                answers.picture_answer(answer)
                if is_picture
                else answers.file_answer(message.name, answer)
            )
        response = answers.message_answer(answer, route.status)
        if route.status is not HTTPStatus.OK and route.answer_in:
            response.headers["location"] = f"{HOMES[route.answer_in]}/{answer.id}"
        return response


def _message(kind: Any, request: Request, body: bytes) -> Any:
    content_type = request.headers.get("content-type", "")
    query = request.scope["query_string"].decode(errors="replace")
    if body and hasattr(kind(), "files") and content_type.lower().startswith(forms.MEDIA_TYPE):
        message = kind()
        forms.read_form(message, body, content_type)
        message.MergeFrom(read_request(kind, b"", query=query))
    else:
        message = read_request(kind, body, content_type, query)
    for name, value in request.path_params.items():
        setattr(message, name, value)
    if hasattr(message, "idempotency_key"):
        keys = {message.idempotency_key, request.headers.get(KEY_HEADER, "")} - {""}
        if len(keys) > 1:
            raise invalid("idempotency_key", f"differs from the header {KEY_HEADER}")
        message.idempotency_key = next(iter(keys), request.headers.get(_GATEWAYS_KEY_HEADER, ""))
    return message


def _page(folder: Traversable, at: str = "/page") -> Iterator[routing.Route]:
    for file in folder.iterdir():
        if file.is_dir():
            yield from _page(file, f"{at}/{file.name}")
            continue
        policy = answers.SANDBOX if file.name == _VIEWER else _PAGE_POLICY
        path = "/" if file.name == "index.html" else f"{at}/{file.name}"
        yield _constant(path, answers.file_answer(file.name, file.read_bytes(), policy))


def _constant(path: str, response: Response) -> routing.Route:
    return routing.Route(path, response, methods=["GET"])


async def _no_route(request: Request, error: Exception) -> Response:
    await discard_rest(request)
    is_unknown = isinstance(error, HTTPException) and error.status_code == HTTPStatus.NOT_FOUND
    code = grpc.StatusCode.NOT_FOUND if is_unknown else grpc.StatusCode.UNIMPLEMENTED
    return answers.refusal(
        request.headers, Status(code, "there is no such route; /openapi.json lists them")
    )
