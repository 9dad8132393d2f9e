"""Finds a placement that the floor allows, or says which of its limits conflict.

That never depends on the families: the fleet follows from the whole plant's work.
"""

import math

import numpy as np

from cellplan import ConflictError, DeadlineError, Fault
from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.model.conflicts import (
    bounds_of,
    conflict_among,
    plain_conflicts,
    with_only,
)
from cellplan_services.assignment.model.floor import TOLERANCE, Floor, Work
from cellplan_services.assignment.model.highs import solve
from cellplan_services.assignment.model.network import Network
from cellplan_services.watch import Watch

# Without any placement there is no best plan so far, so this search may overrun a time limit.
_GRACE_SECONDS = 3.0
_NODES = 20_000


class _UndecidedError(DeadlineError):
    pass


def any_placement(floor: Floor, work: Work, watch: Watch) -> Ints:
    """A placement that the floor allows, if there is one. Raises ConflictError if there is none."""
    if faults := list(plain_conflicts(floor)):
        raise ConflictError(faults)
    placed = _search(floor, work, watch)
    if placed is None:
        raise ConflictError([_explain(floor, work, watch)])
    return placed


def placement_if_any(floor: Floor, work: Work, watch: Watch) -> Ints | None:
    """The same, but None in place of an error."""
    try:
        return None if any(plain_conflicts(floor)) else _search(floor, work, watch)
    except _UndecidedError:
        return None


def _search(floor: Floor, work: Work, watch: Watch) -> Ints | None:
    placed = _greedy(floor, work)
    if floor.allows(placed):
        return placed
    network = Network(floor, floor.no_work)
    solved = solve(
        network.program,
        watch,
        seconds=max(watch.seconds_left(), 0) + _GRACE_SECONDS,
        options={
            "mip_max_improving_sols": 1,
            "mip_max_nodes": _NODES,
            "mip_feasibility_tolerance": TOLERANCE,
        },
        is_needed=True,
    )
    if solved.bound == math.inf:
        return None
    if solved.values is None or not floor.allows(placed := network.placed(solved.values)):
        raise _UndecidedError(
            "the space and change limits are so tight that the search ended with neither a "
            "placement nor a proof that there is none; loosen them, or allow more time"
        )
    return placed


def _greedy(floor: Floor, work: Work) -> Ints:
    """Change only what the fleet forces, adding copies where hours are lacking."""
    placed, now = np.zeros(floor.shape, np.int64), floor.today
    for k in range(len(floor.periods)):
        total = now.sum(axis=1)
        lacking = np.maximum(work.hours[:, :, k] - floor.capacity[:, k, None] * now, 0)
        lacking[~lacking.any(axis=1)] = 1
        added = _share(np.maximum(floor.least[:, k] - total, 0), lacking)
        removed = _share(np.maximum(total - floor.most[:, k], 0), (now - floor.stays) * 1.0)
        placed[:, :, k] = now = now + added - removed
    return placed


def _share(counts: Ints, weights: Floats) -> Ints:
    """Split each count into whole numbers, in proportion to its row of weights."""
    running = weights.cumsum(axis=1)
    marks = np.floor(ratio(running * counts[:, None], running[:, -1:]) + 0.5)
    return np.diff(marks, prepend=0).astype(np.int64)


def _explain(floor: Floor, work: Work, watch: Watch) -> Fault:
    """Drop bounds, in ever smaller groups, for as long as the rest still conflict."""
    bounds = bounds_of(floor)
    size = len(bounds)
    while size > 1:
        size = (size + 1) // 2
        for group in [set(bounds[at : at + size]) for at in range(0, len(bounds), size)]:
            rest = [bound for bound in bounds if bound not in group]
            if not watch.time_is_up() and _conflict(with_only(floor, rest), work, watch):
                bounds = rest

    return conflict_among(floor, bounds)


def _conflict(floor: Floor, work: Work, watch: Watch) -> bool:
    try:
        return _search(floor, work, watch) is None
    except _UndecidedError:
        return False
