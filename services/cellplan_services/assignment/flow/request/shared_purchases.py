"""How many copies to buy of the shared types that have a price.

They stand in no cell, so a plan's schedule does not record them. For a plan to be priced alike
whoever gives it, they are decided from the plant alone: on a floor where nothing is carried.
"""

import dataclasses

import numpy as np

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.watch import Watch


def with_shared_bought(problem: FlowProblem, watch: Watch) -> FlowProblem:
    """From what the first choices need, buy one more or one fewer for as long as that pays."""
    if not problem.shared_for_sale.any():
        return problem
    types, fleet, routings = len(problem.floor.machines), problem.fleet, problem.routings
    in_one_cell = np.zeros(problem.floor.shape, np.int64)
    wanted = np.maximum(fleet.needed, fleet.available)[:types]
    in_one_cell[:, 0] = np.minimum(wanted, problem.floor.most)
    possible = problem.hours_by_machine(routings.hours + 1e-9)
    useful = np.maximum.accumulate(np.ceil(ratio(possible, fleet.hours_a_copy)), axis=1)[types:]
    router = Router(problem)

    def having(counts: Ints) -> FlowProblem:
        bought = np.minimum(counts[:, None], useful) * problem.shared_for_sale[:, None]
        copies = np.maximum(fleet.available[types:], bought).astype(np.int64)
        return dataclasses.replace(problem, shared_copies=copies)

    def rank(counts: Ints) -> tuple[float, float]:
        watch.check()
        trial = having(counts)
        copies = trial.with_shared(in_one_cell)
        short, cost = np.sum([router.solve(copies, k) for k in range(problem.periods)], axis=0)
        return float(f"{short:.6g}"), cost + trial.machine_cost(in_one_cell)

    counts = fleet.needed[types:].max(axis=1)
    best = rank(counts)
    for step in np.eye(len(counts), dtype=np.int64)[problem.shared_for_sale]:
        for way in (step, -step):
            while (counts + way).min() >= 0 and (other := rank(counts + way)) < best:
                counts, best = counts + way, other
    return having(counts)
