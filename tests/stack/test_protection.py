"""The stack with a token and TLS: every planning call is closed to those without the keys."""

import json
import shutil
import ssl
from dataclasses import dataclass

import grpc
import httpx
import pytest
import trustme

from cellplan import AuthenticationError, Plan, Planner, Plant, Tls
from cellplan._transport import retries
from cellplan._transport.channel import open_channel, read_credentials
from cellplan._transport.wire import Address
from cellplan.jobs import Jobs
from tests.jobs.server import Caller
from tests.runtime.certificates import issue
from tests.runtime.support import wait_until
from tests.stack.clients import PLANNING_CALLS, PLANT_FILE, need, need_node, post, run
from tests.stack.compose import Stack, compose_up, new_network
from tests.stack.container import ROOT

TOKEN = "s3cret"
PLANT = Plant.load(PLANT_FILE)


@dataclass(frozen=True)
class Protected:
    stack: Stack
    address: str
    tls: dict[str, Tls]
    """A client's settings, by the certificate that it shows."""

    def by_grpc(self, method, token, certificate, address=None):
        credentials = read_credentials(self.tls[certificate])
        headers = [("authorization", f"Bearer {token}")] if token else []
        with open_channel(Address.parse("", address or self.address), credentials) as channel:
            return channel.unary_stream(f"/cellplan.v1.{method}")(b"", 60, headers).code()

    def by_json(self, method, token, certificate):
        tls = self.tls[certificate]
        flags = ["--cacert", tls.ca, *(("--cert", tls.cert, "--key", tls.key) if tls.cert else ())]
        flags += ["--header", f"authorization: Bearer {token}"] if token else []
        return post(f"https://{self.address}/cellplan.v1.{method}", {}, *flags)


@pytest.fixture(scope="module")
def mutual(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    outside = trustme.CA()
    network = new_network()
    hosts = [f"{network}.{n}" for n in range(1, 9)]
    public = issue(outside, folder / "public", *hosts)
    internal = issue(trustme.CA(), folder / "internal", "cellplan.internal", *hosts)
    tls = {
        "right": issue(outside, folder / "client", "mes.invalid").trusting(public),
        "wrong": issue(trustme.CA(), folder / "stranger", "mes.invalid").trusting(public),
        "missing": Tls(ca=public.ca),
        "internal": internal.trusting(internal),
        "not internal": public.trusting(internal),
    }
    variables = {"CELLPLAN_CERTS": str(folder), "CELLPLAN_GATEWAY_MODE": "mtls"}
    overrides = ["deploy/compose.tls.yml"]
    with compose_up(1, overrides, network, CELLPLAN_TOKEN=TOKEN, **variables) as stack:
        yield Protected(stack, stack.address, tls)


@pytest.fixture(scope="module")
def one_way(mutual):
    """A second gateway before the same services, which asks for no client certificate."""
    gateway = mutual.stack.add("gateway", command=["tls"])
    gateway.wait_until_healthy()
    return Protected(mutual.stack, gateway.address(8080), mutual.tls)


@pytest.mark.parametrize("method", PLANNING_CALLS)
def test_the_right_keys_reach_the_service_which_finds_the_request_empty(mutual, method):
    assert mutual.by_grpc(method, TOKEN, "right") is grpc.StatusCode.INVALID_ARGUMENT
    assert mutual.by_json(method, TOKEN, "right")[0] == 400


@pytest.mark.parametrize("token", [None, "guess"])
@pytest.mark.parametrize("method", PLANNING_CALLS)
def test_a_missing_or_wrong_token_is_refused(mutual, method, token):
    assert mutual.by_grpc(method, token, "right") is grpc.StatusCode.UNAUTHENTICATED
    assert mutual.by_json(method, token, "right")[0] == 401


@pytest.mark.parametrize("certificate", ["missing", "wrong"])
@pytest.mark.parametrize("method", PLANNING_CALLS)
def test_a_missing_or_wrong_certificate_is_refused(mutual, method, certificate):
    assert mutual.by_grpc(method, TOKEN, certificate) is grpc.StatusCode.UNAVAILABLE
    assert mutual.by_json(method, TOKEN, certificate) == (0, "")


def test_a_service_lets_in_only_the_gateways_certificate(mutual):
    address = mutual.stack.live("assignment")[0].address(50051)
    method = "AssignmentService/CheckPlant"
    assert mutual.by_grpc(method, TOKEN, "internal", address) is grpc.StatusCode.INVALID_ARGUMENT
    assert mutual.by_grpc(method, TOKEN, "not internal", address) is grpc.StatusCode.UNAVAILABLE


@pytest.mark.parametrize(
    ("token", "certificate"), [("guess", "right"), (TOKEN, "missing"), (TOKEN, "wrong")]
)
def test_the_sdk_calls_each_refusal_an_authentication_error(
    mutual, token, certificate, monkeypatch
):
    monkeypatch.setattr(retries, "UNKNOWN_ADDRESS_SECONDS", 0.3)
    with (
        mutual.stack.planner(token=token, tls=mutual.tls[certificate]) as planner,
        pytest.raises(AuthenticationError),
    ):
        planner.check(PLANT)


def test_the_command_plans_with_the_keys_and_explains_a_refusal(mutual, tmp_path):
    tls = mutual.tls["right"]
    command = ["cellplan", "plan", PLANT_FILE, "--cells", 2, "--no-refine", "--out", tmp_path]
    command += ["--server", mutual.stack.address, "--tls-ca", tls.ca]
    command += ["--tls-client-cert", tls.cert, "--tls-client-key", tls.key]
    refused = run(command)
    assert refused.returncode == 3
    assert refused.stderr.endswith("a bearer token is required\n")
    assert run(command, CELLPLAN_TOKEN=TOKEN).returncode == 0
    assert Plan.load(tmp_path / "plan.json") == Planner.local().plan(PLANT, cells=2, refine=False)


def test_a_gateway_starts_and_drains_from_files_with_crlf_line_ends(mutual, tmp_path):
    certificates = mutual.stack.specs["gateway"]["volumes"]
    for file in shutil.copytree(ROOT / "deploy/envoy", tmp_path / "envoy").iterdir():
        if file.suffix != ".binpb":
            file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    volumes = [{"target": "/etc/envoy", "source": tmp_path / "envoy"}, *certificates]
    gateway = mutual.stack.add("gateway", volumes=volumes)
    gateway.wait_until_healthy()
    copy = Protected(mutual.stack, gateway.address(8080), mutual.tls)
    assert copy.by_json("AssignmentService/CheckPlant", TOKEN, "right")[0] == 400
    gateway.process.terminate()
    assert gateway.process.wait(60) == 0


def test_plain_tls_needs_the_token_and_no_client_certificate(one_way):
    method = "AssignmentService/CheckPlant"
    assert one_way.by_grpc(method, TOKEN, "missing") is grpc.StatusCode.INVALID_ARGUMENT
    status, body = one_way.by_json(method, None, "missing")
    assert (status, json.loads(body)["message"]) == (401, "a bearer token is required")
    assert post(f"http://{one_way.address}/cellplan.v1.{method}", {}) == (0, "")


def test_http_1_0_passes_through_tls(one_way):
    url = f"https://{one_way.address}/cellplan.v1.AssignmentService/CheckPlant"
    flags = "--http1.0", "--cacert", one_way.tls["missing"].ca, "--oauth2-bearer", TOKEN
    assert post(url, {"plant": json.loads(PLANT_FILE.read_text())}, *flags)[0] == 200


def test_a_refusal_reaches_a_client_that_is_sending_a_large_body(one_way):
    body = {"plant": {"parts": [{"name": "x" * 100}] * 100_000}}
    url = f"https://{one_way.address}/cellplan.v1.AssignmentService/CheckPlant"
    assert post(url, body, "--cacert", one_way.tls["missing"].ca)[0] == 401


def test_the_curl_example_takes_a_token_and_an_authority(one_way):
    need("curl")
    command = ["examples/curl/plan.sh", PLANT_FILE, 1, f"https://{one_way.address}"]
    trust = {"CURL_CA_BUNDLE": str(one_way.tls["missing"].ca)}
    refused = run(command, **trust)
    assert refused.returncode == 1
    assert "the bearer token is wrong" in refused.stderr
    assert json.loads(run(command, **trust, CELLPLAN_TOKEN=TOKEN).stdout)["plan"]["cells"]


def test_the_node_example_takes_a_token_and_an_authority(one_way):
    need_node()
    command = ["node", "examples/node/plan.js", PLANT_FILE, 1, one_way.address]
    trust = {"CELLPLAN_TLS_CA": str(one_way.tls["missing"].ca)}
    refused = run(command, **trust)
    assert refused.returncode == 1
    assert "a bearer token is required" in refused.stderr
    assert json.loads(run(command, **trust, CELLPLAN_TOKEN=TOKEN).stdout)["cells"]


def test_jobs_pass_through_both_kinds_of_tls_and_need_the_keys(mutual, one_way, postgres):
    mutual.stack.add_jobs(postgres.new_store())
    embedded = Planner.local().plan(PLANT, cells=2, refine=False)

    def caller(gateway, token, certificate):
        tls = gateway.tls[certificate]
        trust = ssl.create_default_context(cafile=tls.ca)
        if tls.cert:
            trust.load_cert_chain(tls.cert, tls.key)
        return Caller(f"https://{gateway.address}", token, verify=trust)

    for gateway, certificate in ((mutual, "right"), (one_way, "missing")):
        with caller(gateway, TOKEN, certificate) as known:
            wait_until(lambda known=known: known.get("/").is_success)
            job_id = known.submit()
            assert "report.html" in known.files(job_id)
        with Jobs.connect(gateway.address, token=TOKEN, tls=gateway.tls[certificate]) as jobs:
            assert jobs.plan(job_id) == embedded
        assert caller(gateway, None, certificate).get("/v1/plans").status_code == 401
    for certificate in ("missing", "wrong"):
        with pytest.raises(httpx.TransportError):
            caller(mutual, TOKEN, certificate).get("/v1/plans")
