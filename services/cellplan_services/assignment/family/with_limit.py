"""Refines under a given limit on the spread, which is kept even if only on paper."""

import dataclasses

import numpy as np

from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement.levelling import Goal, reachable_goal
from cellplan_services.assignment.family.refinement.search import Found, Search, Settings
from cellplan_services.assignment.family.staying import STAYING_EFFORT, held_still
from cellplan_services.assignment.family.strays import rehomed, unpinned_strays
from cellplan_services.assignment.model.feasibility import placement_if_any
from cellplan_services.watch import Watch

# The search for real balance gets this share of the effort, and less beyond this many parts.
_REAL_BALANCE_EFFORT, _MOST_PARTS = 0.3, 200


def refine(
    problem: Problem, first: Found, staying: Solution | None, settings: Settings, watch: Watch
) -> Found:
    start = first.solution
    with watch.sharing(0.3):
        goal, level = reachable_goal(problem, start.cell_of, watch)
    levelled, unmoved = Solution(level, start.placed), []
    if staying:
        with watch.sharing(STAYING_EFFORT):
            unmoved = [staying, *_unmoved(problem, goal, start, levelled, settings, watch)]
    search = Search(problem, goal, watch)
    for plan in (start, levelled, *unmoved):
        search.offer(plan)
    with watch.sharing(0.7 if problem.floor.joined else 0.85):
        search.run(start, settings.effort, settings.seed, (0.25 if staying else 0, 1))

    # The search also prizes stability, but the answer must not cost more than a plan in hand.
    in_hand = [plan for plan in (start, *unmoved) if goal.is_met(problem, plan.cell_of)]
    best, gap = min([search.best or levelled, *in_hand], key=problem.price), first.gap
    if best is not start:
        best, gap = _placed_again(problem, best, watch)
    if unpinned_strays(problem, best).any():
        with watch.sharing(0.7):
            real = _without_strays(problem, goal, best, settings, watch)
        if real and problem.figures(real).total_cost <= problem.figures(best).total_cost * (
            1 + 1e-9
        ):
            best, gap = _placed_again(problem, real, watch)
    return Found(best, gap, start, search.has_choices, search.history, unmoved)


def _unmoved(
    problem: Problem,
    goal: Goal,
    start: Solution,
    levelled: Solution,
    settings: Settings,
    watch: Watch,
) -> list[Solution]:
    """The best plan found, if any, that meets the goal with today's machines where they are."""
    held, work = held_still(problem), problem.work(start.cell_of)
    placed = placement_if_any(held.floor, work, watch)
    if placed is None:
        return []
    start = Solution(start.cell_of, place(held.floor, work, placed, watch).placed)
    search = Search(held, goal, watch)
    search.offer(start)
    search.offer(Solution(levelled.cell_of, start.placed))
    search.run(start, STAYING_EFFORT * settings.effort, settings.seed, (0.15, 0.25))
    return [search.best] if search.best else []


def _without_strays(
    problem: Problem, goal: Goal, best: Solution, settings: Settings, watch: Watch
) -> Solution | None:
    search = Search(problem, dataclasses.replace(goal, real=True), watch)
    start = Solution(rehomed(problem, best, np.zeros(problem.cells, bool)), best.placed)
    search.offer(start)
    share = _REAL_BALANCE_EFFORT * min(1, _MOST_PARTS / len(problem.shop.parts)) ** 2
    search.run(start, share * settings.effort, settings.seed, None)
    return search.best


def _placed_again(problem: Problem, solution: Solution, watch: Watch) -> tuple[Solution, float]:
    placement = place(problem.floor, problem.work(solution.cell_of), solution.placed, watch)
    return Solution(solution.cell_of, placement.placed), placement.gap
