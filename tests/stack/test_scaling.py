"""Replicas that come and go behind the gateway."""

from benchmarks import failover
from cellplan import Plant
from tests.runtime.support import http_get, wait_until
from tests.stack.clients import PLANT_FILE, post
from tests.stack.compose import SERVICES, compose_up


def test_added_replicas_take_work_and_no_plan_is_lost_as_others_go():
    plant = Plant.load(PLANT_FILE)
    with compose_up(replicas=1) as stack, stack.planner() as planner:
        added = [stack.add(name) for name in SERVICES]
        stack.wait_until_settled()

        def added_replicas_have_worked():
            planner.plan(plant, cells=1, refine=False)
            return all(replica.metric("cellplan_calls_total", code="OK") for replica in added)

        wait_until(added_replicas_have_worked)

        outcome = failover.run(stack, plans=32, clients=8, effort=0.05)
        assert outcome.plans == {"right": 32}
        assert outcome.killed_solves > 0
        assert outcome.drained_solves > 0
        assert outcome.drained_exit_code == 0

        stack.live("assignment")[0].kill()
        wait_until(lambda: http_get(f"http://{stack.address}/ready")[0] == 503)
        check = f"http://{stack.address}/cellplan.v1.AssignmentService/CheckPlant"
        assert post(check, {})[0] == 503
