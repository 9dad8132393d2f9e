"""Proves a small plant's optimum, by giving HiGHS the whole model."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.whole_model import Slack, WholeModel
from cellplan_services.watch import Watch

# Past these sizes, a proof takes minutes. Branching is limited by work and not by time, so
# that a plan is the same on any machine.
_MOST_LOTS, _MOST_COLUMNS = 80, 4_000
_NODES = 3_000
GAP = 5e-5


class Proven(NamedTuple):
    placed: Ints | None  # None if none was found that costs less than the cutoff
    bound: float  # No plan that makes as much costs less.


def is_within_reach(problem: FlowProblem) -> bool:
    """The model has no queues, and does not decide how many copies of a shared type are bought."""
    routings, cells = problem.routings, problem.outside
    ways = np.diff(routings.first_way[routings.first_operation])
    columns = cells * ways + cells**2 * (np.diff(routings.first_operation) - 1).clip(min=0)
    lots = (problem.demand > 0).sum(axis=1)
    all_columns = columns @ lots + 4 * np.prod(problem.floor.shape)
    is_small = lots.sum() <= _MOST_LOTS and all_columns <= _MOST_COLUMNS
    return bool(is_small and not problem.shared_for_sale.any() and not problem.lots.are_priced)


def prove(problem: FlowProblem, start: Ints | None, slack: Slack, watch: Watch) -> Proven:
    """Among the plans that need no more slack. `start` is one of them, if one is known."""
    options = {"mip_rel_gap": GAP, "mip_abs_gap": 0, "mip_max_nodes": _NODES}
    return Proven(*WholeModel(problem, slack).cheapest(start, options, watch))
