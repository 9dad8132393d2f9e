"""What the SDK tries again, and when it gives up."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest
from structlog.testing import capture_logs

from cellplan import CellplanError, DeadlineError, InvalidInputError, Planner, UnavailableError
from cellplan._transport import retries
from cellplan._transport.wire import Address
from cellplan.v1.clustering_pb2 import StreamFamiliesResponse
from tests.runtime.support import free_ports, wait_until
from tests.runtime.toy import ANSWER, PLANT, REQUEST, Held, stub_of, toy
from tests.servers import running

Code = grpc.StatusCode


@pytest.fixture
def nobody():
    return Address("127.0.0.1", *free_ports(1))


@pytest.fixture
def pool():
    with ThreadPoolExecutor(1) as threads:
        yield threads


@contextmanager
def proxy_that_fails(code, times):
    """Ends streams as a proxy does for a replica that dies. Gives a planner, and the tries' ids."""
    tries = []

    def stream(_request, context):
        tries.append(dict(context.invocation_metadata())["x-request-id"])
        yield StreamFamiliesResponse(progress={"stage": "families"}).SerializeToString()
        if len(tries) <= times:
            context.abort(code, "stream reset")
        yield StreamFamiliesResponse(families=ANSWER).SerializeToString()

    methods = {"StreamFamilies": grpc.unary_stream_rpc_method_handler(stream)}
    handler = grpc.method_handlers_generic_handler("cellplan.v1.ClusteringService", methods)
    server = grpc.server(ThreadPoolExecutor(2), [handler])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        with Planner.connect(f"127.0.0.1:{port}") as planner:
            yield planner, tries
    finally:
        server.stop(0)


@pytest.mark.parametrize("code", [Code.INTERNAL, Code.UNAVAILABLE, Code.CANCELLED])
def test_a_broken_stream_is_tried_again_under_the_same_id(code):
    with proxy_that_fails(code, times=2) as (planner, tries):
        assert planner.families(PLANT, request_id="a").voids == ANSWER.voids
    assert tries == ["a"] * 3


def test_a_request_that_breaks_every_replica_is_given_up():
    with (
        proxy_that_fails(Code.INTERNAL, times=99) as (planner, tries),
        pytest.raises(UnavailableError, match="broke off"),
    ):
        planner.families(PLANT)
    assert len(tries) == 1 + retries.MOST_INTERRUPTIONS


@pytest.mark.parametrize(
    "code", [Code.INVALID_ARGUMENT, Code.UNAUTHENTICATED, Code.RESOURCE_EXHAUSTED, Code.NOT_FOUND]
)
def test_a_refusal_that_would_be_repeated_is_final(code):
    with proxy_that_fails(code, times=1) as (planner, tries), pytest.raises(CellplanError):
        planner.families(PLANT)
    assert len(tries) == 1


def test_a_busy_replica_is_tried_until_it_has_room(pool):
    held = Held()
    with (
        capture_logs() as lines,
        running(toy(held), concurrency=1, queue=0) as replica,
        stub_of(replica) as stub,
        Planner.connect(str(replica.address)) as planner,
    ):
        _blocker = stub.FormFamilies.future(REQUEST)
        wait_until(lambda: held.seeds)
        outcome = pool.submit(planner.families, PLANT, timeout=60)
        wait_until(lambda: sum(line.get("code") == "RESOURCE_EXHAUSTED" for line in lines) >= 2)
        held.let_go.set()
        assert outcome.result().voids == ANSWER.voids


def test_a_call_outlives_the_restart_of_its_service(nobody, pool):
    held = Held()
    with Planner.connect(str(nobody)) as planner:
        with running(toy(held), listen=nobody):
            outcome = pool.submit(planner.families, PLANT, timeout=60)
            wait_until(lambda: held.seeds)
        with running(toy(), listen=nobody):
            assert outcome.result().voids == ANSWER.voids


def test_an_address_where_nothing_listens_is_named(nobody, monkeypatch):
    monkeypatch.setattr(retries, "UNKNOWN_ADDRESS_SECONDS", 0.2)
    with Planner.connect(str(nobody)) as sdk, pytest.raises(UnavailableError, match=str(nobody)):
        sdk.families(PLANT)


def test_retries_end_at_the_deadline_and_tell_what_went_wrong(nobody):
    with Planner.connect(str(nobody)) as sdk, pytest.raises(DeadlineError, match="no answer from"):
        sdk.families(PLANT, timeout=1)


def test_a_distant_deadline_has_not_passed():
    with running(toy()) as replica, Planner.connect(str(replica.address)) as planner:
        assert planner.families(PLANT, timeout=1e300).voids == ANSWER.voids


def test_loopback_does_not_go_through_a_proxy(nobody, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://{nobody}")
    monkeypatch.setenv("no_proxy", "")
    with running(toy()) as replica, Planner.connect(str(replica.address)) as planner:
        assert planner.families(PLANT).voids == ANSWER.voids


@pytest.mark.parametrize(
    "address", ["", "localhost", "http://localhost:8080", "localhost:99999", "a b:1", "::1:80", 80]
)
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InvalidInputError, match="must be HOST:PORT"):
        Planner.connect(address)


def test_misuse_is_explained():
    with running(toy()) as replica:
        with Planner.connect(clustering=str(replica.address)) as planner:
            with pytest.raises(InvalidInputError, match="assignment service, whose address"):
                planner.check(PLANT)
            with pytest.raises(InvalidInputError, match="request_id"):
                planner.families(PLANT, request_id="Auftrag für\nMontag")
        with pytest.raises(CellplanError, match="closed"):
            planner.families(PLANT)
        with (
            Planner.connect(str(replica.address)) as planner,
            pytest.raises(CellplanError, match="neither the gateway nor the service"),
        ):
            planner.check(PLANT)
