"""Plans as JSON, from clients that never retry, while the stack loses replicas.

    python -m benchmarks.failover [--plans 200] [--clients 8]

Of three assignment replicas, one is drained and one killed, each in mid-solve, and the survivor is
busy with a long solve throughout. A clustering replica is drained too. Every plan must arrive, and
equal the embedded planner's. The stack runs on loopback.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from http.client import HTTPConnection, HTTPException

from google.protobuf.json_format import ParseDict

from benchmarks.plants import made_up_plant
from cellplan import Plan, Planner, Plant
from cellplan._codec import from_message, to_json
from cellplan.v1 import plan_pb2, plant_pb2
from tests.runtime.support import wait_until
from tests.stack.clients import answer_to, send
from tests.stack.compose import Stack, compose_up
from tests.stack.container import Container

PLANT = made_up_plant(parts=20, machines=12, periods=6, cells=3, seed=1)
_SLOW_PLANT = made_up_plant(parts=200, machines=30, periods=8, cells=3, seed=1)
# Plans differ by seed, so that an answer given to the wrong client would show.
_SEEDS = 5
_TIMEOUT_SECONDS = 600


@dataclass(frozen=True)
class Outcome:
    plans: Counter[str]
    """How many were right, wrong and lost."""
    killed_solves: int
    drained_solves: int
    drained_exit_code: int
    survivor_was_busy: bool


def run(stack: Stack, plans: int, clients: int, effort: float) -> Outcome:
    """The stack must have two clustering and three assignment replicas. One of each is left."""
    local = [Planner.local().plan(PLANT, cells=3, effort=effort, seed=n) for n in range(_SEEDS)]
    expected = [replace(plan, plant=None, families=None) for plan in local]

    def judge(n: int) -> str:
        try:
            answer = answer_to(start_plan(stack.address, PLANT, seed=n % _SEEDS, effort=effort))
        except (OSError, HTTPException) as error:
            print(f"plan {n} was lost: {error!r}", file=sys.stderr)
            return "lost"
        plan = from_message(Plan, ParseDict(answer["plan"], plan_pb2.Plan()))
        return "right" if plan == expected[n % _SEEDS] else "wrong"

    with closing(start_long_solve(stack.address)), ThreadPoolExecutor(clients) as pool:
        [survivor] = wait_until(lambda: list(filter(solves_under_way, stack.live("assignment"))))
        drained, killed = (one for one in stack.live("assignment") if one is not survivor)
        verdicts = [pool.submit(judge, n) for n in range(plans)]
        _freeze_in_mid_solve(drained, verdicts, after=plans // 4)
        drained.process.terminate()
        drained_solves = solves_under_way(drained)
        drained.thaw()
        stack.live("clustering")[0].process.terminate()
        _freeze_in_mid_solve(killed, verdicts, after=plans // 2)
        killed.kill()
        return Outcome(
            plans=Counter(verdict.result() for verdict in verdicts),
            killed_solves=solves_under_way(killed),
            drained_solves=drained_solves,
            drained_exit_code=drained.process.wait(_TIMEOUT_SECONDS),
            survivor_was_busy=solves_under_way(survivor) > 0,
        )


def start_plan(address: str, plant: Plant, seed: int = 0, **options: float) -> HTTPConnection:
    """Get the families, and send the call for the plan."""
    request = {"plant": to_json(plant_pb2.Plant, plant)}
    first = request | {"options": {"cells": 3, "seed": seed}}
    request |= answer_to(send(address, "ClusteringService/FormFamilies", first))
    request["options"] = {"seed": seed, **options}
    return send(address, "AssignmentService/Assign", request)


def start_long_solve(address: str, **options: float) -> HTTPConnection:
    """It takes far longer than any run, unless a time limit is given."""
    return start_plan(address, _SLOW_PLANT, effort=1000, **options)


def _freeze_in_mid_solve(replica: Container, verdicts: list[Future[str]], after: int) -> None:
    """Once so many plans are done, stop it at a moment when its log shows work under way."""

    def caught() -> bool:
        replica.freeze()
        if solves_under_way(replica) or all(verdict.done() for verdict in verdicts):
            return True
        replica.thaw()
        return False

    wait_until(lambda: sum(verdict.done() for verdict in verdicts) >= after, _TIMEOUT_SECONDS)
    wait_until(caught, _TIMEOUT_SECONDS)


def solves_under_way(replica: Container) -> int:
    latest = {line["request_id"]: line["event"] for line in replica.logs() if "request_id" in line}
    return list(latest.values()).count("started")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=200)
    parser.add_argument("--clients", type=int, default=8)
    flags = parser.parse_args()
    with compose_up(replicas=2) as stack:
        stack.add("assignment")
        stack.wait_until_settled()
        outcome = run(stack, flags.plans, flags.clients, effort=0.3)
    plans = outcome.plans
    print(f"{plans['right']} right, {plans['wrong']} wrong, {plans['lost']} lost")
    print(f"killed: {outcome.killed_solves} solves under way")
    print(f"drained: {outcome.drained_solves} under way, exit code {outcome.drained_exit_code}")
    print(f"survivor: {'busy' if outcome.survivor_was_busy else 'not busy'} to the end")
    sys.exit(plans["right"] != flags.plans)


if __name__ == "__main__":
    main()
