"""What a family plan's moves come to if nothing is bought."""

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints, beyond
from cellplan_services.assignment.answer.moving_alone import owned, without_purchases
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.assignment.model.floor import TOLERANCE


def moving_alone(problem: Problem, planned: Solution, staying: Solution) -> plan_pb2.MovingAlone:
    """On either floor the parts are as in the plan or in staying put, whichever is cheaper."""
    floor, shared = problem.floor, problem.shared_fleet

    def cost(placed: Ints) -> float:
        homes = planned.cell_of, staying.cell_of
        return min(problem.figures(Solution(cell_of, placed)).total_cost for cell_of in homes)

    def short(placed: Ints) -> float:
        return _short(problem.fleet, placed.sum(axis=1)) + _short(shared, owned(shared))

    alone = without_purchases(floor, planned.placed, owned(problem.fleet))
    return plan_pb2.MovingAlone(
        total_cost=cost(alone),
        hours_short=short(alone),
        today_cost=cost(floor.as_today),
        today_hours_short=short(floor.as_today),
    )


def _short(fleet: Fleet, copies: Ints) -> float:
    return float(beyond(fleet.hours_required, fleet.hours_a_copy * copies, TOLERANCE).sum())
