"""Real Envoy before two replicas of each service."""

import dataclasses
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor, wait

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from benchmarks.plants import made_up_plant
from cellplan import GeneticOptions, InvalidInputError, Part, Plan, Planner, Plant
from cellplan._codec import to_json
from cellplan.jobs import Jobs, Scenarios
from cellplan.v1 import plant_pb2
from tests.jobs.samples import ENDLESS, QUICK
from tests.jobs.server import Caller, faults_in
from tests.pages import block
from tests.runtime.support import http_get, wait_until
from tests.stack.clients import PLANNING_CALLS, PLANT_FILE, need, need_node, post, run
from tests.stack.compose import SERVICES, compose_up

PLANT = Plant.load(PLANT_FILE)
# With the greatest effort, refining it takes far longer than any test waits.
SLOW_PLANT = made_up_plant(parts=200, machines=30, periods=8, cells=5, seed=1)


@pytest.fixture(scope="module")
def stack():
    with compose_up(replicas=2) as stack:
        yield stack


@pytest.fixture(scope="module")
def planner(stack):
    with stack.planner() as planner:
        yield planner


@pytest.fixture(scope="module")
def embedded():
    return Planner.local().plan(PLANT, cells=2)


@pytest.fixture(scope="module")
def slow_request(stack):
    plant = to_json(plant_pb2.Plant, SLOW_PLANT)
    answer = call(
        stack, "ClusteringService/FormFamilies", {"plant": plant, "options": {"cells": 5}}
    )
    return {"plant": plant, **answer, "options": {"effort": 1000}}


def url(stack, method):
    return f"http://{stack.address}/cellplan.v1.{method}"


def call(stack, method, request):
    status, body = post(url(stack, method), request)
    assert status == 200, body
    return json.loads(body)


def as_sent(plan):
    """The plan without what the SDK adds to it."""
    return dataclasses.replace(plan, plant=None, families=None)


def loaded(text, folder):
    (folder / "plan.json").write_text(text)
    return Plan.load(folder / "plan.json")


def solves_running(stack):
    return [replica.metric("cellplan_calls_running") for replica in stack.live("assignment")]


def test_the_sdk_gets_the_embedded_plan(planner, embedded):
    assert planner.plan(PLANT, cells=2) == embedded
    assert planner.evaluate(PLANT, embedded) == Planner.local().evaluate(PLANT, embedded)
    assert planner.check(PLANT) == Planner.local().check(PLANT)


def test_the_command_gets_the_embedded_plan(stack, embedded, tmp_path):
    command = ["cellplan", "plan", PLANT_FILE, "--cells", 2, "--out", tmp_path]
    done = run(command, CELLPLAN_SERVER=stack.address)
    assert done.returncode == 0, done.stderr
    assert Plan.load(tmp_path / "plan.json") == embedded


def test_the_curl_example_gets_the_embedded_plan(stack, embedded, tmp_path):
    need("curl")
    done = run(["examples/curl/plan.sh", "examples/plant.json", 2, f"http://{stack.address}"])
    assert done.returncode == 0, done.stderr
    assert loaded(done.stdout, tmp_path) == as_sent(embedded)


def test_the_docs_show_a_refusal_as_it_is(stack):
    need("curl")
    script = block("integration.md", "sh", "max_spce").replace("127.0.0.1:8080", stack.address)
    shown = block("integration.md", "json", "max_spce")
    assert json.loads(run(["sh", "-c", script]).stdout) == json.loads(shown)


def test_the_node_example_gets_the_embedded_plan(stack, embedded, tmp_path):
    need_node()
    done = run(["node", "examples/node/plan.js", "examples/plant.json", 2, stack.address])
    assert done.returncode == 0, done.stderr
    assert loaded(done.stdout, tmp_path) == as_sent(embedded)


def test_json_has_the_protos_field_names_and_prints_zeros(stack):
    request = {"plant": json.loads(PLANT_FILE.read_text()), "options": {"cells": 1}}
    families = call(stack, "ClusteringService/FormFamilies", request)["families"]
    assert (families["exceptional_elements"], families["scores"]) == (0, [])


def test_faults_reach_the_sdk_as_they_are_locally_and_json_as_details(stack, planner):
    faulty = Plant([Part(f"Gehäuse {n}", {"Lathe": -1}) for n in range(150)])
    with pytest.raises(InvalidInputError) as local:
        Planner.local().families(faulty)
    with pytest.raises(InvalidInputError) as remote:
        planner.families(faulty)
    request = {"plant": to_json(plant_pb2.Plant, faulty)}
    status, body = post(url(stack, "ClusteringService/FormFamilies"), request)

    assert remote.value.faults == local.value.faults
    first = json.loads(body)["details"][0]["field_violations"][0]
    assert (status, first["field"]) == (400, local.value.faults[0].field)


@pytest.mark.parametrize(
    ("method", "body", "status"),
    [
        ("ClusteringService/FormFamilies", "{", 400),
        ("ClusteringService/FormFamilies", '{"options": {"cells": "two"}}', 400),
        ("ClusteringService/Plan", "{}", 404),
    ],
)
def test_json_that_is_no_request_is_refused(stack, method, body, status):
    assert post(url(stack, method), body)[0] == status


@pytest.mark.parametrize("method", PLANNING_CALLS)
def test_a_misspelled_field_is_refused_by_its_path_on_every_route(stack, method):
    status, body = post(url(stack, method), {"plant": {"cells": [{"max_spce": 1}]}})
    [fault] = json.loads(body)["details"][0]["field_violations"]
    assert (status, fault["field"]) == (400, "plant.cells[0].max_spce")


@pytest.mark.parametrize("flags", [(), ("--http1.0",), ("--http1.0", "--header", "host:")])
def test_http_1_0_a_byte_order_mark_and_options_in_the_query_are_taken(stack, flags):
    method, plant = "ClusteringService/FormFamilies", json.loads(PLANT_FILE.read_text())
    marked = "\ufeff" + json.dumps({"plant": plant})
    status, body = post(url(stack, f"{method}?options.cells=1"), marked, *flags)
    assert status == 200
    assert json.loads(body) == call(stack, method, {"plant": plant, "options": {"cells": 1}})


def test_a_deadline_in_json_ends_in_a_status(stack, slow_request):
    flags = "--header", "grpc-timeout: 200m"
    status, body = post(url(stack, "AssignmentService/Assign"), slow_request, *flags)
    assert (status, json.loads(body)["code"]) == (504, 4)
    wait_until(lambda: sum(solves_running(stack)) == 0)


@pytest.mark.parametrize("flags", [(), ("--header", "transfer-encoding: chunked")])
def test_json_past_the_limit_is_refused_by_name(stack, flags, tmp_path):
    with (tmp_path / "body").open("wb") as body:
        body.truncate(257 * 2**20)
    refusal = post(url(stack, "AssignmentService/CheckPlant"), tmp_path / "body", *flags)
    assert refusal == (413, "the request is past the gateway's limit of 256 MiB")


def test_one_request_id_is_in_the_logs_of_every_hop_and_no_plant_data_is(stack, planner):
    planner.plan(PLANT, cells=2, effort=0.1, request_id="order-17")
    with pytest.raises(InvalidInputError, match="Shaft"):
        planner.check(Plant([Part("Shaft"), Part("Shaft")]), request_id="order-18")

    def lines(name, request_id):
        logs = [line for replica in stack.live(name) for line in replica.logs()]
        return [line for line in logs if line.get("request_id") == request_id]

    wait_until(lambda: lines("gateway", "order-18"))
    assert [len(lines(name, "order-17")) for name in (*SERVICES, "gateway")] == [2, 2, 2]
    everything = json.dumps([one.logs() for name in stack.replicas for one in stack.live(name)])
    assert not re.search("Shaft|Lathe", everything)


def test_health_and_reflection_cover_both_services(stack):
    names = [f"cellplan.v1.{name.title()}Service" for name in SERVICES]
    with grpc.insecure_channel(stack.address, [("grpc.enable_http_proxy", 0)]) as channel:
        for name in ("", *names):
            answer = health_pb2_grpc.HealthStub(channel).Check(
                health_pb2.HealthCheckRequest(service=name)
            )
            assert answer.status == answer.SERVING
        reflected = ProtoReflectionDescriptorDatabase(channel)
        assert set(names) < set(reflected.get_services())
        assert reflected.FindFileContainingSymbol(names[1]).name == "cellplan/v1/assignment.proto"
    assert http_get(f"http://{stack.address}/ready")[0] == 200


@pytest.mark.parametrize("page", ["config_dump", "drain_listeners", "healthcheck/fail"])
def test_the_gateways_metrics_port_has_no_controls(stack, page):
    assert post(f"http://{stack.gateway.address(9901)}/{page}", "")[0] == 403


def test_calls_avoid_a_busy_replica_and_a_vanished_client_frees_it(
    stack, planner, slow_request, tmp_path
):
    need("curl")
    (tmp_path / "slow.json").write_text(json.dumps(slow_request))
    command = ["curl", "-s", "--noproxy", "*", "-d", f"@{tmp_path}/slow.json"]
    with subprocess.Popen([*command, url(stack, "AssignmentService/Assign")]) as client:
        try:
            wait_until(lambda: sum(solves_running(stack)) == 1)
            busy = stack.live("assignment")[solves_running(stack).index(1)]
            before = busy.metric("cellplan_calls_total")
            for _ in range(20):
                planner.check(PLANT)
            # One call in 4,096 draws no other replica.
            assert busy.metric("cellplan_calls_total") <= before + 1
        finally:
            client.kill()
    wait_until(lambda: sum(solves_running(stack)) == 0)


def test_a_solve_outlasts_envoys_default_timeout_in_grpc_and_in_json(stack, planner, slow_request):
    # With a limit on the spread, one search has nearly all of the time.
    options, rules = {"effort": 1000, "time_limit": 19}, {"max_spread": 0.2}
    request = slow_request | {"options": options | {"rules": rules}}
    families = planner.families(SLOW_PLANT, cells=5)
    with ThreadPoolExecutor() as pool:
        by_json = pool.submit(call, stack, "AssignmentService/Assign", request)
        by_grpc = pool.submit(planner.assign, SLOW_PLANT, families, **options, **rules)
        first, second = stack.live("assignment")
        with first.slowed(), second.slowed():
            wait([by_json, by_grpc], timeout=options["time_limit"])
    assert by_grpc.result().stopped_by == "time"
    assert by_json.result()["plan"]["stopped_by"] == "LIMIT_TIME"
    logs = [line for replica in stack.live("assignment") for line in replica.logs()]
    long = {line["method"] for line in logs if line.get("code") == "OK" and line["seconds"] > 15}
    assert long >= {"Assign", "StreamAssign"}


def test_20_000_parts_pass_in_grpc_and_in_json(stack, planner, tmp_path):
    plant = made_up_plant(parts=20_000, machines=40, periods=12, cells=4, seed=1)
    genetic = {"population": 4, "max_generations": 1, "local_search": False}
    by_grpc = planner.plan(plant, cells=4, genetic=GeneticOptions(**genetic), refine=False)

    request = {"plant": to_json(plant_pb2.Plant, plant)}
    options = {"options": {"cells": 4, "genetic": genetic}}
    request |= call(stack, "ClusteringService/FormFamilies", request | options)
    by_json = call(stack, "AssignmentService/Assign", request | {"options": {"refine": False}})

    assert len(by_grpc.families.parts) == 20_000
    assert loaded(json.dumps(by_json), tmp_path) == as_sent(by_grpc)


def test_jobs_are_served_beside_the_solvers(stack, embedded, postgres):
    stack.add_jobs(postgres.new_store())
    with Caller(f"http://{stack.address}") as caller, Jobs.connect(stack.address) as jobs:
        for path in ("/", "/page/main.js", "/openapi.json"):
            assert caller.get(path).status_code == 200
        form = {"files": {"files": ("plant.json", PLANT_FILE.read_bytes())}}
        job_id = caller.submit(None, data={"options": '{"cells": 2}'}, **form)
        assert jobs.plan(job_id) == jobs.plan(jobs.submit(PLANT, cells=2).id) == embedded
        assert faults_in(caller.post("/v1/plans", json={"plnt": {}})).keys() == {"plnt"}

        same_id = {"x-request-id": "order-18", "origin": f"http://{stack.address}"}
        assert caller.submit(QUICK, headers=same_id) != caller.submit(QUICK, headers=same_id)

        endless = caller.submit(ENDLESS)
        caller.refining(endless)
        assert caller.post(f"/v1/plans/{endless}:stop").status_code == 200
        assert caller.finished(endless)["summary"]["stopped_by"] == "time"
        assert caller.delete(f"/v1/plans/{endless}").status_code == 200
        assert len(jobs.list()) == 4

        made = caller.post("/v1/scenarios", **form).json()["id"]
        renaming = {"json": {"version": 1, "name": "Hall 2"}}
        assert caller.patch(f"/v1/scenarios/{made}", **renaming).status_code == 200
        with Scenarios.connect(stack.address) as scenarios:
            assert scenarios.get(made).name == "Hall 2"

    with grpc.insecure_channel(stack.address, [("grpc.enable_http_proxy", 0)]) as channel:
        for name in ("JobService", "ScenarioService"):
            asked = health_pb2.HealthCheckRequest(service=f"cellplan.v1.{name}")
            answer = health_pb2_grpc.HealthStub(channel).Check(asked)
            assert answer.status == answer.SERVING
