"""Says which limits of a floor cannot all be kept, in the planner's words."""

import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from cellplan import Fault
from cellplan_services.assignment.model.floor import TOLERANCE, Floor
from cellplan_services.wording import amount, counted, joined, quoted


class Limit(NamedTuple):
    """One entry of an array of limits on a floor."""

    array: str  # its name in Floor
    at: tuple[int, ...]  # the cell and the period, or the period alone


def _space(floor: Floor, j: int, k: int) -> str:
    return f"{amount(floor.max_space[j, k])} of space in cell {quoted(floor.cells[j])}"


def _changes(floor: Floor, k: int) -> str:
    return f"at most {counted(int(floor.max_changes[k]), 'change')}"


# The arrays whose limits can conflict, each with the words for one of its entries.
_WORDS: dict[str, Callable[..., str]] = {"max_space": _space, "max_changes": _changes}


def limits_of(floor: Floor) -> list[Limit]:
    """The latest periods come first."""
    limits = [
        Limit(array, tuple(at))
        for array in _WORDS
        for at in np.argwhere(np.isfinite(getattr(floor, array))).tolist()
    ]
    return sorted(limits, key=lambda limit: -limit.at[-1])


def with_only(floor: Floor, limits: list[Limit]) -> Floor:
    arrays: dict[str, Any] = {name: np.full_like(getattr(floor, name), np.inf) for name in _WORDS}
    for name, at in limits:
        arrays[name][at] = getattr(floor, name)[at]
    return dataclasses.replace(floor, **arrays)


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

    def order(limit: Limit) -> tuple[int, bool, list[str]]:
        *cells, k = limit.at
        return k, not cells, [floor.cells[j] for j in cells]

    named = [
        f"{_WORDS[array](floor, *at)} {_when(floor, at[-1])}"
        for array, at in sorted(limits, key=order)
    ]
    return Fault("plant", f"no placement of the needed machines keeps to {joined(named, 12)}")


def _first(found: np.ndarray) -> Iterator[tuple[int, int]]:
    return ((int(row), found[row].argmax()) for row in np.flatnonzero(found.any(axis=1)))


def _when(floor: Floor, k: int) -> str:
    return f"in period {quoted(floor.periods[k])}"
