"""What today's layout says of each cell. Every answer is by cell."""

import numpy as np

from cellplan_services.arrays import Bools
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.assignment.family.strays import machines_at_hand


def is_bare(problem: Problem) -> bool:
    """Whether the floor is still to be fitted out, but for any machines that cannot move."""
    floor = problem.floor
    lacking = _used(problem) & ~floor.today.any(axis=1)
    return not floor.today.any() or bool(lacking.any() and (floor.today == floor.stays).all())


def unequipped(problem: Problem) -> Bools:
    """Cells with no pin, and with no machine today that any part needs."""
    equipped = problem.floor.today[_used(problem)].sum(axis=0) > 0
    found: Bools = ~(equipped | problem.has_parts(problem.pinned))
    return found


def to_be_opened(problem: Problem) -> Bools:
    """Cells that were asked for beyond the plant's own, or that a mere start of a layout lacks."""
    floor = problem.floor
    installed = floor.today[_used(problem)].sum(axis=1) > 0
    if is_bare(problem) or 2 * installed.sum() < len(installed):
        return unequipped(problem)
    return np.array([cell not in problem.shop.cells for cell in floor.cells])


def spare(problem: Problem) -> Bools:
    """Idle cells and store rooms.

    A line is a cell in which some part of several machine types can be made whole. A store room is
    no line, and holds only machines of which the lines have enough.
    """
    today, steps = problem.floor.today, problem.shop.visits.sum(axis=1)
    whole = machines_at_hand(problem, today) == steps[:, None]
    is_line = whole[(steps > 1) & problem.active.any(axis=1)].any(axis=0)
    wanted = problem.fleet.needed.max(axis=1) > today[:, is_line].sum(axis=1)
    pinned = problem.has_parts(problem.pinned)
    found: Bools = ~(is_line | pinned | today[wanted].any(axis=0) | to_be_opened(problem))
    return found & ~found.all()


def _used(problem: Problem) -> Bools:
    """By machine type: whether it has work in any period."""
    used: Bools = problem.fleet.hours_required.sum(axis=1) > 0
    return used
