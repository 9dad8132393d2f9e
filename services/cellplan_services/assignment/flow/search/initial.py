"""First placements to search from. They fit the cells where they easily can, and heed no budget."""

from collections.abc import Callable

import numpy as np

from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search.coarse import run_starts
from cellplan_services.shop.balance import NOWHERE

Initial = Callable[[FlowProblem], Ints]
"""Makes a first placement, for the problem or for one with its periods merged."""


def match_cells(problem: FlowProblem, family_of: Ints) -> Ints:
    """By family: the cell that has most of its machines today, or most of its pinned parts."""
    floor, cells = problem.floor, problem.outside
    if not floor.today.any() and (problem.pinned == NOWHERE).all():
        return np.arange(cells)
    from scipy.optimize import linear_sum_assignment  # Slow to import, and often not needed.

    copies = ratio(
        _hours(problem, family_of).sum(axis=2), floor.capacity.sum(axis=1, keepdims=True)
    )
    fit = np.minimum(copies[:, :, None], (floor.today + 9 * floor.stays)[:, None]).sum(axis=0)
    part, period = np.nonzero(problem.pinned != NOWHERE)
    np.add.at(fit, (family_of[part], problem.pinned[part, period]), 1 / problem.periods)
    home: Ints = linear_sum_assignment(-fit)[1]
    return home


def from_families(problem: FlowProblem, cell_of: Ints) -> Ints:
    """Each part's cell (by part) gets the machines that its first choices use most."""
    pinned = problem.pinned.max(axis=1)
    cell_of = np.where(pinned == NOWHERE, cell_of, pinned)
    return _grown(problem, problem.floor.stays, _hours(problem, cell_of))


def from_plan(placed: Ints) -> Initial:
    """A given placement, for the problem or for one with its periods merged."""

    def make(problem: FlowProblem) -> Ints:
        floor, starts = problem.floor, run_starts(placed.shape[2], problem.periods)
        return within_fleet(problem, np.maximum(placed[:, :, starts], floor.stays[:, :, None]))

    return make


def from_today(problem: FlowProblem) -> Ints:
    """Today's layout, and what else the work needs, beside its like where there is room."""
    floor = problem.floor
    hours = 2.0 * floor.today[:, :, None] * floor.capacity[:, None]
    return within_fleet(problem, _grown(problem, floor.today, hours))


def moves_undone(problem: FlowProblem, placed: Ints) -> Ints:
    """Today's machines back in their cells, from those that gained most. Added copies stay."""
    today = problem.floor.as_today
    back = np.maximum(placed, today)
    for i, k in np.argwhere((back > placed).any(axis=1)):
        for _ in range(back[i, :, k].sum() - max(placed[i, :, k].sum(), today[i, :, k].sum())):
            back[i, (back[i, :, k] - today[i, :, k]).argmax(), k] -= 1
    return back


def within_fleet(problem: FlowProblem, placed: Ints) -> Ints:
    """Take out the copies that a period's fleet lacks, from the cells that have most."""
    floor, placed = problem.floor, placed.copy()
    for i, k in np.argwhere(placed.sum(axis=1) > floor.most):
        for _ in range(placed[i, :, k].sum() - max(floor.most[i, k], floor.stays[i].sum())):
            placed[i, (placed[i, :, k] - floor.stays[i]).argmax(), k] -= 1
    return placed


def near(problem: FlowProblem, wanted: Ints, allowed: Ints) -> Ints:
    """A placement that the floor allows: `allowed`, with what it can take of `wanted`."""
    floor, placed = problem.floor, allowed.copy()
    if floor.allows(wanted):
        return wanted
    for i in np.argsort(-floor.space.max(axis=1), kind="stable"):
        for j in np.flatnonzero(wanted[i].any(axis=1)):
            lacking = np.minimum(wanted[i].sum(axis=0) - placed[i].sum(axis=0), wanted[i, j]).clip(
                0
            )
            for cell in (j, floor.room(placed).min(axis=1).argmax()):
                placed[i, cell] += lacking
                if not lacking.any() or floor.allows(placed):
                    break
                placed[i, cell] -= lacking
    return placed


def _hours(problem: FlowProblem, cell_of: Ints) -> Floats:
    """Machine x cell x period, with each operation on its first machine."""
    routings, floor = problem.routings, problem.floor
    first = routings.first_way[:-1]
    first = first[routings.machine[first] < len(floor.machines)]
    part, hours = routings.part_of_way[first], np.zeros(floor.shape)
    work = problem.demand[part] * (routings.hours[first, None] + 1e-9)
    np.add.at(hours, (routings.machine[first], cell_of[part]), work)
    return hours


def _grown(problem: FlowProblem, start: Ints, hours: Floats) -> Ints:
    """Add copies to `start` (machine x cell) as they are needed, where `hours` are most lacking."""
    floor = problem.floor
    wanted = np.minimum(problem.fleet.needed[: len(start)], floor.most)
    placed, now = np.zeros(floor.shape, np.int64), start.copy()
    for k in range(problem.periods):
        weight = np.array([limit.weight[:, k, None] for limit in floor.copy_limits])
        room = np.array([limit.bound[:, k:].min(axis=1) for limit in floor.copy_limits])
        worth = ratio(hours[:, :, k:].sum(axis=2), floor.capacity[:, k:].sum(axis=1, keepdims=True))
        while (missing := wanted[:, k] - now.sum(axis=1)).max() > 0:
            left = room - (weight * now).sum(axis=1)  # limit x cell
            free, is_full = left.min(axis=0), (weight > left[:, None]).any(axis=0)
            rank = worth - now + 1e-9 * free / (1 + np.abs(free)) - 1e6 * is_full
            rank[missing <= 0] = -np.inf
            i, j = np.unravel_index(rank.argmax(), rank.shape)
            now[i, j] += 1 + missing[i] // (4 * len(free))
        placed[:, :, k] = now
    return placed
