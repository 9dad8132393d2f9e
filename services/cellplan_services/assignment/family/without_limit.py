"""Plans with no limit on the spread, where balance must be real and cost little.

No part is a stray, and spare cells get none. The search aims at an even spread. If that is too
dear, it is held only to the spread of the cheapest plan in hand, lest all work end up in one cell.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools
from cellplan_services.assignment.family import cell_roles
from cellplan_services.assignment.family.problem import Price, Problem, Solution, renumbered
from cellplan_services.assignment.family.refinement.levelling import LEEWAY, Goal, reachable_goal
from cellplan_services.assignment.family.refinement.search import Found, Search, Settings
from cellplan_services.assignment.family.staying import STAYING_EFFORT, held_still
from cellplan_services.assignment.family.strays import rehomed, settle, strays
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

EVEN_SPREAD = 0.2
# The most that even loads may cost, as a share of what the plan in hand pays for carrying.
_WORTH_OF_BALANCE = 0.1


class _Candidate(NamedTuple):
    solution: Solution
    gap: float
    price: Price


def plan(
    problem: Problem,
    first: Found,
    staying: Solution | None,
    settings: Settings,
    watch: Watch,
    *,
    is_given: bool,
) -> Found:
    """`is_given` says that `first` is the caller's own plan, so the answer may cost no more."""
    closed, to_open = cell_roles.spare(problem), cell_roles.to_be_opened(problem)
    for known in (staying, first.solution if is_given else None):
        if known:
            closed &= ~_at_work(problem, known)
    course = _Course(problem, closed, settings, watch)
    raw = start = _Candidate(first.solution, first.gap, problem.price(first.solution))
    if not np.array_equal(rehomed(problem, raw.solution, closed), raw.solution.cell_of):
        start = course.settled(raw.solution)
    unmoved = [course.settled(staying)] if staying else []

    opens = (to_open & (_at_work(problem, raw.solution) | (not is_given))).any()
    best = start if opens else _cheapest(*unmoved, start)
    if settings.refine:
        if unmoved and best is unmoved[0] and best.price.transfer == 0:
            # Nothing is carried, so no machine moves, even if that is free.
            brief = dataclasses.replace(settings, effort=STAYING_EFFORT * settings.effort)
            course = _Course(held_still(problem), closed, brief, watch)
        # To fill a cell that was asked for is worth what the families as they came would cost.
        unfilled = opens and (to_open & ~_at_work(problem, best.solution)).any()
        most = _with_balance(max(best.price, raw.price) if unfilled else best.price)
        never_dearer_than = [*([] if opens else unmoved), *([raw] if is_given else [])]
        best = course.refined(best, min([most, *(plan.price for plan in never_dearer_than)]))
    if not (to_open & _at_work(problem, best.solution)).any():
        best = _cheapest(best, *unmoved)
        if unmoved and not held_still(problem).floor.allows(best.solution.placed):
            best = min(unmoved[0], best, key=lambda either: either.price.total)  # Moves must pay.
    if is_given:
        best = _cheapest(best, raw)
    return Found(best.solution, best.gap, start.solution, course.searched, course.history)


class _Course:
    def __init__(self, problem: Problem, closed: Bools, settings: Settings, watch: Watch) -> None:
        self._problem, self._closed, self._settings, self._watch = problem, closed, settings, watch
        self.searched = False
        self.history: list[float] = []

    def settled(self, solution: Solution) -> _Candidate:
        problem = self._problem
        solution = Solution(rehomed(problem, solution, self._closed), solution.placed)
        with self._watch.sharing(0.5):
            solution, gap = settle(problem, solution, self._closed, self._watch)
        return _Candidate(solution, gap, problem.price(solution))

    def refined(self, start: _Candidate, most: Price) -> _Candidate:
        """An even plan if one is found for `most`, or else the cheapest as even as the start."""
        loose = self._as_even_as(start.solution)
        aim = self._aim(start.solution, loose)
        is_even = aim.is_met(self._problem, start.solution.cell_of)
        if not is_even:
            with self._watch.sharing(0.75):
                even = self._search(aim, start, (0.25, 0.9))
            if even and even.price <= most:
                return even
            self.history = []
        goal, done = (aim, 0.25) if is_even else (loose, 0.9)
        found = self._search(goal, start, (done, 1)) if start.price.total else None
        return _cheapest(start, found or start)

    def _search(
        self, goal: Goal, start: _Candidate, shown: tuple[float, float]
    ) -> _Candidate | None:
        problem, settings = self._problem, self._settings
        search = Search(problem, goal, self._watch)
        search.offer(start.solution)
        with self._watch.sharing(0.7 if problem.floor.joined else 0.9):
            search.run(start.solution, settings.effort, settings.seed, shown)
        self.searched, self.history = search.has_choices, search.history
        return search.best and self.settled(search.best)

    def _as_even_as(self, solution: Solution) -> Goal:
        problem = self._problem
        idle = problem.part_counts(solution.cell_of) == 0
        spread = np.maximum(LEEWAY * problem.spreads(solution.cell_of), self._even_spread())
        return Goal(spread, idle.sum(axis=0), idle, self._closed, real=True)

    def _aim(self, solution: Solution, loose: Goal) -> Goal:
        """Even loads in the periods whose parts allow them, and `loose` in the others."""
        problem, working = self._problem, np.flatnonzero(~self._closed)
        even = problem.with_cells(working).with_rules(max_spread=EVEN_SPREAD)
        cell_of = np.maximum(renumbered(solution.cell_of, working, problem.cells), 0)
        with self._watch.sharing(0.2):
            reach, _ = reachable_goal(even, cell_of, self._watch)
        can_be_even = (reach.spread <= EVEN_SPREAD) & (reach.empty_cells == 0)
        idle = np.where(can_be_even, self._closed[:, None], loose.idle)
        spread = np.where(can_be_even, self._even_spread(), loose.spread)
        return dataclasses.replace(loose, spread=spread, empty_cells=idle.sum(axis=0), idle=idle)

    def _even_spread(self) -> float:
        """Beside a closed cell the lowest load is 0, so a spread can only cap the highest."""
        if not self._closed.any():
            return EVEN_SPREAD
        return float((1 + EVEN_SPREAD / 2) / (~self._closed).mean())


def _with_balance(price: Price) -> Price:
    """The most that an even plan may cost, when an uneven one can be had at this price."""
    extra = _WORTH_OF_BALANCE * price.transfer
    return Price(price.total + extra, price.transfer + extra)


def _cheapest(*candidates: _Candidate) -> _Candidate:
    return min(candidates, key=lambda candidate: candidate.price)


def _at_work(problem: Problem, solution: Solution) -> Bools:
    """By cell: whether it makes any part that has a machine there."""
    real = np.where(strays(problem, solution), NOWHERE, solution.cell_of)
    return problem.has_parts(real)
