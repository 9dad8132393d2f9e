"""Who carries what to whom.

A cell that lacks a share of its hours on a machine type sends out that share of each part's pieces.
They go to the other cells in proportion to the hours that those have to spare.
"""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.answer.carried import MACHINES_A_FLOW, PARTS, dearest
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.model.floor import TOLERANCE, Work
from cellplan_services.shop.balance import NOWHERE


def add_flows(plan: plan_pb2.Plan, problem: Problem, work: Work, solution: Solution) -> None:
    floor, shop, cell_of = problem.floor, problem.shop, solution.cell_of
    sent, leaving, taken = _carried(problem, work, solution)
    plan.traffic.extend(_traffic(problem, leaving, taken))
    flows = []
    for j, source in enumerate(floor.cells):
        pieces = leaving[:, j, None] * taken  # machine x receiving cell x period
        pieces, costs = pieces.sum(axis=2), (pieces * problem.transfer_cost).sum(axis=2)
        flows += [
            plan_pb2.Flow(
                from_cell=source,
                to_cell=target,
                pieces=pieces[:, n].sum(),
                cost=costs[:, n].sum(),
                machines=dearest(floor.machines, pieces[:, n], costs[:, n], MACHINES_A_FLOW),
            )
            for n, target in enumerate([*floor.cells, None])
            if pieces[:, n].any()
        ]
    plan.flows.extend(sorted(flows, key=lambda flow: (-flow.cost, -flow.pieces)))

    carried = np.zeros(shop.demand.shape)
    for k, cells in enumerate(cell_of.T):
        trips = (shop.visits @ sent[:, :, k])[np.arange(len(cells)), cells]
        carried[:, k] = np.where(cells == NOWHERE, 0, trips * shop.demand[:, k])
    part_costs = (carried * problem.transfer_cost).sum(axis=1)
    plan.carried_parts.extend(dearest(shop.parts, carried.sum(axis=1), part_costs, PARTS))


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
    floor, pieces = problem.floor, np.einsum("iak,ibk->kab", leaving, taken)
    for k, a, b in np.argwhere(pieces).tolist():
        yield plan_pb2.Traffic(
            period=floor.periods[k],
            from_cell=floor.cells[a],
            to_cell=(*floor.cells, "")[b],
            trips=pieces[k, a, b],
            distance=1,
            cost=pieces[k, a, b] * problem.transfer_cost[k],
        )
