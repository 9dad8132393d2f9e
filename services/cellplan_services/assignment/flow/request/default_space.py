"""Space is what keeps cells apart: with no limit, one cell would take every machine."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.model.floor import SPACE, Floor

EVEN_SHARES = 1.25


def with_default_space(floor: Floor, needed: Ints) -> Floor:
    """Limit each cell that has no limit. `needed` is machine x period, in copies."""
    unlimited = np.isinf(floor.max_space)
    if not unlimited.any():
        return floor
    space = floor.space.max(axis=1)
    copies = np.maximum(np.minimum(needed, floor.most).max(axis=1), floor.today.sum(axis=1))
    if len(floor.cells) == 1:  # There is nothing to keep apart.
        room = space @ np.maximum(floor.most, copies[:, None])
    else:
        share = EVEN_SHARES * float(space @ copies) / len(floor.cells)
        room = np.maximum(max(share, _fullest(floor, copies)), space @ floor.today)[:, None]
    bound = np.where(unlimited, room, floor.max_space)
    limits = tuple(n.with_bound(bound) if n.name == SPACE else n for n in floor.limits)
    return dataclasses.replace(floor, limits=limits)


def _fullest(floor: Floor, copies: Ints) -> float:
    """The space of the fullest cell with no limit, when the machines are dealt out, largest first.

    With few machines, or beside cells that may hold little, this is more than the usual share,
    which would then leave some out.
    """
    space, used = floor.space.max(axis=1), np.zeros(len(floor.cells))
    weight = np.array([limit.weight.max(axis=1) for limit in floor.copy_limits])
    bound = np.array([limit.bound.min(axis=1) for limit in floor.copy_limits])
    held = np.zeros(bound.shape)  # limit x cell
    for i in np.argsort(-space, kind="stable"):
        left = int(copies[i])
        while left:
            count = 1 + left // (4 * len(used))
            fits = (held + count * weight[:, i, None] <= bound).all(axis=0)
            j = np.where(fits, used, np.inf).argmin()
            used[j] += count * space[i]
            held[:, j] += count * weight[:, i]
            left -= count
    return float(used[np.isinf(floor.max_space).all(axis=1)].max(initial=0))
