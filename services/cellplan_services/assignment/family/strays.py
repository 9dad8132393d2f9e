"""Strays: parts listed in a cell that has none of their machines.

A stray counts in its cell's load, but all of its work is done elsewhere.
"""

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_MOST_PLACINGS = 8


def machines_at_hand(problem: Problem, standing: Ints) -> Floats:
    """Part x cell: how many of the part's machine types stand there (machine x cell)."""
    found: Floats = problem.shop.visits @ (standing > 0).astype(float)
    return found


def strays(problem: Problem, solution: Solution) -> Bools:
    """Part x period. A part none of whose machines stands in any cell is no stray."""
    cell_of, placed = solution
    found = np.zeros(cell_of.shape, bool)
    for k, cells in enumerate(cell_of.T):
        at_hand = machines_at_hand(problem, placed[:, :, k])
        found[:, k] = (at_hand[np.arange(len(cells)), cells] == 0) & at_hand.any(axis=1)
    found &= problem.active & (cell_of != NOWHERE)
    return found


def unpinned_strays(problem: Problem, solution: Solution) -> Bools:
    found: Bools = strays(problem, solution) & (problem.pinned == NOWHERE)
    return found


def rehomed(problem: Problem, solution: Solution, closed: Bools) -> Ints:
    """Cells for the parts, where strays and parts in closed cells have gone to their machines."""
    cell_of, placed = solution
    astray = unpinned_strays(problem, solution) | (closed[cell_of] & (problem.pinned == NOWHERE))
    if not astray.any():
        return cell_of
    periods = range(cell_of.shape[1])
    # Part x cell, over the periods with demand: those with any of its machines, and their number.
    served, fit = np.zeros((2, len(cell_of), problem.cells))
    for k in periods:
        at_hand = machines_at_hand(problem, placed[:, :, k]) * problem.active[:, k, None]
        served, fit = served + (at_hand > 0), fit + at_hand
    usual = np.where(closed, -np.inf, ratio(fit, fit.max(axis=1, keepdims=True)) / 2)
    if problem.rules.forbid_switches:
        free = (problem.pinned == NOWHERE).all(axis=1)
        home = (served + usual).argmax(axis=1)
        return np.where((astray.any(axis=1) & free)[:, None], home[:, None], cell_of)
    homes = [(machines_at_hand(problem, placed[:, :, k]) + usual).argmax(axis=1) for k in periods]
    return np.where(astray, np.transpose(homes), cell_of)


def settle(
    problem: Problem, solution: Solution, closed: Bools, watch: Watch
) -> tuple[Solution, float]:
    """Place the machines and re-home strays by turns, until both stand. Also gives the gap."""
    cell_of, placed = solution
    for _ in range(_MOST_PLACINGS):
        placement = place(problem.floor, problem.work(cell_of), placed, watch)
        placed, placed_for = placement.placed, cell_of
        cell_of = rehomed(problem, Solution(cell_of, placed), closed)
        if np.array_equal(cell_of, placed_for):
            return Solution(cell_of, placed), placement.gap
    return Solution(cell_of, placed), 1.0
