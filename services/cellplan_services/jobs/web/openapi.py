"""/openapi.json, made from the routes and the protos. Version 3.0 is what most generators read."""

from typing import Any

from cellplan import __version__
from cellplan_services.jobs.web import forms
from cellplan_services.jobs.web.routes import KEY_HEADER, ROUTES, Route
from cellplan_services.jobs.web.schemas import Contract, Schema, reference

_TAGS = {"JobService": "plans", "ScenarioService": "scenarios"}
_BINARY = {"type": "string", "format": "binary"}
_REFUSALS = {
    "400": "The request is faulty, or its constraints conflict. The details list each fault.",
    "401": "The token is missing or wrong.",
    "403": "The request may have come from another site's page.",
    "503": "The store cannot be used just now. Try again.",
}
_REFUSALS_OF_JOBS = {"404": "The caller has no such job or scenario, or it has no such file."}
_REFUSALS_OF_UPLOADS = {
    "413": "The request is too large.",
    "429": "The server, its queue or its store is full. Try again later.",
}
_CONFLICTS = {
    "idempotency_key": "The idempotency key was used for another request.",
    "version": "The scenario is at another version.",
}


def describe() -> dict[str, Any]:
    contract = Contract()
    paths: dict[str, Any] = {}
    for route in ROUTES:
        paths.setdefault(route.path, {})[route.verb.lower()] = _operation(route, contract)
    paths["/"] = _plain("getPage", "The planner's page.", "text/html", "string")
    paths["/page/{name}"] = _plain("getPageFile", "A file of that page.", "text/plain", "string")
    name = {"type": "string", "description": "The page names them, and they may change."}
    paths["/page/{name}"]["parameters"] = [_parameter("name", "path", name)]
    paths["/openapi.json"] = _plain("getOpenApi", "This description.", "application/json", "object")
    paths["/ready"] = _plain(
        "getReady", "Whether the server is ready.", "application/json", "object"
    )
    error = _error(contract)
    return {
        "openapi": "3.0.3",
        "info": {
            "title": "cellplan",
            "version": __version__,
            "description": "\n\n".join(map(contract.comment, _TAGS)),
        },
        "security": [{"token": []}, {}],
        "paths": paths,
        "components": {
            "schemas": dict(sorted({**contract.used, **error}.items())),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, contract: Contract) -> dict[str, Any]:
    request, response = contract.method(route.service, route.method)
    fields = contract.properties(request)
    refusals = _REFUSALS | (_REFUSALS_OF_JOBS if route.fields_in_path else {})
    operation: dict[str, Any] = {
        "operationId": route.method[0].lower() + route.method[1:],
        "tags": [_TAGS[route.service]],
        "summary": contract.comment(f"{route.service}.{route.method}"),
        "parameters": [_parameter(name, "path", fields.pop(name)) for name in route.fields_in_path],
    }
    if conflicts := [meaning for name, meaning in _CONFLICTS.items() if name in fields]:
        refusals["409"] = " ".join(conflicts)
    if key := fields.pop("idempotency_key", None):
        operation["parameters"].append(_parameter(KEY_HEADER, "header", key))
    if route.has_body:
        operation["requestBody"] = _body(request, fields, contract)
        refusals |= _REFUSALS_OF_UPLOADS
    else:
        operation["parameters"] += [_parameter(name, "query", f) for name, f in fields.items()]
    operation["responses"] = {str(route.status.value): _answer(route, response, contract)} | {
        status: _json(meaning, reference("Error")) for status, meaning in sorted(refusals.items())
    }
    return operation


def _parameter(name: str, place: str, field: Schema) -> dict[str, Any]:
    schema = dict(field)
    described = {"name": name, "in": place, "description": schema.pop("description")}
    return described | {"required": place == "path", "schema": schema}


def _body(request: str, fields: dict[str, Schema], contract: Contract) -> dict[str, Any]:
    content: dict[str, Any] = {"application/json": {"schema": contract.refer_to(request)}}
    if "files" in fields:
        content[forms.MEDIA_TYPE] = _form(fields)
    return {"required": True, "content": content}


def _form(fields: dict[str, Schema]) -> dict[str, Any]:
    in_form = {name: field for name, field in fields.items() if name != "plant"}
    in_form["files"] = fields["files"] | {"items": _BINARY}
    for name, schema in {"settings": {"type": "string"}, "picture": _BINARY}.items():
        if name in fields:
            in_form[name] = schema | {"description": fields[name]["description"]}
    required = {"required": ["files"]} if "plant" in fields else {}
    in_json = (name for name, field in in_form.items() if "allOf" in field)
    return {
        "schema": {"type": "object", **required, "properties": in_form},
        "encoding": {name: {"contentType": "application/json"} for name in in_json},
    }


def _answer(route: Route, response: str, contract: Contract) -> dict[str, Any]:
    if route.answer_in is None:
        return _json(contract.comment(response), contract.refer_to(response))
    field = contract.properties(response)[route.answer_in]
    if field.get("format") == "byte":
        content = {"application/octet-stream": {"schema": _BINARY}}
        return {"description": field["description"], "content": content}
    return _json(field["description"], field["allOf"][0])


def _json(description: str, schema: Schema) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _plain(name: str, summary: str, media_type: str, kind: str) -> dict[str, Any]:
    answer = {"description": summary, "content": {media_type: {"schema": {"type": kind}}}}
    operation = {"operationId": name, "tags": ["server"], "summary": summary, "security": []}
    return {"get": operation | {"responses": {"200": answer}}}


def _error(contract: Contract) -> dict[str, Schema]:
    """ErrorStatus, whose details are an Any in protobuf and spelled out in JSON."""
    faults = {"@type": {"type": "string"}, **contract.properties("ErrorFaults")}
    kinds: dict[str, Schema] = {
        "code": {"type": "integer"},
        "message": {"type": "string"},
        "details": {"type": "array", "items": reference("ErrorDetail")},
    }
    fields = {
        name: kind | {"description": contract.comment(f"ErrorStatus.{name}")}
        for name, kind in kinds.items()
    } | contract.properties("Questions")
    return {
        "Error": {"type": "object", "description": "Why a call was refused.", "properties": fields},
        "ErrorDetail": {"type": "object", "description": "A list of faults.", "properties": faults},
    }
