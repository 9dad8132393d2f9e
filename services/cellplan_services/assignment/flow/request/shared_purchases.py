"""How many copies to buy of the shared types that have a price.

They stand in no cell, so a plan's schedule does not record them. For a plan to be priced alike
whoever gives it, they are decided from the plant alone: on a floor where nothing is carried.
More are bought if the real floor has no room for the machines that they can stand in for.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan, is_more
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.assignment.flow.shortage.delivery_model import most_delivering
from cellplan_services.assignment.model.feasibility import placement_if_any
from cellplan_services.shop.balance import NOWHERE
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
    useful += problem.lots.are_priced  # One more may pay for itself in shorter queues.
    router = Router(problem)

    def having(counts: Ints) -> FlowProblem:
        bought = np.minimum(counts[:, None], useful) * problem.shared_for_sale[:, None]
        copies = np.maximum(fleet.available[types:], bought).astype(np.int64)
        return dataclasses.replace(problem, shared_copies=copies)

    def rank(counts: Ints) -> tuple[float, float]:
        trial = having(counts)
        copies = trial.with_shared(in_one_cell)
        short, _, cost = router.solve_all(copies, watch)
        return float(f"{short:.6g}"), cost + trial.machine_cost(in_one_cell)

    counts = fleet.needed[types:].max(axis=1)
    best = rank(counts)
    for step in np.eye(len(counts), dtype=np.int64)[problem.shared_for_sale]:
        for way in (step, -step):
            while (counts + way).min() >= 0 and (other := rank(counts + way)) < best:
                counts, best = counts + way, other
    stands_in = problem.is_alternative[types:] & problem.shared_for_sale
    if stands_in.any() and not _can_work_as(problem, in_one_cell, watch):
        ample = np.where(stands_in, useful[:, -1], counts).astype(np.int64).clip(min=counts)
        counts = _fewest(counts, ample, lambda counts: _least_unmade(having(counts), watch))
    return having(counts)


def _can_work_as(problem: FlowProblem, in_one_cell: Ints, watch: Watch) -> bool:
    """Whether the real floor is sure to give as many hours as that made-up one."""
    covered = dataclasses.replace(problem.floor, least=in_one_cell.sum(axis=1))
    is_pinned = (problem.pinned != NOWHERE).any()
    return not is_pinned and placement_if_any(covered, covered.no_work, watch) is not None


def _least_unmade(problem: FlowProblem, watch: Watch) -> float:
    """In hours of work, or 0 if that cannot be told."""
    if (placed := most_delivering(problem, None, watch)) is None:
        return 0.0
    return float(RoutedPlan.cheapest(problem, placed, watch).hours_unmade.sum())


def _fewest(least: Ints, most: Ints, unmade: Callable[[Ints], float]) -> Ints:
    """Counts between the two that leave no more unmade than the most do."""
    if not (at_least := unmade(least)) or not is_more(at_least, target := unmade(most)):
        return least
    counts = most.copy()
    for i, low in enumerate(least):
        while low < counts[i]:
            trial = counts.copy()
            trial[i] = (low + counts[i]) // 2
            if is_more(unmade(trial), target):
                low = trial[i] + 1
            else:
                counts = trial
    return counts
