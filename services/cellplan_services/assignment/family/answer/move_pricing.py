"""Prices placements near a family plan's, for valuing its moves."""

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.family.problem import Problem, Solution


class FamilyMovePricing:
    """Each part keeps the cell that the plan gives it, as it does when an edited plan is priced."""

    def __init__(self, problem: Problem, plan: Solution) -> None:
        self._floor, self._work = problem.floor, problem.work(plan.cell_of)

    def guess(self, placed: Ints) -> float:
        return 0.0  # There is time to price them all.

    def costs(self, placed: Ints) -> Floats | None:
        floor = self._floor
        costs = floor.relocation_costs(placed) + floor.transfer_costs(self._work, placed)
        by_period: Floats = costs.sum(axis=(0, 1))
        return by_period

    def is_spent(self) -> bool:
        return False
