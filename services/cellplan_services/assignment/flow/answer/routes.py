"""The routes in a plan's message, and the carrying that they come to."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.answer.carried import (
    Carrying,
    add_carried_parts,
    add_flows,
    named_traffic,
)
from cellplan_services.assignment.answer.machine_order import InnerTrips
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.table import RouteTable


def add_carrying(plan: plan_pb2.Plan, routed: RoutedPlan) -> None:
    problem, legs = routed.problem, _Crossings(routed.routes)
    plan.traffic.extend(traffic(routed.routes))
    plan.machine_flows.extend(_machine_flows(routed.routes))
    cells, at = problem.floor.cells, (legs.source, legs.target, legs.machine)
    shape = len(cells), len(cells), len(problem.machines)
    pieces, costs = (_sums(shape, at, values) for values in (legs.pieces, legs.cost))
    pairs = np.ndindex(shape[:2])
    flows = (Carrying(cells[a], cells[b], pieces[a, b], costs[a, b]) for a, b in pairs)
    add_flows(plan, problem.machines, flows)
    parts, owner = problem.owners.names, problem.owners.of[legs.part]
    by_part = (_sums((len(parts),), (owner,), values) for values in (legs.pieces, legs.cost))
    add_carried_parts(plan, parts, *by_part)


def named_routes(routes: RouteTable) -> Iterator[plan_pb2.Route]:
    problem = routes.problem
    cells, first = (*problem.floor.cells, ""), routes.first_stop.tolist()
    kinds, kind = np.unique(routes.stops, return_index=True, return_inverse=True)[1:]
    operation = problem.routings.operation_of(routes.way[kinds])
    named = [
        plan_pb2.Stop(operation=problem.operations[o], machine=problem.machines[i], cell=cells[j])
        for o, i, j in zip(operation, routes.machine[kinds], routes.cell[kinds], strict=True)
    ]
    stops = [named[n] for n in kind.tolist()]
    rows = zip(routes.part.tolist(), routes.period.tolist(), routes.pieces.tolist(), strict=True)
    for n, (p, k, pieces) in enumerate(rows):
        yield plan_pb2.Route(
            part=problem.owners.name(p),
            variant=problem.owners.variants[p],
            period=problem.floor.periods[k],
            pieces=pieces,
            stops=stops[first[n] : first[n + 1]],
        )


def traffic(routes: RouteTable) -> Iterator[plan_pb2.Traffic]:
    problem, legs = routes.problem, _Crossings(routes)
    cells, periods = problem.floor.cells, problem.floor.periods
    at, shape = (legs.period, legs.source, legs.target), (len(periods), len(cells), len(cells))
    trips, costs = (_sums(shape, at, values) for values in (legs.trips, legs.cost))
    return named_traffic(problem.floor, trips, costs, problem.distance)


def _machine_flows(routes: RouteTable) -> Iterator[plan_pb2.MachineFlow]:
    names, left = routes.problem.machines, routes.steps
    route, cells = routes.route[left], (routes.cell[left], routes.cell[left + 1])
    crosses = (cells[0] != cells[1]) & (np.maximum(*cells) < routes.problem.outside)
    ends = routes.machine[left] * len(names) + routes.machine[left + 1]
    pairs, pair = np.unique(ends, return_inverse=True)
    trips, pieces, between = (
        np.bincount(pair, values)
        for values in (routes.trips[route], routes.pieces[route], routes.trips[route] * crosses)
    )
    for n in np.argsort(-trips, kind="stable").tolist():
        source, target = divmod(int(pairs[n]), len(names))
        yield plan_pb2.MachineFlow(
            from_machine=names[source],
            to_machine=names[target],
            trips=trips[n],
            pieces=pieces[n],
            trips_between_cells=between[n],
        )


def inner_trips(routes: RouteTable) -> InnerTrips:
    legs = routes.legs
    stays, period = routes.cell[legs.source] == routes.cell[legs.target], routes.period[legs.route]

    def in_period(k: int) -> tuple[Ints, Ints, Ints, Floats]:
        route, source, target = (column[stays & (period == k)] for column in legs)
        machines = routes.machine[source], routes.machine[target]
        return routes.cell[source], *machines, routes.trips[route]

    return in_period


def costs_of_arriving(routed: RoutedPlan) -> Floats:
    """Machine x cell x period: money for the trips that end there."""
    legs = _Crossings(routed.routes)
    return _sums(routed.copies.shape, (legs.machine, legs.target, legs.period), legs.cost)


class _Crossings:
    """The legs that go from one cell to another."""

    def __init__(self, routes: RouteTable) -> None:
        problem, (route, source, target) = routes.problem, routes.crossings
        self.source, self.target = routes.cell[source], routes.cell[target]
        self.machine = routes.machine[target]
        self.part, self.period = routes.part[route], routes.period[route]
        self.pieces, self.trips = routes.pieces[route], routes.trips[route]
        lengths = problem.distance[self.source, self.target]
        self.cost = self.trips * lengths * problem.transfer_cost[self.period]


def _sums(shape: tuple[int, ...], at: tuple[Ints, ...], values: Floats) -> Floats:
    sums = np.zeros(shape)
    np.add.at(sums, at, values)
    return sums
