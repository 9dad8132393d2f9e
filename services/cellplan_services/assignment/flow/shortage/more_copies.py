"""Tries to add a copy to a placement, and finds the rules that forbid it."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.floor import TOLERANCE, Floor


class Addition(NamedTuple):
    cell: int
    periods: slice
    forbidden_by: tuple[str, ...]  # of "available", "space" and "changes"


def easiest_addition(floor: Floor, placed: Ints, i: int, k: int, liking: Floats) -> Addition:
    """The way to have one more copy of a type in period k that breaks the fewest rules.

    Ties go to the cell of the highest `liking`. A cell where that is -inf is not tried.
    """
    periods = np.arange(len(floor.periods))
    runs = [(first, end) for end in (len(periods), k + 1) for first in range(k, -1, -1)]
    more = np.array([(first <= periods) & (periods < end) for first, end in runs])[:, None]
    # Each is run x cell x period.
    changes = floor.changes(placed)[i]
    extra = np.abs(changes + np.diff(more.astype(np.int64), prepend=0)) - np.abs(changes)
    space = floor.space_used(placed) + floor.space[i]
    broken = {
        "available": more & (placed[i].sum(axis=0) >= floor.most[i]),
        "space": more & (space > floor.max_space * (1 + TOLERANCE)),
        "changes": (extra > 0) & (floor.change_counts(placed) + extra > floor.max_changes),
    }
    found = np.array(np.broadcast_arrays(*broken.values())).max(axis=3)
    count = np.where(liking > -np.inf, found.sum(axis=0), np.inf)
    run, cell = np.unravel_index(
        np.where(count == count.min(), liking, -np.inf).argmax(), count.shape
    )
    rules = tuple(rule for rule, is_so in zip(broken, found[:, run, cell], strict=True) if is_so)
    return Addition(int(cell), slice(*runs[run]), rules)
