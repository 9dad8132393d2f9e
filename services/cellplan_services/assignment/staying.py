"""The yardstick for the saving: the best use of today's machines, where they stand."""

import dataclasses
from typing import NamedTuple

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.part_rules import obey
from cellplan_services.assignment.placement.feasibility import placement_if_any
from cellplan_services.assignment.placement.place import place
from cellplan_services.assignment.problem import Problem, Solution, renumbered
from cellplan_services.assignment.refinement.levelling import Goal, reachable_goal
from cellplan_services.assignment.refinement.search import Search
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch


class Stayed(NamedTuple):
    figures: plan_pb2.Figures
    solution: Solution | None  # None if it has fewer cells than the problem


class Refining(NamedTuple):
    """How to search, and the goal that was found for the problem's own cells."""

    effort: float
    seed: int
    goal: Goal
    level: Ints  # cells for the parts that meet it


def stay_put(
    problem: Problem, cell_of: Ints, refining: Refining | None, watch: Watch
) -> Stayed | None:
    """The best plan found that moves none of today's machines. Only refining moves parts."""
    floor = problem.floor
    if not floor.today.any() or watch.time_is_up():
        return None
    # To fill a cell that has no machines would make staying put look far dearer than it is.
    # But a layout of fixed machines alone says nothing of which cells there are.
    standing = np.flatnonzero(floor.today.any(axis=0) | (floor.today == floor.stays).all())
    held = dataclasses.replace(problem, floor=floor.staying_put()).with_cells(standing)
    has_fewer = held.cells < problem.cells
    if has_fewer:
        cell_of = obey(held, _rehomed(held, renumbered(cell_of, standing, problem.cells)), watch)
    work = held.work(cell_of)
    placed = placement_if_any(held.floor, work, watch)
    if placed is None:
        return None
    best = Solution(cell_of, place(held.floor, work, placed, watch).placed)
    if refining:
        effort, seed, goal, level = refining
        if has_fewer:
            with watch.sharing(0.3):
                goal, level = reachable_goal(held, cell_of, watch)
        search = Search(held, goal, watch)
        search.offer(best)
        search.offer(Solution(level, best.placed))
        search.run(best, effort, seed, (0, 0.25))
        best = search.best
    return Stayed(held.figures(best), None if has_fewer else best)


def _rehomed(held: Problem, cell_of: Ints) -> Ints:
    """Parts with no cell go to the standing one that has most of their machines."""
    nearest = (held.shop.visits @ (held.floor.today > 0).astype(float)).argmax(axis=1)
    return np.where(cell_of == NOWHERE, nearest[:, None], cell_of)
