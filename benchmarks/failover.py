"""Plans from concurrent clients while one replica is killed in mid-solve and another is drained.

    python -m benchmarks.failover [--plans 200] [--clients 8]

Every plan must arrive, and equal the embedded planner's. The stack runs on loopback.
"""

import argparse
import sys
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from benchmarks.plants import made_up_plant
from cellplan import CellplanError, Planner
from tests.runtime.support import wait_until
from tests.stack.compose import Stack, compose_up
from tests.stack.container import Container

PLANT = made_up_plant(parts=20, machines=12, periods=6, cells=3, seed=1)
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


def run(stack: Stack, plans: int, clients: int, effort: float) -> Outcome:
    """The stack must have two replicas of each service. It is left with one of each."""
    options = {"cells": 3, "effort": effort, "timeout": _TIMEOUT_SECONDS}
    expected = [Planner.local().plan(PLANT, seed=seed, **options) for seed in range(_SEEDS)]

    def judge(n: int) -> str:
        try:
            with stack.planner() as planner:
                plan = planner.plan(PLANT, seed=n % _SEEDS, **options)
        except CellplanError:
            return "lost"
        return "right" if plan == expected[n % _SEEDS] else "wrong"

    killed, drained = stack.live("assignment")[0], stack.live("clustering")[0]
    with ThreadPoolExecutor(clients) as pool:
        verdicts = [pool.submit(judge, n) for n in range(plans)]
        _freeze_in_mid_solve(drained, verdicts, after=plans // 4)
        drained.process.terminate()
        drained_solves = _solves_under_way(drained)
        drained.thaw()
        _freeze_in_mid_solve(killed, verdicts, after=plans // 2)
        killed.kill()
    return Outcome(
        plans=Counter(verdict.result() for verdict in verdicts),
        killed_solves=_solves_under_way(killed),
        drained_solves=drained_solves,
        drained_exit_code=drained.process.wait(_TIMEOUT_SECONDS),
    )


def _freeze_in_mid_solve(replica: Container, verdicts: list[Future[str]], after: int) -> None:
    """Once so many plans are done, stop it at a moment when its log shows work under way."""

    def caught() -> bool:
        replica.freeze()
        if _solves_under_way(replica) or all(verdict.done() for verdict in verdicts):
            return True
        replica.thaw()
        return False

    wait_until(lambda: sum(verdict.done() for verdict in verdicts) >= after, _TIMEOUT_SECONDS)
    wait_until(caught, _TIMEOUT_SECONDS)


def _solves_under_way(replica: Container) -> int:
    latest = {line["request_id"]: line["event"] for line in replica.logs() if "request_id" in line}
    return list(latest.values()).count("started")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=200)
    parser.add_argument("--clients", type=int, default=8)
    flags = parser.parse_args()
    with compose_up(replicas=2) as stack:
        outcome = run(stack, flags.plans, flags.clients, effort=0.3)
    plans = outcome.plans
    print(f"{plans['right']} right, {plans['wrong']} wrong, {plans['lost']} lost")
    print(f"killed: {outcome.killed_solves} solves under way")
    print(f"drained: {outcome.drained_solves} under way, exit code {outcome.drained_exit_code}")
    sys.exit(plans["right"] != flags.plans)


if __name__ == "__main__":
    main()
