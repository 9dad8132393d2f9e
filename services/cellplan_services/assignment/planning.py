"""The course of one plan: place machines, refine, and place them again."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.part_rules import obey
from cellplan_services.assignment.placement.feasibility import any_placement
from cellplan_services.assignment.placement.place import Placement, place
from cellplan_services.assignment.problem import Problem, Solution
from cellplan_services.assignment.refinement.levelling import reachable_goal
from cellplan_services.assignment.refinement.search import Search
from cellplan_services.assignment.staying import Refining, stay_put
from cellplan_services.watch import Watch

# With the machines held still, the search is much easier.
_STAYING_EFFORT = 0.3


@dataclass(frozen=True)
class Settings:
    refine: bool
    effort: float
    seed: int


@dataclass(frozen=True)
class Planned:
    solution: Solution
    gap: float  # of its placement
    searched: bool = False
    before_refinement: plan_pb2.Figures | None = None
    staying_put: plan_pb2.Figures | None = None
    history: list[float] = field(default_factory=list)


def make_plan(
    problem: Problem, cell_of: Ints, placed: Ints | None, settings: Settings, watch: Watch
) -> Planned:
    """Plan from given cells for the parts, and perhaps a given placement."""
    floor, cell_of = problem.floor, obey(problem, cell_of, watch)
    work = problem.work(cell_of)
    watch.report("placement", 0, None)
    if placed is None or not floor.allows(placed):
        placed = any_placement(floor, work, watch)
    with watch.sharing(0.4 if settings.refine else 1):
        first = place(floor, work, placed, watch)
    start = Solution(cell_of, first.placed)
    before = problem.figures(start)
    watch.report("placement", 1, before.total_cost)
    if not settings.refine:
        stayed = stay_put(problem, cell_of, None, watch)
        return Planned(start, first.gap, staying_put=stayed.figures if stayed else None)

    with watch.sharing(0.3):
        goal, level = reachable_goal(problem, cell_of, watch)
    search = Search(problem, goal, watch)
    search.offer(start)
    search.offer(Solution(level, first.placed))
    with watch.sharing(_STAYING_EFFORT):
        refining = Refining(_STAYING_EFFORT * settings.effort, settings.seed, goal, level)
        stayed = stay_put(problem, cell_of, refining, watch)
    unmoved = stayed.solution if stayed else None
    if unmoved:
        search.offer(unmoved)
    with watch.sharing(0.7 if floor.joined else 0.85):
        search.run(start, settings.effort, settings.seed, (0.25 if stayed else 0, 1))

    # The search also prizes stability, but the answer must not cost more than a plan in hand.
    in_hand = [plan for plan in (start, unmoved) if plan and goal.is_met(problem, plan.cell_of)]
    best = min([search.best, *in_hand], key=lambda plan: problem.figures(plan).total_cost)
    last = first if best is start else _place_again(problem, best, watch)
    best = Solution(best.cell_of, last.placed)
    figures, staying_put = problem.figures(best), stayed.figures if stayed else None
    if staying_put and floor.staying_put().allows(best.placed):
        staying_put = min(figures, staying_put, key=lambda either: either.total_cost)
    return Planned(
        best,
        last.gap,
        searched=search.has_choices,
        before_refinement=before,
        staying_put=staying_put,
        history=[*search.history, figures.total_cost],
    )


def in_order(planned: Planned, order: Ints) -> Planned:
    """A plan for `problem.with_cells(order)`, in the cells of the problem itself."""
    return dataclasses.replace(planned, solution=planned.solution.with_cells(np.argsort(order)))


def _place_again(problem: Problem, solution: Solution, watch: Watch) -> Placement:
    return place(problem.floor, problem.work(solution.cell_of), solution.placed, watch)
