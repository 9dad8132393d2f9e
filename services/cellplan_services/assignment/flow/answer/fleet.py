"""What a flow plan buys, what its shared machines do, and the hours that it leaves short."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services import limits
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.answer.fleet import (
    add_shared_loads,
    list_purchases,
    list_shortages,
    unlisted_shared,
)
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, listed, quoted


def add_fleet(plan: plan_pb2.Plan, routed: RoutedPlan) -> None:
    problem, in_use = routed.problem, routed.copies.sum(axis=1)
    hours, short = routed.hours.sum(axis=1), routed.short.sum(axis=1)
    a_copy = problem.fleet.hours_a_copy * (1 + problem.prices.max_overtime[:, None])
    needed = in_use + np.ceil(ratio(short, a_copy) - 1e-9).astype(np.int64)
    fleet = dataclasses.replace(
        problem.fleet, hours_required=hours, needed=needed, available=in_use
    )
    shared = slice(len(routed.placed), problem.own_types)
    add_shared_loads(plan, fleet.of(shared))

    prices = problem.prices.purchase
    bought = np.where(
        np.isnan(prices)[:, None], problem.fleet.to_buy(in_use), problem.bought(routed.placed)
    )
    list_purchases(plan, problem.machines, bought, prices)
    if problem.floor.today.any():
        plan.warnings.extend(unlisted_shared(fleet.of(shared), bought[shared]))
    list_shortages(plan, fleet, short)
    plan.warnings.extend(_shortage_warnings(problem, short))


def sure_shortages(problem: FlowProblem) -> Iterator[Notice]:
    """Work that has no other way, and is beyond the most copies that a type can have."""
    shared = np.where(problem.shared_for_sale[:, None], limits.COPIES, problem.shared_copies)
    most = np.vstack([problem.floor.most, shared])
    return _shortage_warnings(problem, problem.sure_shortage(most))


def _shortage_warnings(problem: FlowProblem, short: Floats) -> Iterator[Notice]:
    return notices(
        "shortage",
        short.any(axis=1),
        lambda i: (
            f"Demand is not met: {amount(short[i].sum())} hours of work on "
            f"{quoted(problem.machines[i])} cannot be done, in period "
            f"{listed(pick(problem.floor.periods, short[i] > 0))}. A plan still routes all of "
            "the demand, and has no price for what is left undone."
        ),
    )
