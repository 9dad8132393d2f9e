"""The fleet in a plan's message: what is bought, what is short, and what shared machines do."""

from collections.abc import Iterator, Sequence

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed


def list_purchases(
    plan: plan_pb2.Plan, machines: Sequence[str], counts: Ints, prices: Floats | None = None
) -> None:
    """`counts` is machine x period. `prices` is by machine, and NaN where there is none."""
    for k, i in np.argwhere(counts.T).tolist():
        cost = None if prices is None or np.isnan(prices[i]) else counts[i, k] * prices[i]
        plan.purchases.add(
            period=plan.periods[k].period, machine=machines[i], count=counts[i, k], cost=cost
        )


def list_shortages(plan: plan_pb2.Plan, fleet: Fleet, hours_short: Floats) -> None:
    """`hours_short` is machine x period."""
    for k, i in np.argwhere(hours_short.T).tolist():
        plan.shortages.add(
            period=plan.periods[k].period,
            machine=fleet.machines[i],
            hours=hours_short[i, k],
            needed=fleet.needed[i, k],
            available=fleet.available[i, k],
        )


def add_shared_loads(plan: plan_pb2.Plan, fleet: Fleet) -> None:
    for (i, k), hours in np.ndenumerate(fleet.hours_required):
        supply = fleet.hours_a_copy[i, k] * fleet.available[i, k]
        plan.shared_loads.add(
            machine=fleet.machines[i],
            period=plan.periods[k].period,
            count=fleet.available[i, k],
            hours_required=hours,
            utilisation=hours / supply if supply else None,
        )


def unlisted_shared(shared: Fleet, to_buy: Ints) -> Iterator[Notice]:
    """A layout of cells easily leaves out the machines that stand outside them."""
    unlisted = to_buy.any(axis=1) & (shared.installed == 0) & ~shared.stated.any(axis=1)
    if unlisted.any():
        yield Notice(
            code="shared_not_in_layout",
            message=f"The layout has no copy of shared {listed(pick(shared.machines, unlisted))}, "
            'so the plan says to buy. If you have some, give their number as "available".',
        )
