"""Bounded work, a short queue, and work that stops when its caller does."""

import asyncio
import dataclasses
import queue
import subprocess
import sys
import threading

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks.plants import made_up_plant
from cellplan import AsyncPlanner, DeadlineError, Planner
from cellplan._calls.session import Session
from cellplan._codec import to_message
from cellplan._options import PlanArguments
from cellplan._transport.wire import Address
from cellplan.v1.clustering_pb2 import CheckFamilyOptionsRequest, FamilyOptions, FormFamiliesRequest
from cellplan_services.runtime import admission, calls
from cellplan_services.runtime.service import Lane
from cellplan_services.serving import load
from tests.runtime.support import http_get, wait_until
from tests.runtime.toy import ANSWER, PLANT, REQUEST, Held, channel_to, stub_of, toy
from tests.servers import running

ANY_PORT = Address("127.0.0.1", 0)


def shows(replica, line):
    return line in http_get(f"http://{replica.metrics_address}/metrics")[1].splitlines()


def fill(replica, stub, held, waiting):
    """One call that runs and several that wait, with seeds in their order of arrival."""
    admitted = []
    for seed in range(waiting + 1):
        admitted.append(
            stub.FormFamilies.future(FormFamiliesRequest(options=FamilyOptions(seed=seed)))
        )
        wait_until(lambda n=seed: held.seeds and shows(replica, f"cellplan_calls_waiting {n}.0"))
    return admitted


def test_a_full_replica_refuses_more_stays_healthy_and_serves_its_queue_in_order():
    held = Held()
    with (
        running(toy(held), concurrency=1, queue=3, metrics=ANY_PORT) as replica,
        stub_of(replica) as stub,
        channel_to(replica) as channel,
    ):
        admitted = fill(replica, stub, held, waiting=3)
        surplus = [stub.FormFamilies.future(REQUEST) for _ in range(50)]
        health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())

        assert health.status == health.SERVING
        assert {call.code() for call in surplus} == {grpc.StatusCode.RESOURCE_EXHAUSTED}
        assert "1 running and 3 waiting" in surplus[0].details()
        assert held.seeds == [0]
        assert shows(replica, "cellplan_calls_running 1.0")

        held.let_go.set()
        assert [call.result().families for call in admitted] == [ANSWER] * 4
        assert held.seeds == [0, 1, 2, 3]
        assert shows(replica, 'cellplan_calls_total{code="OK",method="FormFamilies"} 4.0')


def test_a_call_that_is_cancelled_in_the_queue_never_runs():
    held = Held()
    with running(toy(held), concurrency=1, metrics=ANY_PORT) as replica, stub_of(replica) as stub:
        _running, cancelled, last = fill(replica, stub, held, waiting=2)
        cancelled.cancel()
        wait_until(lambda: shows(replica, "cellplan_calls_waiting 1.0"))
        held.let_go.set()
        last.result()
    assert held.seeds == [0, 2]


def test_a_long_wait_ends_in_a_refusal_so_that_another_replica_can_be_tried(monkeypatch):
    monkeypatch.setattr(admission, "LONGEST_WAIT_SECONDS", 0.2)
    held = Held()
    with running(toy(held), concurrency=1, metrics=ANY_PORT) as replica, stub_of(replica) as stub:
        _running = fill(replica, stub, held, waiting=0)
        assert stub.FormFamilies.future(REQUEST).code() is grpc.StatusCode.RESOURCE_EXHAUSTED


def test_a_request_that_never_arrives_gives_up_its_place(monkeypatch):
    monkeypatch.setattr(calls, "UPLOAD_SECONDS", 0.2)
    stalled = queue.SimpleQueue()
    with running(toy(), concurrency=1, queue=0) as replica, channel_to(replica) as channel:
        method = channel.stream_unary("/cellplan.v1.ClusteringService/FormFamilies")
        assert method.future(iter(stalled.get, None), 60).code() is grpc.StatusCode.CANCELLED
        stalled.put(None)
        monkeypatch.undo()
        with Planner.connect(str(replica.address)) as planner:
            assert planner.families(PLANT, timeout=60).voids == ANSWER.voids


def test_a_cancelled_call_keeps_its_turn_until_its_work_has_stopped():
    held = Held()

    def slow_to_stop(request, watch):
        held.seeds.append(request.options.seed)
        held.let_go.wait(60)
        return ANSWER

    with (
        running(toy(slow_to_stop), concurrency=1, metrics=ANY_PORT) as replica,
        stub_of(replica) as stub,
    ):
        first, second = fill(replica, stub, held, waiting=1)
        first.cancel()
        cancelled = 'cellplan_calls_total{code="CANCELLED",method="FormFamilies"} 1.0'
        wait_until(lambda: shows(replica, cancelled))
        assert held.seeds == [0]
        held.let_go.set()
        assert second.result().families == ANSWER


def test_a_deadline_stops_the_work():
    held = Held()
    with running(toy(held)) as replica, Planner.connect(str(replica.address)) as planner:
        with pytest.raises(DeadlineError):
            planner.families(PLANT, timeout=1.5)
        assert wait_until(lambda: held.ended) == 1


def test_an_error_in_the_progress_callback_stops_the_work():
    held = Held()
    with running(toy(held)) as replica, Planner.connect(str(replica.address)) as planner:
        with pytest.raises(ZeroDivisionError):
            planner.families(PLANT, progress=lambda _: 1 / 0)
        assert wait_until(lambda: held.ended) == 1


def test_cancelling_a_task_stops_the_work():
    held = Held()

    async def start_and_cancel(address):
        async with AsyncPlanner.connect(address) as planner:
            task = asyncio.create_task(planner.families(PLANT))
            await asyncio.to_thread(wait_until, lambda: held.seeds)
            task.cancel()
            return await asyncio.to_thread(wait_until, lambda: held.ended)

    with running(toy(held)) as replica:
        assert asyncio.run(start_and_cancel(str(replica.address))) == 1


def test_killing_the_client_stops_the_work():
    held = Held()
    script = "import sys, cellplan as c; c.Planner.connect(sys.argv[1]).families(c.Plant([]))"
    with (
        running(toy(held)) as replica,
        subprocess.Popen([sys.executable, "-c", script, str(replica.address)]) as client,
    ):
        try:
            wait_until(lambda: held.seeds)
        finally:
            client.kill()
        assert wait_until(lambda: held.ended) == 1


def test_a_check_does_not_wait_behind_solves():
    held = Held()
    solving = toy(held)
    checks = [method for method in load("clustering").methods if method.lane is Lane.CHECK]
    service = dataclasses.replace(solving, methods=[*solving.methods, *checks])
    with running(service, concurrency=1, queue=0) as replica, stub_of(replica) as stub:
        solve = stub.FormFamilies.future(REQUEST)
        wait_until(lambda: held.seeds)
        stub.CheckFamilyOptions(to_message(CheckFamilyOptionsRequest, plant=PLANT))
        assert not solve.done()
        solve.cancel()


@pytest.mark.parametrize("stage", ["families", "refinement"])
def test_a_solve_that_is_told_to_settle_gives_its_best_so_far(planner, stage):
    plant = made_up_plant(parts=200, machines=30, periods=8, cells=5, seed=1)
    settling = threading.Event()
    options = {
        "cells": 5,
        "effort": 1000,
        "progress": lambda p: p.stage == stage and settling.set(),
    }
    session = Session.begin(planner._transport, options, PlanArguments)
    call = dataclasses.replace(session.call, settling=settling)

    plan = dataclasses.replace(session, call=call).plan(plant)

    assert (plan.stopped_by, plan.broken_rules) == ("time", ())
    assert planner.evaluate(plant, plan).total_cost == pytest.approx(plan.total_cost)
