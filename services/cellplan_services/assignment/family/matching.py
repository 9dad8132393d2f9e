"""Matches families to the plant's own cells, so that nothing moves for the sake of a label."""

import numpy as np

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.family.problem import Problem, Solution


def match_cells(problem: Problem, family_of: Ints) -> Ints:
    """By family: its cell. Neither the cells' names nor their order has any bearing on it."""
    if not problem.shop.cells:
        return np.arange(problem.cells)
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    problem = problem.with_ties_broken()
    floor, work = problem.floor, problem.work(family_of)
    alike = sorted(range(problem.cells), key=lambda j: _traits(problem, j))
    misfit = np.zeros((problem.cells, problem.cells))  # family x cell, money
    at_stake = (
        problem.shop.demand * problem.transfer_cost * problem.shop.visits.sum(axis=1)[:, None]
    )
    copies = ratio(work.hours, floor.capacity[:, None])
    wanted = [(limit, (limit.weight[:, None] * copies).sum(axis=0)) for limit in floor.copy_limits]
    for column, j in enumerate(alike):
        standing = floor.today[:, j, None, None]
        misfit[:, column] = floor.transfer_costs(work, standing).sum(axis=(0, 2))
        crowded_out = np.max([ratio(np.maximum(w - n.bound[j], 0), w) for n, w in wanted], axis=0)
        misfit[:, column] += (crowded_out * work.stake.sum(axis=0)).sum(axis=1)
        here = problem.pinned == j
        misfit[:, column] -= np.bincount(family_of[here], at_stake[here], problem.cells)
    return np.array([alike[column] for column in linear_sum_assignment(misfit)[1]])


def sort_cells(problem: Problem, given: Solution) -> Ints:
    """The cells of a given plan in an order that owes nothing to their names or listing."""

    def contents(j: int) -> tuple[bytes, ...]:
        return *_traits(problem, j), (given.cell_of == j).tobytes(), given.placed[:, j].tobytes()

    return np.array(sorted(range(problem.cells), key=contents))


def _traits(problem: Problem, j: int) -> tuple[bytes, ...]:
    """All that sets a cell apart, other than its name."""
    floor = problem.floor
    bounds = [limit.bound[j] for limit in floor.limits if limit.is_by_cell]
    traits = floor.today[:, j], *bounds, np.flatnonzero(problem.pinned == j)
    return tuple(trait.tobytes() for trait in traits)
