"""What is carried between cells, and the parts and machine types that cause most of it."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats
from cellplan_services.assignment.model.floor import Floor

_MACHINES_A_FLOW, _PARTS = 5, 50


class Carrying(NamedTuple):
    """From one cell to another, over all periods."""

    source: str
    target: str | None  # None for what no cell can take
    pieces: Floats  # by machine
    costs: Floats  # by machine, money


def add_flows(plan: plan_pb2.Plan, machines: Sequence[str], pairs: Iterable[Carrying]) -> None:
    flows = [
        plan_pb2.Flow(
            from_cell=source,
            to_cell=target,
            pieces=pieces.sum(),
            cost=costs.sum(),
            machines=_dearest(machines, pieces, costs, _MACHINES_A_FLOW),
        )
        for source, target, pieces, costs in pairs
        if pieces.any()
    ]
    plan.flows.extend(sorted(flows, key=lambda flow: (-flow.cost, -flow.pieces)))


def add_carried_parts(
    plan: plan_pb2.Plan, parts: Sequence[str], pieces: Floats, costs: Floats
) -> None:
    plan.carried_parts.extend(_dearest(parts, pieces, costs, _PARTS))


def named_traffic(
    floor: Floor, trips: Floats, costs: Floats, distance: Floats
) -> Iterator[plan_pb2.Traffic]:
    """Arrays are (period x) from cell x to cell. One past the last cell stands for none."""
    cells = (*floor.cells, "")
    for k, a, b in np.argwhere(trips).tolist():
        yield plan_pb2.Traffic(
            period=floor.periods[k],
            from_cell=cells[a],
            to_cell=cells[b],
            trips=trips[k, a, b],
            distance=distance[a, b],
            cost=costs[k, a, b],
        )


def _dearest(
    names: Sequence[str], pieces: Floats, costs: Floats, most: int
) -> Iterator[plan_pb2.Carried]:
    for n in np.lexsort((-pieces, -costs))[:most]:
        if pieces[n] > 0:
            yield plan_pb2.Carried(name=names[n], pieces=pieces[n], cost=costs[n])
