"""The yardstick for the saving: the cheapest use of today's machines, where they stand.

It keeps pins and the rules on switches, but owes nothing to balance.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Ints, ratio
from cellplan_services.assignment.family import cell_roles
from cellplan_services.assignment.family.part_rules import obey
from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement.annealer import Annealer
from cellplan_services.assignment.family.refinement.levelling import Goal
from cellplan_services.assignment.family.refinement.search import Search, Settings
from cellplan_services.assignment.family.strays import machines_at_hand, rehomed
from cellplan_services.assignment.model.feasibility import placement_if_any
from cellplan_services.watch import Watch

# With the machines held still, the search is much easier.
STAYING_EFFORT = 0.3
# However low the effort, it gets the steps of this many parts, as a poor yardstick flatters a plan.
_FEWEST_PARTS = 6


class Stayed(NamedTuple):
    solution: Solution
    hurried: bool  # whether the time limit cut its search short


def held_still(problem: Problem) -> Problem:
    return dataclasses.replace(problem, floor=problem.floor.staying_put())


def stay_put(problem: Problem, hint: Ints, settings: Settings, watch: Watch) -> Stayed | None:
    """None if there is no layout, or it cannot stay. `hint` has cells that settle ties."""
    if cell_roles.is_bare(problem):
        return None
    held, spare = held_still(problem), cell_roles.spare(problem)
    closed = cell_roles.unequipped(problem)
    closed &= ~closed.all()
    cell_of = obey(held, _nearest(held, hint, spare | closed))
    work = held.work(cell_of)
    placed = placement_if_any(held.floor, work, watch)
    if placed is None:
        return None
    best = Solution(cell_of, placed)
    if held.figures(best).total_cost == 0:
        return Stayed(best, hurried=False)

    with watch.noting_hurry() as was_hurried:
        best = Solution(cell_of, place(held.floor, work, placed, watch).placed)
        best = _search(held, best, Goal.any_balance(held, closed), settings, watch)
    tidy = Solution(rehomed(held, best, spare), best.placed)
    return Stayed(min(tidy, best, key=held.price), was_hurried())


def _nearest(held: Problem, hint: Ints, avoided: Bools) -> Ints:
    """Part x period: the cell with most of the part's machines, and of those the hinted one."""
    score = machines_at_hand(held, held.floor.today) - 0.75 * avoided
    hinted = np.stack([(held.active & (hint == j)).sum(axis=1) for j in range(held.cells)], axis=1)
    score += ratio(hinted * 0.5, hinted.sum(axis=1, keepdims=True))
    return np.repeat(score.argmax(axis=1)[:, None], hint.shape[1], axis=1)


def _search(
    held: Problem, start: Solution, goal: Goal, settings: Settings, watch: Watch
) -> Solution:
    search = Search(held, goal, watch)
    search.offer(start)
    effort = max(settings.effort, min(1, _FEWEST_PARTS / len(held.shop.parts)))
    search.run(start, STAYING_EFFORT * effort, settings.seed, (0, 0.15))
    best = Annealer(held, goal).descend(search.best or start, watch)
    if not held.rules.HasField("switch_cost"):
        # A switch that gains little is worth making if nothing is then carried at all.
        eager = Annealer(held.with_rules(switch_cost=0), goal).descend(best, watch)
        if held.price(eager).transfer == 0 < held.price(best).transfer:
            return eager
    return best
