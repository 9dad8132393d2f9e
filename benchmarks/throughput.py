"""What replicas gain, what the network path costs, and whether memory stays flat.

    python -m benchmarks.throughput [--plans 30] [--memory-plans 1000]

It needs two cores and an otherwise quiet machine. The stack runs on loopback, with each replica
kept to one core. The gateway and the clients share those cores.
"""

import argparse
import os
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import psutil

from benchmarks.plants import made_up_plant
from cellplan import GeneticOptions, Planner, Plant
from tests.stack.compose import SERVICES, Stack, compose_up

SMALL = made_up_plant(parts=20, machines=12, periods=6, cells=3, seed=1)
_CLIENTS = 4
_PAIRS = 9


def plan_many(stack: Stack, plans: int, **options: Any) -> float:
    """Plans a second."""
    start = time.perf_counter()
    with stack.planner() as planner, ThreadPoolExecutor(_CLIENTS) as pool:
        for _ in pool.map(lambda n: planner.plan(SMALL, cells=3, seed=n, **options), range(plans)):
            pass
    return plans / (time.perf_counter() - start)


def network_cost(stack: Stack, plant: Plant, **options: Any) -> str:
    """Embedded and remote plans take turns, so that a change in load falls on both alike."""

    def seconds(planner: Planner) -> float:
        start = time.perf_counter()
        planner.plan(plant, **options)
        return time.perf_counter() - start

    with Planner.local() as local, stack.planner() as remote:
        pairs = [(seconds(local), seconds(remote)) for _ in range(1 + _PAIRS)][1:]
    embedded, gateway = map(statistics.median, zip(*pairs, strict=True))
    return f"embedded {embedded:.3f} s, gateway {gateway:.3f} s ({gateway / embedded:.2f}x)"


def show_network_cost(stack: Stack) -> None:
    large = made_up_plant(parts=2000, machines=60, periods=12, cells=8, seed=1)
    print(f"One plan, the median of {_PAIRS}")
    print("  20 parts, unrefined:   ", network_cost(stack, SMALL, cells=3, refine=False))
    print("  20 parts:              ", network_cost(stack, SMALL, cells=3))
    print("  2,000 parts, unrefined:", network_cost(stack, large, cells=8, refine=False))


def show_memory(stack: Stack, plans: int) -> None:
    print("Resident MiB (clustering, assignment, gateway)")
    batch = plans // 5
    # Short searches: it is calls that would leak, and every step of a plan is still taken.
    for done in range(batch, plans + 1, batch):
        plan_many(stack, batch, effort=0.01, genetic=GeneticOptions(max_generations=2))
        sizes = [stack.live(name)[0].resident_bytes() / 2**20 for name in (*SERVICES, "gateway")]
        print(f"  after {done:5,} plans:", *(f"{size:6.1f}" for size in sizes))


def show_scaling(stack: Stack, cores: list[int], plans: int) -> None:
    print(f"Plans a second, from {_CLIENTS} clients")
    rates = []
    for replicas, core in enumerate(cores, 1):
        for name in SERVICES:
            if len(stack.live(name)) < replicas:
                stack.add(name)
            stack.wait_until_settled()
            stack.live(name)[-1].pin_to(core)
        rates.append(plan_many(stack, plans * replicas))
        print(f"  {replicas} of each service: {rates[-1]:.2f} ({rates[-1] / rates[0]:.2f}x)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plans", type=int, default=30, help="for each replica")
    parser.add_argument("--memory-plans", type=int, default=1000)
    flags = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))[:2]
    if len(cores) < 2 or flags.plans < 1 or flags.memory_plans < 5:
        sys.exit("This needs two cores, at least 1 plan, and at least 5 for memory.")
    print(f"Processors busy before the run: {psutil.cpu_percent(2):.0f} %")
    with compose_up() as stack:
        show_memory(stack, flags.memory_plans)
        show_network_cost(stack)
        show_scaling(stack, cores, flags.plans)


if __name__ == "__main__":
    main()
