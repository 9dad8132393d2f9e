"""What a flow plan buys, what its shared machines do, and what it cannot make."""

import dataclasses

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.answer.fleet import (
    add_shared_loads,
    list_purchases,
    list_shortages,
    unlisted_shared,
)
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall


def hours_required(routed: RoutedPlan, shortfall: Shortfall) -> Floats:
    """Machine x cell x period: the hours that are run, or where some are short, all it takes."""
    most = routed.problem.most_hours(routed.placed)
    return np.where(shortfall.hours > 0, most + shortfall.hours, routed.hours)


def add_fleet(plan: plan_pb2.Plan, routed: RoutedPlan, shortfall: Shortfall) -> None:
    problem, in_use = routed.problem, routed.copies.sum(axis=1)
    hours, short = hours_required(routed, shortfall).sum(axis=1), shortfall.hours.sum(axis=1)
    needed = in_use + np.ceil(ratio(short, problem.most_hours_a_copy) - 1e-9).astype(np.int64)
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
    plan.warnings.extend(shortfall.warnings())


def add_unmade(plan: plan_pb2.Plan, routed: RoutedPlan) -> None:
    problem = routed.problem
    for k, p in np.argwhere(routed.unmade.T).tolist():
        plan.unmade.add(
            period=problem.floor.periods[k],
            part=problem.owners.name(p),
            variant=problem.owners.variants[p],
            pieces=_without_noise(routed.unmade[p, k]),
            hours=_without_noise(routed.unmade[p, k] * problem.work_a_piece[p]),
        )


def _without_noise(figure: float) -> float:
    """A solver's 399.9999999999998 is 400."""
    return float(f"{figure:.12g}")
