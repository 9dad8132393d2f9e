"""The most that each machine type's stations may be loaded."""

import dataclasses

import numpy as np

from cellplan_services.arrays import ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.model.floor import TOLERANCE

DEFAULT = 0.9
# An even share leaves no station any room at all, so rounding needs a little.
_SLACK = 1e-6


def with_load_limit(problem: FlowProblem, max_load: float) -> FlowProblem:
    """A type that is busier than that has its even share as its limit, so none is bought for it.

    Copies that the work forces the plant to buy count as on hand. Without that, the types of a
    shop that is still to be built would have no limit.
    """
    fleet, types, a_copy = problem.fleet, len(problem.floor.machines), problem.most_hours_a_copy
    forced = np.ceil(ratio(problem.unavoidable_hours, a_copy) - TOLERANCE).astype(np.int64)
    bought = np.maximum.accumulate(forced, axis=1) * ~np.isnan(problem.prices.purchase)[:, None]
    on_hand = np.vstack([np.maximum(fleet.available, bought)[:types], problem.shared_copies])
    work = fleet.hours_required * (1 + _SLACK)
    even_share = np.where(on_hand > 0, ratio(work, on_hand * a_copy), work > 0)
    limit = even_share.clip(max_load, 1)
    limit[problem.own_types :] = 1
    at_limit = np.ceil(ratio(fleet.hours_required, a_copy * limit) - TOLERANCE).astype(np.int64)
    needed = fleet.needed.copy()
    needed[:types] = np.maximum(needed, np.minimum(at_limit, on_hand))[:types]
    fleet = dataclasses.replace(fleet, needed=needed)
    return dataclasses.replace(problem, max_load=max_load, load_limit=limit, fleet=fleet)
