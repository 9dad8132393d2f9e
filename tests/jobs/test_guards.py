"""Who may reach a job, and what its input cannot do."""

import ssl

import grpc
import httpx
import pytest
import trustme

from cellplan import NotFoundError
from cellplan.jobs import Jobs
from cellplan.v1 import jobs_pb2, scenarios_pb2
from cellplan_services.jobs.web.routes import ROUTES
from tests.jobs.samples import COSTS, QUICK, upload
from tests.jobs.server import Server, solver_flags
from tests.runtime.certificates import issue

each_route = pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.method)


@pytest.fixture(scope="module")
def job_id(ann):
    return ann.finished(ann.submit())["id"]


def call(caller, route, job_id, **headers):
    path = route.path.format(id=job_id, name="plan.json")
    return caller.request(route.verb, path, json=QUICK if route.has_body else None, headers=headers)


@each_route
@pytest.mark.parametrize("token", [None, "guess"])
def test_every_call_needs_the_token(server, job_id, route, token):
    assert call(server.caller(token), route, job_id).status_code == 401
    headers = [("authorization", f"Bearer {token}")] if token else []
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        method = channel.unary_stream(f"/cellplan.v1.{route.service}/{route.method}")
        assert method(b"", 60, headers).code() is grpc.StatusCode.UNAUTHENTICATED


def test_the_routes_are_all_the_methods():
    services = (module.DESCRIPTOR.services_by_name for module in (jobs_pb2, scenarios_pb2))
    methods = [(name, m.name) for own in services for name in own for m in own[name].methods]
    assert sorted((route.service, route.method) for route in ROUTES) == sorted(methods)


def test_another_tokens_scenario_is_as_if_it_were_not(server, ann):
    hers = ann.post("/v1/scenarios", files=upload()).json()["id"]
    with server.caller("bob") as bob:
        for route in [route for route in ROUTES if route.path.startswith("/v1/scenarios/")]:
            body = {"version": 1} if route.has_body else None
            paths = (route.path.format(id=own, name="plant.json") for own in (hers, "0" * 32))
            theirs, nobodys = (bob.request(route.verb, path, json=body) for path in paths)
            assert (theirs.status_code, theirs.text) == (404, nobodys.text)
        assert hers not in bob.get("/v1/scenarios").text


def test_another_tokens_job_is_as_if_it_were_not(server, ann, job_id):
    with server.caller("bob") as bob:
        for route in [route for route in ROUTES if route.path.startswith("/v1/plans/")]:
            theirs, nobodys = call(bob, route, job_id), call(bob, route, "0" * 32)
            assert (theirs.status_code, theirs.text) == (404, nobodys.text)
        assert job_id not in bob.get("/v1/plans").text
    with Jobs.connect(server.address, token="bob") as jobs, pytest.raises(NotFoundError):
        jobs.get(job_id)
    assert ann.job(job_id)["state"] == "done"


@each_route
@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://other.invalid"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:1"},
        {"sec-fetch-site": "cross-site", "sec-fetch-dest": "script"},
        {"sec-fetch-site": "same-site", "sec-fetch-dest": "iframe"},
        {"host": "other.invalid", "origin": "http://other.invalid"},
    ],
    ids=lambda headers: next(iter(headers.values())),
)
def test_another_sites_page_is_refused(desktop, route, headers):
    with desktop.caller() as caller:
        refusal = call(caller, route, "0" * 32, **headers)
    assert (refusal.status_code, "access-control-allow-origin" in refusal.headers) == (403, False)


@pytest.mark.parametrize("host", ["localhost:8080", "[::1]:8080", "10.1.2.3", "planning-pc"])
def test_without_a_token_the_servers_own_names_will_do(desktop, host):
    headers = {"host": host, "origin": f"http://{host}"}
    assert desktop.caller().get("/v1/plans", headers=headers).status_code == 200


def test_a_files_name_is_no_path(server, ann, job_id, tmp_path):
    names = (f"{tmp_path}/routings.csv", "..\\..\\demand.csv")
    found = ann.post("/v1/plans:check", files=upload(names=names), data={"settings": COSTS}).json()
    assert [table["source"] for table in found["reading"]["tables"]] == [
        "routings.csv",
        "demand.csv",
    ]
    assert list(tmp_path.iterdir()) == []
    for name in ("..%2Fcellplan-jobs.sqlite", "%00", f"{server.folder}/cellplan-jobs.sqlite"):
        assert ann.get(f"/v1/plans/{job_id}/files/{name}").status_code == 404


def test_tls_and_client_certificates_guard_both_ports(tmp_path, solvers):
    authority = trustme.CA()
    own = issue(authority, tmp_path / "server", "127.0.0.1")
    client = issue(authority, tmp_path / "client", "mes.invalid")
    flags = f"--tls-cert={own.cert}", f"--tls-key={own.key}", f"--tls-client-ca={own.ca}"
    with Server(tmp_path, *flags, *solver_flags(solvers)) as server:
        trust = ssl.create_default_context(cafile=own.ca)
        for url in (server.url, server.url.replace("https", "http")):
            with pytest.raises(httpx.TransportError):
                httpx.get(f"{url}v1/plans", verify=trust, trust_env=False)
        trust.load_cert_chain(client.cert, client.key)
        job_id = server.caller(verify=trust).submit()
        with Jobs.connect(server.address, tls=client.trusting(own)) as jobs:
            assert jobs.get(job_id).id == job_id
