"""What a flow plan's moves come to if nothing is bought."""

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.assignment.answer.moving_alone import owned, without_purchases
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.cheapest import for_all_demand
from cellplan_services.watch import Watch


def moving_alone(routed: RoutedPlan, today: RoutedPlan, watch: Watch) -> plan_pb2.MovingAlone:
    """`today` has all demand routed, on a problem in which no shared machine is bought."""
    problem = today.problem
    is_priced = ~np.isnan(problem.prices.purchase)[:, None]
    on_hand = np.where(is_priced, problem.prices.on_hand, owned(problem.fleet))
    placed = without_purchases(problem.floor, routed.placed, on_hand)
    alone = RoutedPlan(placed, for_all_demand(problem, placed, watch))
    return plan_pb2.MovingAlone(
        total_cost=alone.cost,
        hours_short=alone.overload.sum(),
        today_cost=today.cost,
        today_hours_short=today.overload.sum(),
    )
