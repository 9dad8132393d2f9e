"""The operations that keep orders from finishing in one cell, and what would cure each."""

from collections.abc import Collection, Iterator

import numpy as np

from cellplan.v1 import proposal_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.proposal.design import Design

_MOST, _MOST_PARTS = 20, 10
_LITTLE_LOAD, _FEW_TRIPS = 0.05, 0.1  # of a copy, and of all trips between cells
_MANY_CELLS = 2  # besides its own, each with more than a few of the type's trips


def obstacles(design: Design, offered: Collection[str]) -> Iterator[proposal_pb2.Obstacle]:
    """`offered` are the types that some design duplicates, which no cure should contradict."""
    routes, problem = design.routes, design.routed.problem
    home, cells = _homes(design)[routes.route], problem.outside
    is_away = (routes.cell != home) & (routes.cell != cells)
    kind = np.where(is_away, routes.machine * cells + home, -1)
    trips = _trips_by_stop(design, kind)
    by_kind = np.bincount(kind[is_away], trips[is_away], len(problem.machines) * cells)
    kinds_of_route = np.bincount(np.unique([routes.route[is_away], kind[is_away]], axis=1)[0])
    all_trips = routes.trips @ design.crossings
    by_type = by_kind.reshape(-1, cells)
    is_wanted = (by_type > _FEW_TRIPS * by_type.sum(axis=1, keepdims=True)).sum(axis=1)
    hours = problem.routings.hours[routes.way] * routes.pieces[routes.route]
    for n in np.argsort(-by_kind, kind="stable")[: min(_MOST, np.count_nonzero(by_kind))].tolist():
        (i, j), stops = divmod(n, cells), np.flatnonzero(kind == n)
        held, load = (
            np.unique(routes.route[stops]),
            hours[stops].sum() / problem.most_hours_a_copy[i, 0],
        )
        cure = (
            proposal_pb2.CURE_SHARE if is_wanted[i] >= _MANY_CELLS else proposal_pb2.CURE_DUPLICATE
        )
        is_slight = load < _LITTLE_LOAD and by_kind[n] < _FEW_TRIPS * all_trips
        if is_slight and problem.machines[i] not in offered:
            cure = proposal_pb2.CURE_REROUTE
        operations = _operations(design, stops[np.argsort(-trips[stops], kind="stable")])
        yield proposal_pb2.Obstacle(
            cell=problem.floor.cells[j],
            machine=problem.machines[i],
            done_in=problem.floor.cells[np.bincount(routes.cell[stops], trips[stops]).argmax()],
            parts=operations.keys(),
            operations=operations.values(),
            orders=design.orders[held].sum(),
            orders_cured=design.orders[held[kinds_of_route[held] == 1]].sum(),
            trips=by_kind[n],
            hours=hours[stops].sum(),
            load=load,
            cure=cure,
        )


def _homes(design: Design) -> Ints:
    """By route: the cell that has most of its operations, and of those, most of its hours."""
    routes, problem = design.routes, design.routed.problem
    hours, weights = (
        problem.routings.hours[routes.way],
        np.zeros((len(routes), problem.outside + 1)),
    )
    share = hours / (2 * np.bincount(routes.route, hours)[routes.route] + 1e-300)
    np.add.at(weights, (routes.route, routes.cell), 1 + share)
    home: Ints = weights[:, :-1].argmax(axis=1)
    return home


def _trips_by_stop(design: Design, kind: Ints) -> Floats:
    """Those between cells that begin or end there."""
    routes, (route, source, target) = design.routes, design.routes.crossings
    trips = routes.trips[route]
    leaving = np.bincount(source, trips * (kind[source] != kind[target]), len(kind))
    return (leaving + np.bincount(target, trips, len(kind))).astype(float)


def _operations(design: Design, stops: Ints) -> dict[str, str]:
    """By part, for the first few: the name of its first operation among the stops."""
    routes, problem, found = design.routes, design.routed.problem, dict[str, str]()
    operation = problem.routings.operation_of(routes.way[stops])
    for p, o in zip(routes.part[routes.route[stops]].tolist(), operation.tolist(), strict=True):
        if len(found) < _MOST_PARTS:
            found.setdefault(problem.owners.name(p), problem.operations[o])
    return found
