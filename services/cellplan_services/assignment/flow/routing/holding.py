"""The formula's holding cost of any routes, which a search's own routes are compared by."""

import numpy as np

from cellplan_services.arrays import Floats, Floats1D, Floats2D, Ints, Ints1D
from cellplan_services.assignment.flow.routing.queues import (
    Queues,
    add_visit,
    credit_families,
    forget_visits,
    new_queues,
    waiting_cost,
)
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.kernels import kernel


def estimated_holding(routes: RouteTable, copies: Ints) -> Floats:
    """By period, in money. `copies` is a placement with the shared machines."""
    problem = routes.problem
    if not problem.lots.are_priced:
        return np.zeros(problem.periods)
    queues, hours = new_queues(problem), routes.loads(copies)
    most = copies * problem.most_hours_a_copy[:, None]
    part, period = routes.part[routes.route], routes.period[routes.route]
    pieces, size = routes.pieces[routes.route], problem.lots.size[part]
    lot_hours = size * problem.routings.hours[routes.way]
    at_stake = pieces * problem.lots.value[part, period]
    visits = routes.way, routes.machine, routes.cell, pieces / size, lot_hours, at_stake
    costs = np.bincount(routes.period, routes.pieces * routes.holding_a_piece, problem.periods)
    for k in np.unique(period).tolist():
        stations = (each[:, :, k].astype(float, order="C") for each in (copies, hours, most))
        costs[k] += _waiting(queues, k, *(each[period == k] for each in visits), *stations)
    return costs.astype(float)


@kernel
def _waiting(
    queues: Queues,
    k: int,
    way: Ints1D,
    machine: Ints1D,
    cell: Ints1D,
    lots: Floats1D,
    lot_hours: Floats1D,
    at_stake: Floats1D,
    copies: Floats2D,
    hours: Floats2D,
    most: Floats2D,
) -> float:
    """The first arrays are by visit, and the last three machine x cell."""
    forget_visits(queues)
    for n in range(len(way)):
        add_visit(queues, way[n], machine[n], cell[n], lots[n], lot_hours[n], at_stake[n])
    money = -credit_families(queues, k)
    for i in range(len(copies)):
        for j in range(copies.shape[1]):
            money += waiting_cost(queues, k, i, j, copies[i, j], hours[i, j], most[i, j])
    return money
