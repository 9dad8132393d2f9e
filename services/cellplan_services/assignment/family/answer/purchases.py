"""What a plan must buy, and what to weigh before buying it."""

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.fleet import list_purchases, unlisted_shared
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.wording import amount, joined, quoted

_SLIVER = 0.02  # of the hours that a copy gives


def add_purchases(plan: plan_pb2.Plan, problem: Problem, placed: Ints) -> None:
    """Only copies that the plan puts to use are bought."""
    shared = problem.shared_fleet
    shared_to_buy = shared.to_buy(shared.least(paper=False))
    orders = (problem.fleet, problem.fleet.to_buy(placed.sum(axis=1))), (shared, shared_to_buy)
    machines = problem.fleet.machines + shared.machines
    list_purchases(plan, machines, np.vstack([to_buy for _, to_buy in orders]))

    if slivers := [sliver for order in orders for sliver in _barely_needed(*order)]:
        plan.warnings.add(
            code="barely_needed",
            message=f"The last copy to buy of {joined(slivers)} is barely needed. Overtime may do "
            'instead: set "available" to plan without it.',
        )
    if problem.floor.today.any():
        plan.warnings.extend(unlisted_shared(shared, shared_to_buy))


def _barely_needed(fleet: Fleet, to_buy: Ints) -> list[str]:
    """Types whose last copy to buy tops up the others by a sliver, with its hours."""
    slivers = []
    for i in np.flatnonzero(to_buy.any(axis=1)):
        k = np.flatnonzero(to_buy[i])[-1]
        others, a_copy = fleet.available[i, k] - 1, fleet.hours_a_copy[i, k:]
        beyond = fleet.hours_required[i, k:] - others * a_copy
        if others and beyond.max() > 0 and (beyond <= _SLIVER * a_copy).all():
            slivers.append(
                f"{quoted(fleet.machines[i])} (for up to {amount(beyond.max())} h a period)"
            )
    return slivers
