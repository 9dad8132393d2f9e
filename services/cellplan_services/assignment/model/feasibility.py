"""Finds a placement that the floor allows, or says which of its limits conflict.

That never depends on the families: the fleet follows from the whole plant's work.
"""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from cellplan import ConflictError, DeadlineError, Fault
from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.model.floor import TOLERANCE, Floor, Work
from cellplan_services.assignment.model.highs import solve
from cellplan_services.assignment.model.network import Network
from cellplan_services.watch import Watch
from cellplan_services.wording import amount, counted, joined, quoted

# Without any placement there is no best plan so far, so this search may overrun a time limit.
_GRACE_SECONDS = 3.0
_NODES = 20_000

_Limit = tuple[int | None, int]  # A cell's space in a period, or with None the period's changes.


class _UndecidedError(DeadlineError):
    pass


def any_placement(floor: Floor, work: Work, watch: Watch) -> Ints:
    """A placement that the floor allows, if there is one. Raises ConflictError if there is none."""
    if faults := list(_plain_conflicts(floor)):
        raise ConflictError(faults)
    placed = _search(floor, work, watch)
    if placed is None:
        raise ConflictError([_explain(floor, work, watch)])
    return placed


def placement_if_any(floor: Floor, work: Work, watch: Watch) -> Ints | None:
    """The same, but None in place of an error."""
    try:
        return None if any(_plain_conflicts(floor)) else _search(floor, work, watch)
    except _UndecidedError:
        return None


def _search(floor: Floor, work: Work, watch: Watch) -> Ints | None:
    placed = _greedy(floor, work)
    if floor.allows(placed):
        return placed
    network = Network(floor, floor.no_work)
    outcome = solve(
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
    if outcome.bound == math.inf:
        return None
    if outcome.values is None or not floor.allows(placed := network.placed(outcome.values)):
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


def _plain_conflicts(floor: Floor) -> Iterator[Fault]:
    """Conflicts that a sum shows. Each is told for the first period that has it."""
    fixed = floor.stays.sum(axis=1, keepdims=True)
    for i, k in _first(fixed > floor.most):
        yield Fault(
            "plant.machines",
            f"machine {quoted(floor.machines[i])} has {counted(fixed[i, 0], 'copy', 'copies')} "
            f"fixed in the layout, but {floor.most[i, k]} available {_when(floor, k)}",
        )
    taken = floor.space_used(np.broadcast_to(floor.stays[:, :, None], floor.shape))
    room = floor.max_space * (1 + TOLERANCE) - taken
    for j, k in _first(room < 0):
        yield Fault(
            "plant.cells",
            f"cell {quoted(floor.cells[j])} needs {amount(taken[j, k])} of space for its fixed "
            f"machines and has {amount(floor.max_space[j, k])} {_when(floor, k)}",
        )
    for i, k in _first((floor.least > fixed) & (floor.space > room.clip(min=0).max(axis=0))):
        yield Fault(
            "plant.cells",
            f"machine {quoted(floor.machines[i])} takes {amount(floor.space[i, k])} of space, and "
            f"no cell has more than {amount(max(room[:, k].max(), 0))} free {_when(floor, k)}",
        )
    needed, offered = (floor.space * np.maximum(floor.least, fixed)).sum(0), floor.max_space.sum(0)
    for _, k in _first((needed > offered * (1 + TOLERANCE))[None]):
        yield Fault(
            "plant.cells",
            f"the machines needed {_when(floor, k)} take {amount(needed[k])} of space, "
            f"and all cells together have {amount(offered[k])}",
        )
    today = floor.today.sum(axis=1, keepdims=True)
    forced = (np.maximum(floor.least - today, 0) + np.maximum(today - floor.most, 0)).sum(axis=0)
    allowed = floor.max_changes.cumsum()
    for _, k in _first((forced > allowed)[None]):
        start = "today's layout" if today.any() else "a bare floor"
        yield Fault(
            f"plant.periods[{k}].max_changes",
            f"starting from {start}, the fleet {_when(floor, k)} takes at least "
            f"{counted(forced[k], 'change')}, and the budgets allow {allowed[k]:.0f} by then",
        )


def _first(found: np.ndarray) -> Iterator[tuple[int, int]]:
    return ((int(row), found[row].argmax()) for row in np.flatnonzero(found.any(axis=1)))


def _when(floor: Floor, k: int) -> str:
    return f"in period {quoted(floor.periods[k])}"


def _explain(floor: Floor, work: Work, watch: Watch) -> Fault:
    """Drop limits, in ever smaller groups, for as long as the rest still conflict."""
    limits: list[_Limit] = [(j, k) for k, j in np.argwhere(np.isfinite(floor.max_space.T)).tolist()]
    limits += [(None, k) for k in np.flatnonzero(np.isfinite(floor.max_changes)).tolist()]
    limits.sort(key=lambda limit: -limit[1])
    size = len(limits)
    while size > 1:
        size = (size + 1) // 2
        for group in [set(limits[at : at + size]) for at in range(0, len(limits), size)]:
            rest = [limit for limit in limits if limit not in group]
            if not watch.time_is_up() and _conflict(_with_only(floor, rest), work, watch):
                limits = rest

    def order(limit: _Limit) -> tuple[int, bool, str]:
        j, k = limit
        return k, j is None, "" if j is None else floor.cells[j]

    named = [
        f"at most {counted(int(floor.max_changes[k]), 'change')} {_when(floor, k)}"
        if j is None
        else f"{amount(floor.max_space[j, k])} of space in cell {quoted(floor.cells[j])} "
        + _when(floor, k)
        for j, k in sorted(limits, key=order)
    ]
    return Fault("plant", f"no placement of the needed machines keeps to {joined(named, 12)}")


def _conflict(floor: Floor, work: Work, watch: Watch) -> bool:
    try:
        return _search(floor, work, watch) is None
    except _UndecidedError:
        return False


def _with_only(floor: Floor, limits: list[_Limit]) -> Floor:
    space, changes = np.full_like(floor.max_space, np.inf), np.full_like(floor.max_changes, np.inf)
    for j, k in limits:
        if j is None:
            changes[k] = floor.max_changes[k]
        else:
            space[j, k] = floor.max_space[j, k]
    return dataclasses.replace(floor, max_space=space, max_changes=changes)
