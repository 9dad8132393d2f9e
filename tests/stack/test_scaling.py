"""Replicas that come and go behind the gateway."""

import json
import os
from contextlib import closing

import pytest

from benchmarks import failover
from cellplan import Plant
from tests.runtime.support import http_get, wait_until
from tests.stack.clients import PLANT_FILE, answer_to, post, send
from tests.stack.compose import SERVICES, compose_up


def test_added_replicas_take_work_and_no_plan_is_lost_as_others_go():
    plant = Plant.load(PLANT_FILE)
    with compose_up(replicas=1) as stack, stack.planner() as planner:
        added = [stack.add(name) for name in (*SERVICES, "assignment")]
        stack.wait_until_settled()

        def added_replicas_have_worked():
            planner.plan(plant, cells=1, refine=False)
            return all(replica.metric("cellplan_calls_total", code="OK") for replica in added)

        wait_until(added_replicas_have_worked)

        outcome = failover.run(stack, plans=24, clients=8, effort=0.05)
        assert outcome.plans == {"right": 24}
        assert outcome.killed_solves > 0
        assert outcome.drained_solves > 0
        assert outcome.drained_exit_code == 0
        assert outcome.survivor_was_busy

        stack.live("assignment")[0].kill()
        wait_until(lambda: http_get(f"http://{stack.address}/ready")[0] == 503)
        check = f"http://{stack.address}/cellplan.v1.AssignmentService/CheckPlant"
        assert post(check, {})[0] == 503


@pytest.fixture(scope="module")
def narrow():
    """A stack whose replicas have room for one call each."""
    with compose_up(CELLPLAN_CONCURRENCY="1", CELLPLAN_QUEUE="0") as stack:
        yield stack


def test_a_call_waits_at_the_gateway_for_a_full_replica_but_not_past_its_deadline(narrow):
    [replica] = narrow.live("assignment")
    request = {"plant": json.loads(PLANT_FILE.read_text())}
    families = answer_to(send(narrow.address, "ClusteringService/FormFamilies", request))
    solve = "AssignmentService/Assign", request | families | {"options": {"refine": False}}
    with closing(failover.start_long_solve(narrow.address)):
        wait_until(lambda: failover.solves_under_way(replica))
        patient = send(narrow.address, *solve)
        wait_until(lambda: replica.metric("cellplan_calls_total", code="RESOURCE_EXHAUSTED") > 4)
        with pytest.raises(ConnectionError, match="504"):
            answer_to(send(narrow.address, *solve, **{"grpc-timeout": "200m"}))
        assert "warnings" in answer_to(
            send(narrow.address, "AssignmentService/CheckPlant", request)
        )
    assert "plan" in answer_to(patient)


def test_json_passes_over_a_replica_that_does_not_know_the_method(narrow):
    stranger = narrow.add("assignment", command=["serve", "clustering"])
    narrow.wait_until_settled()
    request = {"plant": json.loads(PLANT_FILE.read_text())}
    for _ in range(20):
        assert "warnings" in answer_to(
            send(narrow.address, "AssignmentService/CheckPlant", request)
        )
    stranger.kill()


def test_a_solve_outlives_the_restart_of_its_gateway_and_its_replica(narrow):
    [replica], gateway = narrow.live("assignment"), narrow.gateway
    replica.pin_to(max(os.sched_getaffinity(0)))  # Leave the other cores to other tests.
    wait_until(lambda: not replica.metric("cellplan_calls_running"))
    call = failover.start_long_solve(narrow.address, time_limit=5)
    wait_until(lambda: failover.solves_under_way(replica))
    replica.listed = False
    replica.process.terminate()
    gateway.process.terminate()

    wait_until(lambda: http_get(f"http://{gateway.address(9901)}/ready")[0] == 503)
    wait_until(lambda: post(f"http://{narrow.address}/ready", "")[0] == 0, every=0.2)
    assert answer_to(call)["plan"]["stopped_by"] == "LIMIT_TIME"
    assert (gateway.process.wait(60), replica.process.wait(60)) == (0, 0)
