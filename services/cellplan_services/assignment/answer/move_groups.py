"""Undoes a plan's moves, and finds those that cannot be undone alone."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.shop.shop import positions
from cellplan_services.watch import Watch

_LARGEST_GROUP = 16


class Step(NamedTuple):
    """A move, by indices. Steps sort by period."""

    period: int
    machine: int
    row: int  # in the plan's moves
    source: int | None
    target: int | None
    copies: int


Group = frozenset[Step]


def read_steps(floor: Floor, moves: Sequence[plan_pb2.Move]) -> list[Step]:
    period, machine, cell = map(positions, (floor.periods, floor.machines, floor.cells))
    return [
        Step(
            period[m.period],
            machine[m.machine],
            n,
            cell.get(m.from_cell),
            cell.get(m.to_cell),
            m.count,
        )
        for n, m in enumerate(moves)
    ]


def undone(placed: Ints, steps: Iterable[Step]) -> Ints:
    placed = placed.copy()
    for step in sorted(steps, reverse=True):
        _shift(placed, step, step.target, step.source)
    return placed


def done(placed: Ints, steps: Iterable[Step]) -> Ints | None:
    """A placement with these steps made. None if it lacks their copies."""
    placed = placed.copy()
    possible = all(_shift(placed, step, step.source, step.target) for step in sorted(steps))
    return placed if possible else None


def _shift(placed: Ints, step: Step, source: int | None, target: int | None) -> bool:
    """Move the step's copies from its period on, for as long as the source has them."""
    copies = placed[step.machine, :, step.period :]
    lasts = np.ones(copies.shape[1], bool)
    if source is not None:
        lasts = np.logical_and.accumulate(copies[source] >= step.copies)
        copies[source, lasts] -= step.copies
    if target is not None:
        copies[target, lasts] += step.copies
    return bool(lasts[0])


def grouped(floor: Floor, placed: Ints, steps: Sequence[Step], watch: Watch) -> list[Group]:
    """Each step alone, but for its way back, and whatever took its place and must go with it."""
    group_of = {step: Group([step]) for step in steps}
    away: dict[tuple[int, int | None, int | None], Step] = {}
    for step in steps:
        if out := away.pop((step.machine, step.target, step.source), None):
            group_of[out] = group_of[step] = Group([out, step])
        else:
            away[step.machine, step.source, step.target] = step
    # Undoing a step must not call for more copies than the plan ever has.
    peak = np.maximum(placed.sum(axis=1).max(axis=1), floor.today.sum(axis=1))
    floor = dataclasses.replace(floor, most=np.minimum(floor.most, peak[:, None]))
    for step in watch.checking(steps):
        group = group_of[step]
        while len(group) <= _LARGEST_GROUP and (blocking := _blocking(floor, placed, group, steps)):
            options = {group | group_of[other] for other in blocking}
            group = min(options, key=lambda option: _rank(floor, placed, option))
        if len(group) <= _LARGEST_GROUP and not _excess(floor, undone(placed, group)):
            group_of |= dict.fromkeys(group, group)
    return list(dict.fromkeys(group_of.values()))


def _blocking(floor: Floor, placed: Ints, group: Group, steps: Sequence[Step]) -> list[Step]:
    """The steps that fill a cell or use up a fleet, which undoing the group takes too far."""
    without = undone(placed, group)
    overfull, too_many = floor.overfull(without) > 0, without.sum(axis=1) > floor.most
    if not overfull.any() and not too_many.any():
        return []
    return [
        step
        for step in steps
        if step not in group
        and step.target is not None
        and (
            overfull[step.target, step.period :].any()
            or (step.source is None and too_many[step.machine, step.period :].any())
        )
    ]


def _rank(floor: Floor, placed: Ints, group: Group) -> tuple[float, bool, int, int, list[Step]]:
    """Prefers what ends the trouble, buys nothing less, is small, and happens at one time."""
    installs = sum((step.source is None) - (step.target is None) for step in group) > 0
    periods = len({step.period for step in group})
    return _excess(floor, undone(placed, group)), installs, len(group), periods, sorted(group)


def _excess(floor: Floor, placed: Ints) -> float:
    too_many = np.maximum(placed.sum(axis=1) - floor.most, 0)
    return float(floor.overfull(placed).sum() + too_many.sum())
