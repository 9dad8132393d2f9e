"""Tells the planner what the flow method had to make up, or to leave unused."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Bools
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.request.default_space import EVEN_SHARES
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, joined, listed, quoted


def assumptions(problem: FlowProblem) -> Iterator[Notice]:
    floor, unlimited = problem.floor, problem.has_default_space
    if unlimited.any() and problem.outside > 1:
        room = np.where(unlimited, floor.max_space, 0).max(axis=1)
        limits = [
            f"{quoted(floor.cells[j])} {amount(room[j])}"
            for j in np.flatnonzero(unlimited.any(axis=1))
        ]
        yield Notice(
            code="default_space",
            message=f"With no max_space given, a cell may hold {EVEN_SHARES} times an even share "
            f"of the machines, or what it holds today if that is more: {joined(limits)}. "
            "Give each cell's real space before you act on the plan.",
        )
    if idle := pick(
        problem.machines, (problem.prices.overtime > 0) & (problem.prices.max_overtime == 0)
    ):
        yield Notice(
            code="no_overtime",
            message=f"Machine {listed(idle)} has an overtime_cost but no max_overtime, so it works "
            "no overtime.",
        )
    if absent := pick(problem.machines, problem.is_alternative & problem.cannot_be_had):
        yield Notice(
            code="alternative_unused",
            message=f"Machine {listed(absent)} is an alternative for some operations, but has no "
            'copy, so it is never used. Put it in the layout, or give it "available" or a price.',
        )
    if for_sale := pick(problem.machines[len(floor.machines) :], problem.shared_for_sale):
        yield Notice(
            code="shared_bought_first",
            message=f"How many to buy of shared {listed(for_sale)} was decided before the layout, "
            'and without regard to trips. To try another number, give it as "available".',
        )
    if free := pick(problem.machines, _is_free_vendor(problem)):
        yield Notice(
            code="outside_is_free",
            message=f"Outside work {listed(free)} is an alternative to a machine of your own and "
            "has no hourly_cost, so the plan sends work there for nothing.",
        )
    is_guessed = problem.is_unordered & (np.diff(problem.routings.first_operation) > 2)
    if unordered := [problem.owners.name(p) for p in np.flatnonzero(is_guessed).tolist()]:
        yield Notice(
            code="order_unknown",
            message=f"Part {listed(unordered)} gives no order of operations, so its trips are "
            "counted as if it visited its machines in the order of their names.",
        )


def _is_free_vendor(problem: FlowProblem) -> Bools:
    """By machine: outside work with no price that can stand in for one of the plant's own."""
    routings, found = problem.routings, np.zeros(len(problem.machines), bool)
    is_own = routings.machine < problem.own_types
    operation = np.repeat(np.arange(len(problem.operations)), np.diff(routings.first_way))
    found[routings.machine[~is_own & np.isin(operation, operation[is_own])]] = True
    found[problem.prices.hourly > 0] = False
    return found
