"""The most that each machine type's stations may be loaded."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Floats, ratio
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
    work = _own_work(problem, max_load * on_hand * a_copy) * (1 + _SLACK)
    even_share = np.where(on_hand > 0, ratio(work, on_hand * a_copy), work > 0)
    limit = np.where(even_share > max_load * (1 + 2 * _SLACK), even_share.clip(max=1), max_load)
    limit[problem.own_types :] = 1
    at_limit = np.ceil(ratio(work / (1 + _SLACK), a_copy * limit) - TOLERANCE).astype(np.int64)
    needed = fleet.needed.copy()
    needed[:types] = np.maximum(needed, np.minimum(at_limit, on_hand))[:types]
    fleet = dataclasses.replace(fleet, needed=needed)
    return dataclasses.replace(problem, max_load=max_load, load_limit=limit, fleet=fleet)


def _own_work(problem: FlowProblem, at_limit: Floats) -> Floats:
    """Machine x period: the hours of its operations, less those past `at_limit` that their second
    machines have room for. Vendors take none."""
    routings, work = problem.routings, problem.fleet.hours_required.copy()
    first = routings.first_way[:-1][np.diff(routings.first_way) > 1]
    first = first[routings.machine[first + 1] < problem.own_types]
    pairs, pair = np.unique(routings.machine[[first, first + 1]], axis=1, return_inverse=True)
    pieces = problem.demand[routings.part_of_way[first]]
    gives, takes = hours = np.zeros((2, pairs.shape[1], problem.periods))
    for table, way in zip(hours, (first, first + 1), strict=True):
        np.add.at(table, pair, routings.hours[way, None] * pieces)
    for n, (i, other) in enumerate(pairs.T):
        wanted, room = ratio(work[i] - at_limit[i], gives[n]), at_limit[other] - work[other]
        share = np.minimum(wanted, np.where(takes[n] > 0, ratio(room, takes[n]), 1)).clip(0, 1)
        work[i] -= share * gives[n]
        work[other] += share * takes[n]
    return work
