"""The course of one plan: place machines, find what staying put costs, and refine."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.family import cell_roles, with_limit, without_limit
from cellplan_services.assignment.family.part_rules import fill_empty_cells, obey
from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement.search import Found, Settings
from cellplan_services.assignment.family.staying import STAYING_EFFORT, Stayed, stay_put
from cellplan_services.assignment.model.feasibility import any_placement
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch


@dataclass(frozen=True)
class Planned:
    solution: Solution
    gap: float  # of its placement
    searched: bool = False
    before_refinement: plan_pb2.Figures | None = None
    staying_put: Solution | None = None
    history: list[float] = field(default_factory=list)


def make_plan(
    problem: Problem, cell_of: Ints, placed: Ints | None, settings: Settings, watch: Watch
) -> Planned:
    """Plan from given cells for the parts, and perhaps a given placement."""
    paper = problem.rules.method == common_pb2.METHOD_PAPER
    limited = problem.rules.HasField("max_spread")
    by_default = not (paper or limited or settings.keep_parts)
    task = (problem.in_cells_only() if by_default else problem).with_ties_broken()
    floor, cell_of = task.floor, obey(task, cell_of)
    if limited and not paper:
        fill_empty_cells(task, cell_of, watch)
    work, is_given = task.work(cell_of), placed is not None
    watch.report("placement", 0, None)
    if placed is None or not floor.allows(placed):
        placed = any_placement(floor, work, watch)
    with watch.sharing(0.4 if settings.refine or floor.today.any() else 1):
        first = place(floor, work, placed, watch)
    start = Solution(cell_of, first.placed)
    watch.report("placement", 1, problem.figures(start).total_cost)
    with watch.sharing(STAYING_EFFORT if settings.refine else 0.8):
        stayed = stay_put(task, cell_of, settings, watch)

    found, staying = Found(start, first.gap, start), stayed.solution if stayed else None
    if by_default:
        found = without_limit.plan(task, found, staying, settings, watch, is_given=is_given)
    elif settings.refine:
        found = with_limit.refine(task, found, staying, settings, watch)

    def whole(solution: Solution) -> Solution:
        return _with_all_parts(problem, task, solution)

    best, yardstick = whole(found.solution), _yardstick(task, found, stayed)
    planned = Planned(best, found.gap, staying_put=yardstick and whole(yardstick))
    if not settings.refine:
        return planned
    return dataclasses.replace(
        planned,
        searched=found.searched,
        before_refinement=problem.figures(whole(found.start)),
        history=[*found.history, problem.figures(best).total_cost],
    )


def in_order(planned: Planned, order: Ints) -> Planned:
    """A plan for `problem.with_cells(order)`, in the cells of the problem itself."""
    back = np.argsort(order)
    return dataclasses.replace(
        planned,
        solution=planned.solution.with_cells(back),
        staying_put=planned.staying_put and planned.staying_put.with_cells(back),
    )


def _yardstick(task: Problem, found: Found, stayed: Stayed | None) -> Solution | None:
    """The cheapest of all plans seen that move none of today's machines, if it can be trusted."""
    best, held = found.solution, task.floor.staying_put()
    if stayed is None:
        return best if task.floor.today.any() and cell_roles.is_bare(task) else None
    seen = [plan for plan in (best, stayed.solution, *found.others) if held.allows(plan.placed)]
    cheapest = min(seen, key=task.price)
    return None if stayed.hurried and task.price(best) < task.price(cheapest) else cheapest


def _with_all_parts(problem: Problem, task: Problem, solution: Solution) -> Solution:
    """Lists the parts that the task left out in the quietest cell at work, or as pinned."""
    left_out = problem.active & ~task.active
    loads = task.cell_loads(solution.cell_of).sum(axis=1)
    quietest = np.where(loads > 0, loads, np.inf).argmin()
    pin = problem.pinned.max(axis=1, keepdims=True)
    homes = np.where(problem.pinned != NOWHERE, problem.pinned, np.where(pin < 0, quietest, pin))
    return Solution(np.where(left_out, homes, solution.cell_of), solution.placed)
