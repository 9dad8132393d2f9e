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
    if len(floor.cells) == 1:  # There is nothing to keep apart.
        return dataclasses.replace(
            floor,
            max_space=np.where(
                unlimited, space @ np.maximum(floor.most, copies[:, None]), floor.max_space
            ),
        )
    limits = floor.max_space.min(axis=1)
    share = EVEN_SHARES * float(space @ copies) / len(limits)
    room = np.maximum(max(share, _fullest(space, copies, limits)), space @ floor.today)[:, None]
    return dataclasses.replace(floor, max_space=np.where(unlimited, room, floor.max_space))


def _fullest(space: Floats, copies: Ints, limits: Floats) -> float:
    """The space of the fullest cell with no limit, when the machines are dealt out, largest first.

    With few machines, or beside small cells, this is more than the usual share, which would then
    leave some out.
    """
    used = np.zeros(len(limits))
    for i in np.argsort(-space, kind="stable"):
        left = int(copies[i])
        while left:
            count = 1 + left // (4 * len(limits))
            used[np.where(used + count * space[i] <= limits, used, np.inf).argmin()] += (
                count * space[i]
            )
            left -= count
    return float(used[np.isinf(limits)].max(initial=0))
