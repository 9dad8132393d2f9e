"""Space is what keeps cells apart: with no limit, one cell would take every machine."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.floor import Floor

EVEN_SHARES = 1.25


def with_default_space(floor: Floor, needed: Ints) -> Floor:
    """Limit each cell that has no limit. `needed` is machine x period, in copies."""
    unlimited = np.isinf(floor.max_space)
    if not unlimited.any():
        return floor
    space = floor.space.max(axis=1)
    copies = np.maximum(np.minimum(needed, floor.most).max(axis=1), floor.today.sum(axis=1))
    cells = len(floor.cells)
    share = max(EVEN_SHARES * float(space @ copies) / cells, _fullest(space, copies, cells))
    room = np.maximum(share, space @ floor.today)[:, None]
    return dataclasses.replace(floor, max_space=np.where(unlimited, room, floor.max_space))


def _fullest(space: Floats, copies: Ints, cells: int) -> float:
    """The space of the fullest cell, when the machines are dealt out evenly, largest first.

    With few machines this can be more than the usual share, which would then leave some out.
    """
    used = np.zeros(cells)
    for i in np.argsort(-space, kind="stable"):
        each, rest = divmod(int(copies[i]), cells)
        used += each * space[i]
        for _ in range(rest):
            used[used.argmin()] += space[i]
    return float(used.max())
