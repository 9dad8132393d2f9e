"""The chosen design, part by part, cell by cell and period by period."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import proposal_pb2
from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.proposal.design import Design
from cellplan_services.assignment.proposal.picture import Picture
from cellplan_services.shop.balance import NOWHERE

_VOLUMES = (  # each up to a share of the pieces
    (proposal_pb2.VOLUME_RUNNER, 0.8),
    (proposal_pb2.VOLUME_REPEATER, 0.95),
    (proposal_pb2.VOLUME_STRANGER, np.inf),
)


class Parts:
    """Arrays are by the plant's part."""

    def __init__(self, design: Design) -> None:
        self._design, routes, problem = design, design.routes, design.routed.problem
        owner, count = problem.owners.of[routes.part], len(problem.owners.names)
        hours = problem.routings.hours[routes.way] * routes.pieces[routes.route]
        hours *= routes.machine < problem.own_types
        self._pieces, self._orders, self._in_one_cell = (
            np.bincount(owner, each, count).astype(float)
            for each in (routes.pieces, design.orders, design.orders * design.is_in_one_cell)
        )
        self._hours = np.bincount(owner[routes.route], hours, count)
        has_cell = np.bincount(owner[routes.route], routes.cell != problem.outside, count) > 0
        self._cell: Ints = np.where(has_cell, design.routed.cell_of[:, 0], NOWHERE)
        self._ranked = np.argsort(-self._pieces, kind="stable")[: np.count_nonzero(self._pieces)]

    def pareto(self) -> Iterator[proposal_pb2.PartVolume]:
        problem, so_far = self._design.routed.problem, 0.0
        shares = self._pieces / self._pieces.sum()
        for p in self._ranked.tolist():
            volume = next(volume for volume, most in _VOLUMES if so_far < most - 1e-9)
            so_far += shares[p]
            yield proposal_pb2.PartVolume(
                part=problem.owners.names[p],
                volume=volume,
                pieces=self._pieces[p],
                orders=self._orders[p],
                hours=self._hours[p],
                share_so_far=min(so_far, 1),
                cell="" if self._cell[p] == NOWHERE else problem.floor.cells[self._cell[p]],
                one_cell_share=self._in_one_cell[p] / self._orders[p],
            )

    def cells(self, has_remainder: bool) -> Iterator[proposal_pb2.ProposedCell]:
        routed, problem = self._design.routed, self._design.routed.problem
        for j, name in enumerate(problem.floor.cells):
            parts, copies = self._ranked[self._cell[self._ranked] == j], routed.placed[:, j, 0]
            orders = self._orders[parts].sum()
            yield proposal_pb2.ProposedCell(
                name=name,
                machines={problem.machines[i]: copies[i] for i in np.flatnonzero(copies)},
                parts=[problem.owners.names[p] for p in parts],
                orders=orders,
                one_cell_share=self._in_one_cell[parts].sum() / orders if orders else 1,
                hours=routed.cell_loads[j, 0],
                highest_load=self._design.times.load[:, j].max(),
                remainder=has_remainder and j == problem.outside - 1,
            )


def steadiness(design: Design, picture: Picture) -> Iterator[proposal_pb2.Steadiness]:
    routed, routes, problem = design.routed, design.routes, design.routed.problem
    share = routes.pieces / problem.demand[routes.part, 0]
    most = problem.most_hours(routed.placed)[: problem.own_types] / problem.lots.working_hours
    for k in np.flatnonzero(picture.history.any(axis=0)).tolist():
        then = routes.take(np.arange(len(routes)), share * picture.history[routes.part, k])
        orders: Floats = share * picture.orders[routes.part, k]
        hours = then.loads(routed.copies)[: problem.own_types]
        load = ratio(hours, most * picture.hours.by_period[k]).max(axis=(1, 2))
        yield proposal_pb2.Steadiness(
            period=picture.shop.periods[k],
            orders=orders.sum(),
            one_cell_share=np.average(design.is_in_one_cell, weights=orders),
            trips_between=float(then.trips @ design.crossings),
            trips_inside=float(then.trips @ design.inner_steps),
            highest_load=load.max(),
            busiest=problem.machines[load.argmax()],
            working_hours=picture.hours.by_period[k],
        )
