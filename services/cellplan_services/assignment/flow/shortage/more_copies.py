"""Tries to add a copy to a placement, and finds the rules that forbid it."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.floor import Floor


class Addition(NamedTuple):
    cell: int
    periods: slice
    forbidden_by: tuple[str, ...]  # "available", and the names of the floor's limits


def easiest_addition(floor: Floor, placed: Ints, i: int, k: int, liking: Floats) -> Addition:
    """The way to have one more copy of a type in period k that breaks the fewest rules.

    Ties go to the cell of the highest `liking`. A cell where that is -inf is not tried.
    """
    periods = np.arange(len(floor.periods))
    runs = [(first, end) for end in (len(periods), k + 1) for first in range(k, -1, -1)]
    more = np.array([(first <= periods) & (periods < end) for first, end in runs])[:, None]
    # Each is run x cell x period.
    broken = {"available": more & (placed[i].sum(axis=0) >= floor.most[i])}
    now = placed[i], floor.changes(placed)[i]
    then = now[0] + more, now[1] + np.diff(more.astype(np.int64), prepend=0)
    for limit in floor.limits:
        extra = limit.weighed(*then, i) - limit.weighed(*now, i)
        extra = extra if limit.bound.ndim else extra.sum(axis=2, keepdims=True)
        broken[limit.name] = (extra > 0) & limit.is_passed(floor.level(limit, placed) + extra)
    found = np.array(np.broadcast_arrays(*broken.values())).max(axis=3)
    count = np.where(liking > -np.inf, found.sum(axis=0), np.inf)
    run, cell = np.unravel_index(
        np.where(count == count.min(), liking, -np.inf).argmax(), count.shape
    )
    rules = tuple(rule for rule, is_so in zip(broken, found[:, run, cell], strict=True) if is_so)
    return Addition(int(cell), slice(*runs[run]), rules)
