"""The parts and machine types that cause most of the carrying."""

from collections.abc import Iterator, Sequence

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats

MACHINES_A_FLOW, PARTS = 5, 50


def dearest(
    names: Sequence[str], pieces: Floats, costs: Floats, most: int
) -> Iterator[plan_pb2.Carried]:
    for n in np.lexsort((-pieces, -costs))[:most]:
        if pieces[n] > 0:
            yield plan_pb2.Carried(name=names[n], pieces=pieces[n], cost=costs[n])
