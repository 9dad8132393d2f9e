"""Prices placements near a family plan's, for valuing its moves."""

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.family.problem import Problem, Solution


class FamilyMovePricing:
    """Each part keeps the cell that the plan gives it, as it does when an edited plan is priced."""

    def __init__(self, problem: Problem, plan: Solution, staying: Solution | None) -> None:
        self._problem, self._plan, self._staying = problem, plan, staying
        self._work = problem.work(plan.cell_of)

    def guess(self, placed: Ints) -> float:
        return 0.0  # There is time to price them all.

    def near_plan(self, placed: Ints) -> Floats | None:
        floor = self._problem.floor
        costs = floor.relocation_costs(placed) + floor.transfer_costs(self._work, placed)
        by_period: Floats = costs.sum(axis=(0, 1))
        return by_period

    def near_staying(self, placed: Ints) -> float | None:
        """With the parts' cells of the plan or of staying put, whichever costs less."""
        plans = (plan for plan in (self._plan, self._staying) if plan)
        return min(self._problem.price(Solution(plan.cell_of, placed)).total for plan in plans)

    def is_spent(self) -> bool:
        return False
