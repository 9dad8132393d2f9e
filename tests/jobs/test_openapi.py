"""/openapi.json, against the standard, the server's answers and a generator."""

import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import validate

from cellplan import Plan, Plant
from cellplan.v1 import jobs_pb2, plant_pb2
from tests.jobs.samples import COSTS, QUICK, ROUTINGS, upload
from tests.packaging.environments import Environment
from tests.stack.clients import PLANT_FILE

# It has an environment of its own, so that its pins cannot clash with ours.
GENERATOR = "openapi-python-client==0.29.1"
SCRIPT = """
import json, sys, time
from generated import AuthenticatedClient
from generated.api.plans import create_job, get_job, get_job_file
from generated.models import CreateJobRequest, JobOptions, Plant

client = AuthenticatedClient(sys.argv[1], "ann", httpx_args={"trust_env": False})
plant = Plant.from_dict(json.load(open(sys.argv[2])))
request = CreateJobRequest(plant=plant, options=JobOptions(cells=2))
job = create_job.sync(client=client, body=request)
while job.state in ("queued", "running"):
    time.sleep(0.1)
    job = get_job.sync(job.id, client=client)
open("plan.json", "wb").write(get_job_file.sync(job.id, "plan.json", client=client).payload.read())
"""


@pytest.fixture(scope="module")
def description(server):
    return server.caller().get("/openapi.json").json()


def test_it_is_valid_and_has_the_protos_fields_and_words(description):
    validate(description)
    schemas = description["components"]["schemas"]
    for message in (*plant_pb2.DESCRIPTOR.message_types_by_name.values(), jobs_pb2.Job.DESCRIPTOR):
        fields = schemas[message.name]["properties"]
        assert fields.keys() == set(message.fields_by_name)
        assert all(field["description"] for field in fields.values())
    assert schemas["Period"]["properties"]["hours"]["description"].startswith("Working hours")


def test_answers_fit_their_schemas_with_nothing_left_out(description, ann):
    strict = {
        name: schema | {"additionalProperties": False}
        for name, schema in description["components"]["schemas"].items()
    }
    job_id = ann.finished(ann.submit())["id"]
    unclear = upload(routings=ROUTINGS.replace("minutes", "time"))
    scenario_id = ann.post("/v1/scenarios", files=upload()).json()["id"]
    floor = {"answers": [COSTS], "cells": [{"name": "A"}], "options": {"effort": 0.01}}
    for verb, path, body in [
        ("post", "/v1/plans", {"json": QUICK}),
        ("post", "/v1/plans", {"json": {"plan": {}}}),
        ("post", "/v1/plans", {"files": unclear}),
        ("post", "/v1/plans:check", {"files": upload()}),
        ("post", "/v1/plans:check", {"files": unclear}),
        ("get", "/v1/plans", {}),
        ("get", "/v1/plans/{id}", {}),
        ("post", "/v1/plans/{id}:stop", {}),
        ("delete", "/v1/plans/{id}", {}),
        ("get", "/v1/plans/{id}", {}),
        ("post", "/v1/scenarios", {"files": unclear}),
        ("patch", "/v1/scenarios/{id}", {"json": {"version": 1, "choices": floor}}),
        ("patch", "/v1/scenarios/{id}", {"json": {"version": 1}}),
        ("post", "/v1/scenarios/{id}:evaluate", {"json": {"lead_time": True}}),
        ("post", "/v1/scenarios/{id}:plan", {}),
        ("post", "/v1/scenarios/{id}:copy", {}),
        ("get", "/v1/scenarios/{id}", {}),
        ("get", "/v1/scenarios", {}),
        ("delete", "/v1/scenarios/{id}", {}),
    ]:
        own = scenario_id if "scenarios" in path else job_id
        answer = ann.request(verb, path.format(id=own), **body)
        stated = description["paths"][path][verb]["responses"][str(answer.status_code)]
        schema = stated["content"][answer.headers["content-type"]]["schema"]
        OAS30Validator(schema | {"components": {"schemas": strict}}).validate(answer.json())


@pytest.mark.packaging
def test_a_generated_client_plans_the_example(server, ann, local, tmp_path):
    (tmp_path / "openapi.json").write_bytes(ann.get("/openapi.json").content)
    (tmp_path / "config.yaml").write_text("post_hooks: []")
    environment = Environment(tmp_path)
    environment.install(GENERATOR)
    flags = "--path=openapi.json", "--config=config.yaml", "--meta=none", "--output-path=generated"
    environment.output_of("openapi-python-client", "generate", *flags, "--fail-on-warning")
    environment.output_of("python", "-c", SCRIPT, server.url, PLANT_FILE)
    assert Plan.load(tmp_path / "plan.json") == local.plan(Plant.load(PLANT_FILE), cells=2)
