"""Says which limits of a floor cannot all be kept, in the planner's words."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cellplan import Fault
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.assignment.model.limit import ChangeLimit, CopyLimit
from cellplan_services.wording import amount, counted, joined, quoted


class Bound(NamedTuple):
    """One entry of a limit's bound."""

    limit: int  # its place among the floor's
    at: tuple[int, ...]  # the cell and the period, the period alone, or neither

    @property
    def period(self) -> float:
        return self.at[-1] if self.at else np.inf


def bounds_of(floor: Floor) -> list[Bound]:
    """The latest periods come first."""
    bounds = [
        Bound(n, tuple(at))
        for n, limit in enumerate(floor.limits)
        for at in np.argwhere(np.isfinite(limit.bound)).tolist()
    ]
    return sorted(bounds, key=lambda bound: -bound.period)


def with_only(floor: Floor, bounds: list[Bound]) -> Floor:
    limits = tuple(limit.with_bound(np.full_like(limit.bound, np.inf)) for limit in floor.limits)
    for n, at in bounds:
        limits[n].bound[at] = floor.limits[n].bound[at]
    return dataclasses.replace(floor, limits=limits)


def plain_conflicts(floor: Floor) -> Iterator[Fault]:
    """Conflicts that a sum shows. Each is told for the first period that has it."""
    fixed = floor.stays.sum(axis=1, keepdims=True)
    for i, k in _first(fixed > floor.most):
        yield Fault(
            "plant.machines",
            f"machine {quoted(floor.machines[i])} has {counted(fixed[i, 0], 'copy', 'copies')} "
            f"fixed in the layout, but {floor.most[i, k]} available {_when(floor, k)}",
        )
    for limit in floor.copy_limits:
        yield from _too_little_room(floor, limit)
    for budget in floor.change_limits:
        yield from _too_few_changes(floor, budget)


def _too_little_room(floor: Floor, limit: CopyLimit) -> Iterator[Fault]:
    fixed = floor.stays.sum(axis=1, keepdims=True)
    taken = limit.held(floor.stays[:, :, None])
    room = limit.bound * (1 + limit.tolerance) - taken
    for j, k in _first(room < 0):
        yield Fault(
            limit.field.format(k=k),
            f"cell {quoted(floor.cells[j])} needs {limit.in_words(taken[j, k])} for its fixed "
            f"machines and has {amount(limit.bound[j, k])} {_when(floor, k)}",
        )
    for i, k in _first((floor.least > fixed) & (limit.weight > room.clip(min=0).max(axis=0))):
        yield Fault(
            limit.field.format(k=k),
            f"machine {quoted(floor.machines[i])} takes {limit.in_words(limit.weight[i, k])}, and "
            f"no cell has more than {amount(max(room[:, k].max(), 0))} free {_when(floor, k)}",
        )
    needed, offered = (limit.weight * np.maximum(floor.least, fixed)).sum(0), limit.bound.sum(0)
    for _, k in _first((needed > offered * (1 + limit.tolerance))[None]):
        yield Fault(
            limit.field.format(k=k),
            f"the machines needed {_when(floor, k)} take {limit.in_words(needed[k])}, "
            f"and all cells together have {amount(offered[k])}",
        )


def _too_few_changes(floor: Floor, limit: ChangeLimit) -> Iterator[Fault]:
    today = floor.today.sum(axis=1, keepdims=True)
    # A change may be made in any period up to the one that needs it.
    gain, loss = np.minimum.accumulate([limit.gain, limit.loss], axis=2)
    gained, lost = np.maximum(floor.least - today, 0), np.maximum(today - floor.most, 0)
    forced = (gain * gained + loss * lost).sum(axis=0)
    allowed = np.broadcast_to(np.atleast_2d(limit.bound).sum(axis=0).cumsum(), forced.shape)
    for _, k in _first((forced > allowed)[None]):
        start = "today's layout" if today.any() else "a bare floor"
        yield Fault(
            limit.field.format(k=k),
            f"starting from {start}, the fleet {_when(floor, k)} takes at least "
            f"{limit.in_words(forced[k])}, and the budgets allow {allowed[k]:.0f} by then",
        )


def conflict_among(floor: Floor, bounds: list[Bound]) -> Fault:
    """For bounds that a search has shown to conflict."""

    def order(bound: Bound) -> tuple[float, int, list[str]]:
        return bound.period, bound.limit, [floor.cells[j] for j in bound.at[:-1]]

    def in_words(n: int, at: tuple[int, ...]) -> str:
        limit = floor.limits[n]
        most = "at most " if isinstance(limit, ChangeLimit) else ""
        where = f" in cell {quoted(floor.cells[at[0]])}" if limit.is_by_cell else ""
        when = _when(floor, at[-1]) if at else "over all periods"
        return f"{most}{limit.in_words(limit.bound.item(at))}{where} {when}"

    named = [in_words(*bound) for bound in sorted(bounds, key=order)]
    return Fault("plant", f"no placement of the needed machines keeps to {joined(named, 12)}")


def _first(found: np.ndarray) -> Iterator[tuple[int, int]]:
    return ((int(row), found[row].argmax()) for row in np.flatnonzero(found.any(axis=1)))


def _when(floor: Floor, k: int) -> str:
    return f"in period {quoted(floor.periods[k])}"
