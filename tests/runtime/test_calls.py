"""A call's answer, progress and refusals, over real gRPC."""

import threading

import grpc
import pytest
from structlog.testing import capture_logs

from cellplan import (
    CellplanError,
    ConflictError,
    DeadlineError,
    Fault,
    InvalidInputError,
    Planner,
    Progress,
)
from cellplan._transport import wire
from cellplan.v1 import errors_pb2, families_pb2
from cellplan_services.runtime import calls
from tests.runtime.support import wait_until
from tests.runtime.toy import (
    ANSWER,
    PLANT,
    REQUEST,
    STREAM_REQUEST,
    Held,
    channel_to,
    raising,
    stub_of,
    toy,
)
from tests.servers import running

FORM_FAMILIES = "/cellplan.v1.ClusteringService/FormFamilies"
MANY_FAULTS = [Fault(f"plant.parts[{n}].name", "旋盤" * 25) for n in range(100)]


def reporting(_request, watch):
    watch.report("families", 0.25, None)
    watch.report("families", 1, 3.5)
    return ANSWER


def test_the_unary_form_gives_the_answer_and_the_stream_gives_progress_first():
    with running(toy(reporting)) as replica, stub_of(replica) as stub:
        assert stub.FormFamilies(REQUEST).families == ANSWER
        events = list(stub.StreamFamilies(STREAM_REQUEST))
    assert [event.WhichOneof("event") for event in events] == ["progress", "progress", "families"]


def test_the_sdk_reports_progress_on_the_calling_thread():
    seen = []
    with running(toy(reporting)) as replica, Planner.connect(str(replica.address)) as planner:
        planner.families(PLANT, progress=lambda now: seen.append((now, threading.get_ident())))
    assert seen == [
        (Progress(stage="families", fraction=0.25), threading.get_ident()),
        (Progress(stage="families", fraction=1, best=3.5), threading.get_ident()),
    ]


def test_a_quiet_solve_sends_heartbeats(monkeypatch):
    monkeypatch.setattr(calls, "HEARTBEAT_SECONDS", 0.01)
    with running(toy(Held())) as replica, stub_of(replica) as stub:
        stream = stub.StreamFamilies(STREAM_REQUEST)
        assert [next(stream).progress.fraction for _ in range(3)] == [0.5] * 3


def test_the_sdk_hides_heartbeats_and_the_server_limits_the_time(monkeypatch):
    monkeypatch.setattr(calls, "HEARTBEAT_SECONDS", 0.01)
    seen = []
    with (
        running(toy(Held()), max_seconds=0.5) as replica,
        Planner.connect(str(replica.address)) as planner,
    ):
        assert planner.families(PLANT, progress=seen.append).voids == ANSWER.voids
    assert seen == [Progress(stage="families", fraction=0.5)]


@pytest.mark.parametrize(
    ("error", "code"),
    [
        (InvalidInputError([Fault("a", "é"), Fault("", "b")]), "INVALID_ARGUMENT"),
        (InvalidInputError(MANY_FAULTS), "INVALID_ARGUMENT"),
        (ConflictError([Fault("plant.cells[0]", "is too small")]), "FAILED_PRECONDITION"),
        (DeadlineError("the time limit passed"), "DEADLINE_EXCEEDED"),
    ],
)
def test_the_sdk_raises_what_the_operation_raised(error, code):
    with running(raising(error)) as replica:
        with Planner.connect(str(replica.address)) as planner, pytest.raises(CellplanError) as sdk:
            planner.families(PLANT)
        with stub_of(replica) as stub, pytest.raises(grpc.RpcError) as plain:
            stub.FormFamilies(REQUEST)
    assert (type(sdk.value), sdk.value.args) == (type(error), error.args)
    assert plain.value.code().name == code


@pytest.mark.parametrize("faults", [MANY_FAULTS, [Fault("é" * 9000, "旋" * 9000)] * 100])
def test_faults_are_cut_to_what_any_client_takes(faults):
    with (
        running(raising(InvalidInputError(faults))) as replica,
        stub_of(replica) as stub,
        pytest.raises(grpc.RpcError) as refusal,
    ):
        stub.FormFamilies(REQUEST)
    details = dict(refusal.value.trailing_metadata())[wire.DETAILS_TRAILER]
    status = errors_pb2.ErrorStatus.FromString(details)
    *listed, last = errors_pb2.ErrorFaults.FromString(status.details[0].value).field_violations
    assert len(details) < 5000
    assert status.message == refusal.value.details()
    assert listed
    assert last.description == f"and at least {100 - len(listed)} more"


def test_a_bug_names_the_request_id_hides_its_message_and_is_not_retried():
    with (
        capture_logs() as lines,
        running(raising(KeyError("Secret flange"))) as replica,
        Planner.connect(str(replica.address)) as planner,
        pytest.raises(CellplanError, match="request id order-17") as failure,
    ):
        planner.families(PLANT, request_id="order-17")
    assert "Secret" not in str(failure.value)
    assert [line["event"] for line in lines] == ["started", "failed", "ended"]


def test_bytes_that_are_no_request_are_refused():
    with running(toy()) as replica, channel_to(replica) as channel:
        with pytest.raises(grpc.RpcError, match="not a valid FormFamiliesRequest") as damaged:
            channel.unary_unary(FORM_FAMILIES)(b"\xff\xff\xff")
        with pytest.raises(grpc.RpcError, match="request: is missing") as missing:
            channel.stream_unary(FORM_FAMILIES)(iter(()))
    assert damaged.value.code() is missing.value.code() is grpc.StatusCode.INVALID_ARGUMENT


def test_a_message_past_the_limit_is_refused_by_size():
    with (
        running(toy()) as replica,
        channel_to(replica) as channel,
        pytest.raises(grpc.RpcError, match=str(wire.MAX_REQUEST_BYTES)) as refusal,
    ):
        channel.unary_unary(FORM_FAMILIES)(bytes(wire.MAX_REQUEST_BYTES + 1))
    assert refusal.value.code() is grpc.StatusCode.RESOURCE_EXHAUSTED


def test_the_sdk_names_the_limit_without_sending(monkeypatch):
    monkeypatch.setattr(wire, "MAX_REQUEST_BYTES", 10)
    with (
        running(raising(AssertionError())) as replica,
        Planner.connect(str(replica.address)) as planner,
        pytest.raises(InvalidInputError, match="past the limit of 0 MiB for a message"),
    ):
        planner.families(PLANT)


def test_the_sdk_takes_an_answer_beyond_grpcs_default_limit():
    large = families_pb2.Families(history=[1.0] * 600_000)
    with running(toy(lambda *_: large)) as replica, Planner.connect(str(replica.address)) as sdk:
        assert len(sdk.families(PLANT).history) == 600_000


def test_a_request_id_that_is_too_long_is_replaced():
    with capture_logs() as lines, running(toy()) as replica, stub_of(replica) as stub:
        stub.FormFamilies(REQUEST, metadata=[("x-request-id", "x" * 500)])
        wait_until(lambda: len(lines) == 2)
    assert len(lines[0]["request_id"]) == 32
