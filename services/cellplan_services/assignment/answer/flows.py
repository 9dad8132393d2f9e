"""Who carries what to whom.

A cell that lacks a share of its hours on a machine type sends out that share of each part's pieces.
They go to the other cells in proportion to the hours that those have to spare.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.floor import TOLERANCE, Work
from cellplan_services.assignment.problem import Problem, Solution
from cellplan_services.shop.balance import NOWHERE

_MACHINES_A_FLOW, _PARTS = 5, 50


def add_flows(plan: plan_pb2.Plan, problem: Problem, work: Work, solution: Solution) -> None:
    floor, shop, (cell_of, placed) = problem.floor, problem.shop, solution
    deficit = floor.deficit_hours(work, placed)
    sent = ratio(deficit, work.hours)  # machine x cell x period, a share
    spare = np.maximum(floor.capacity[:, None] * placed - work.hours, 0)
    taken = ratio(spare, np.maximum(spare.sum(axis=1), deficit.sum(axis=1))[:, None])
    untaken = 1 - taken.sum(axis=1, keepdims=True)
    taken = np.concatenate([taken, np.where(untaken > TOLERANCE, untaken, 0)], axis=1)

    leaving = problem.by_cell(shop.visits, cell_of) * sent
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
                machines=_dearest(floor.machines, pieces[:, n], costs[:, n], _MACHINES_A_FLOW),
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
    plan.carried_parts.extend(_dearest(shop.parts, carried.sum(axis=1), part_costs, _PARTS))


def _dearest(
    names: Sequence[str], pieces: Floats, costs: Floats, most: int
) -> Iterator[plan_pb2.Carried]:
    for n in np.lexsort((-pieces, -costs))[:most]:
        if pieces[n] > 0:
            yield plan_pb2.Carried(name=names[n], pieces=pieces[n], cost=costs[n])
