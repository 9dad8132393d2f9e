"""Says which limits of a floor cannot all be kept, in the planner's words."""

from collections.abc import Iterator

import numpy as np

from cellplan import Fault
from cellplan_services.assignment.model.floor import TOLERANCE, Floor
from cellplan_services.wording import amount, counted, joined, quoted

Limit = tuple[int | None, int]  # A cell's space in a period, or with None the period's changes.


def plain_conflicts(floor: Floor) -> Iterator[Fault]:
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


def conflict_among(floor: Floor, limits: list[Limit]) -> Fault:
    """For limits that a search has shown to conflict."""

    def order(limit: Limit) -> tuple[int, bool, str]:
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


def _first(found: np.ndarray) -> Iterator[tuple[int, int]]:
    return ((int(row), found[row].argmax()) for row in np.flatnonzero(found.any(axis=1)))


def _when(floor: Floor, k: int) -> str:
    return f"in period {quoted(floor.periods[k])}"
