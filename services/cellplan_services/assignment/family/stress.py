"""Prices a plan for each made-up demand. Each part keeps its cell."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Floats, beyond
from cellplan_services.assignment.answer.stress import Trial, Trials
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.model.floor import TOLERANCE


def family_trials(problem: Problem, plan: Solution, staying: Solution | None) -> Trials:
    def trials(factors: Floats) -> tuple[Trial, Trial | None]:
        shop = dataclasses.replace(problem.shop, demand=problem.shop.demand * factors[:, None])
        drawn = dataclasses.replace(problem, shop=shop)
        return _trial(drawn, plan), staying and _trial(drawn, staying)

    return trials


def _trial(drawn: Problem, solution: Solution) -> Trial:
    shop, shared = drawn.shop, drawn.shared_fleet
    asked = np.vstack([shop.hours.T @ shop.demand, shop.shared_hours.T @ shop.demand])
    offered = np.vstack(
        [drawn.floor.capacity * solution.placed.sum(axis=1), shared.hours_a_copy * shared.available]
    )
    short = beyond(asked, offered, TOLERANCE)
    return Trial(drawn.figures(solution).total_cost, asked, offered, short)
