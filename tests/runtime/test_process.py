"""A serving process from start to signal, and what it logs."""

import json
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from cellplan import CellplanError, Planner
from cellplan.v1 import clustering_pb2, clustering_pb2_grpc
from tests.runtime.support import http_get
from tests.runtime.toy import ANSWER, PLANT, REQUEST

SERVICE = "cellplan.v1.ClusteringService"
Health = health_pb2.HealthCheckResponse


class Served:
    def __init__(self, process):
        self.process = process
        self.lines = []
        listening = self.read_until("listening")
        self.address = listening["address"]
        self.ready_url = f"http://{listening['metrics']}/ready"
        self.channel = grpc.insecure_channel(self.address, [("grpc.enable_http_proxy", 0)])
        self.stub = clustering_pb2_grpc.ClusteringServiceStub(self.channel)

    def read_until(self, event):
        for text in self.process.stdout:
            self.lines.append(json.loads(text))
            if self.lines[-1]["event"] == event:
                return self.lines[-1]
        raise AssertionError(f"no {event!r} in {self.lines}")

    def finish_warming_up(self):
        self.process.stdin.close()
        self.read_until("ready")

    def start_solve(self, seconds):
        options = clustering_pb2.FamilyOptions(seed=1, time_limit=seconds)
        call = self.stub.FormFamilies.future(clustering_pb2.FormFamiliesRequest(options=options))
        self.read_until("started")
        return call


@contextmanager
def served(drain_seconds=600):
    command = [sys.executable, "-m", "tests.runtime.toy_process", str(drain_seconds)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], **pipes) as process:
        # Reading its log would otherwise wait for ever, if an expected line never came.
        watchdog = threading.Timer(90, process.kill)
        watchdog.start()
        try:
            yield Served(process)
        finally:
            watchdog.cancel()
            process.kill()


def test_health_follows_the_warm_up_and_the_drain():
    with served() as server:
        request = health_pb2.HealthCheckRequest(service=SERVICE)
        watch = health_pb2_grpc.HealthStub(server.channel).Watch(request)
        assert (next(watch).status, http_get(server.ready_url)[0]) == (Health.NOT_SERVING, 503)
        server.finish_warming_up()
        assert (next(watch).status, http_get(server.ready_url)[0]) == (Health.SERVING, 200)
        server.process.terminate()
        assert (next(watch).status, http_get(server.ready_url)[0]) == (Health.NOT_SERVING, 503)


def test_calls_are_still_taken_until_the_gateway_can_have_heard():
    with served() as server:
        server.finish_warming_up()
        server.process.terminate()
        server.read_until("leaving")
        assert http_get(server.ready_url)[0] == 503
        assert server.stub.FormFamilies(REQUEST).families == ANSWER


@pytest.mark.parametrize(("stop", "seconds"), [(signal.SIGTERM, 4.5), (signal.SIGINT, 1.5)])
def test_a_drain_finishes_its_calls_and_takes_no_more(stop, seconds):
    with served() as server:
        server.finish_warming_up()
        call = server.start_solve(seconds)
        server.process.send_signal(stop)
        server.read_until("draining")
        # gRPC cancels a call that arrives in the very moment at which the server stops.
        first, second = (server.stub.FormFamilies.future(REQUEST).code() for _ in range(2))
        assert first in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)
        assert second is grpc.StatusCode.UNAVAILABLE
        assert call.result().families == ANSWER
        assert server.process.wait(60) == 0


def test_a_call_that_outlasts_the_drain_is_told_to_go_elsewhere():
    with served(drain_seconds=0.2) as server:
        server.finish_warming_up()
        call = server.start_solve(seconds=500)
        server.process.terminate()
        assert call.code() is grpc.StatusCode.UNAVAILABLE
        assert server.process.wait(60) == 0


def test_a_second_signal_ends_the_drain():
    with served() as server:
        server.finish_warming_up()
        _call = server.start_solve(seconds=500)
        server.process.terminate()
        server.read_until("leaving")
        server.process.terminate()
        assert server.process.wait(60) == 0


def test_a_failure_is_logged_by_type_and_place_without_plant_data():
    with served() as server, Planner.connect(server.address) as planner:
        server.finish_warming_up()
        with pytest.raises(CellplanError):
            planner.families(PLANT, seed=2, request_id="order-17")
        failed = server.read_until("failed")
        assert server.read_until("ended")["code"] == "INTERNAL"
    assert (failed["error"], failed["request_id"]) == ("KeyError", "order-17")
    assert failed["stack"][-1].endswith("in operation")
    assert [line["event"] for line in server.lines].count("library") == 2
    assert "Secret" not in json.dumps(server.lines)
