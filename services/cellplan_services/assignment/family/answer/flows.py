"""Who carries what to whom.

A cell that lacks a share of its hours on a machine type sends out that share of each part's pieces.
They go to the other cells in proportion to the hours that those have to spare.
"""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.answer.carried import (
    Carrying,
    add_carried_parts,
    add_flows,
    named_traffic,
)
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.model.floor import TOLERANCE, Work
from cellplan_services.shop.balance import NOWHERE


def add_carrying(plan: plan_pb2.Plan, problem: Problem, work: Work, solution: Solution) -> None:
    floor, shop, cell_of = problem.floor, problem.shop, solution.cell_of
    sent, leaving, taken = _carried(problem, work, solution)
    plan.traffic.extend(_traffic(problem, leaving, taken))
    flows = []
    for j, source in enumerate(floor.cells):
        pieces = leaving[:, j, None] * taken  # machine x receiving cell x period
        pieces, costs = pieces.sum(axis=2), (pieces * problem.transfer_cost).sum(axis=2)
        for n, target in enumerate([*floor.cells, None]):
            flows.append(Carrying(source, target, pieces[:, n], costs[:, n]))
    add_flows(plan, floor.machines, flows)

    carried = np.zeros(shop.demand.shape)
    for k, cells in enumerate(cell_of.T):
        trips = (shop.visits @ sent[:, :, k])[np.arange(len(cells)), cells]
        carried[:, k] = np.where(cells == NOWHERE, 0, trips * shop.demand[:, k])
    part_costs = (carried * problem.transfer_cost).sum(axis=1)
    add_carried_parts(plan, shop.parts, carried.sum(axis=1), part_costs)


def traffic(problem: Problem, solution: Solution) -> Iterator[plan_pb2.Traffic]:
    return _traffic(problem, *_carried(problem, problem.work(solution.cell_of), solution)[1:])


def _carried(problem: Problem, work: Work, solution: Solution) -> tuple[Floats, Floats, Floats]:
    """Machine x cell x period: the share of hours sent out, the pieces that leave, and the share of
    those that a cell takes. The last has one more cell, for what no cell can take."""
    floor, placed = problem.floor, solution.placed
    deficit = floor.deficit_hours(work, placed)
    sent = ratio(deficit, work.hours)
    spare = np.maximum(floor.capacity[:, None] * placed - work.hours, 0)
    taken = ratio(spare, np.maximum(spare.sum(axis=1), deficit.sum(axis=1))[:, None])
    untaken = 1 - taken.sum(axis=1, keepdims=True)
    taken = np.concatenate([taken, np.where(untaken > TOLERANCE, untaken, 0)], axis=1)
    return sent, problem.by_cell(problem.shop.visits, solution.cell_of) * sent, taken


def _traffic(problem: Problem, leaving: Floats, taken: Floats) -> Iterator[plan_pb2.Traffic]:
    """Each piece is a trip, and cells are 1 apart."""
    trips = np.einsum("iak,ibk->kab", leaving, taken)
    costs = trips * problem.transfer_cost[:, None, None]
    return named_traffic(problem.floor, trips, costs, np.ones(trips.shape[1:]))
