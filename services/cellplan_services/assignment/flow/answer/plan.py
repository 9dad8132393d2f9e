"""A whole flow plan's message."""

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.assignment.answer.claims import (
    add_proof,
)
from cellplan_services.assignment.answer.machine_order import add_machine_orders
from cellplan_services.assignment.answer.machines import Usage, describe_machines
from cellplan_services.assignment.answer.move_values import add_move_values
from cellplan_services.assignment.answer.moving_alone import moves_and_buys
from cellplan_services.assignment.answer.parts import add_parts
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.answer import fleet, routes, stations
from cellplan_services.assignment.flow.answer.assumptions import assumptions
from cellplan_services.assignment.flow.answer.audit import broken_rules
from cellplan_services.assignment.flow.answer.lead_times import add_lead_times
from cellplan_services.assignment.flow.answer.move_pricing import FlowMovePricing
from cellplan_services.assignment.flow.answer.moving_alone import moving_alone
from cellplan_services.assignment.flow.answer.no_effect import without_effect
from cellplan_services.assignment.flow.answer.saving import add_saving, figures_of
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.lead_time.floors import (
    Floors,
    cheapest_as_simulated,
    floors_of,
)
from cellplan_services.assignment.flow.planning import Planned
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall
from cellplan_services.watch import Watch


def describe(floors: Floors, watch: Watch, *, may_give_way: bool = True) -> plan_pb2.Plan:
    """All that follows from the decisions, whoever made them.

    The load limit may give way only if these machines have no routes that pass it less.
    """
    routed, today = floors.planned.routed, floors.today
    problem, shortfall = routed.problem, Shortfall(routed, watch)
    on_floor = np.s_[: len(routed.placed), :-1]
    usage = Usage(
        required=fleet.hours_required(routed, shortfall)[on_floor],
        run=routed.hours[on_floor],
        overtime=routed.overtime[on_floor],
        transfer_cost=routes.costs_of_arriving(routed)[on_floor],
    )
    plan = describe_machines(problem.floor, usage, routed.placed, watch)
    plan.method = plan.rules.method = common_pb2.METHOD_FLOW
    plan.rules.max_load = problem.max_load
    plan.rules.balance_by = common_pb2.LOAD_MEASURE_HOURS
    add_parts(plan, problem.owners.names, routed.cell_of, routed.active, routed.cell_loads)
    for kind, costs in routed.costs.items():
        setattr(plan.costs, kind, costs.sum())
        for figures, cost in zip(plan.periods, costs, strict=True):
            setattr(figures.costs, kind, cost)
    plan.total_cost = routed.cost
    plan.routes.extend(watch.checking(routes.named_routes(routed.routes)))
    routes.add_carrying(plan, routed)
    fleet.add_fleet(plan, routed, shortfall)
    fleet.add_unmade(plan, routed)
    if today and moves_and_buys(plan):
        plan.moving_alone.CopyFrom(moving_alone(routed, today.routed, watch))
    add_machine_orders(plan, problem.floor, routed.placed, routes.inner_trips(routed.routes), watch)
    plan.broken_rules.extend(broken_rules(routed, shortfall))
    plan.stations.extend(watch.checking(stations.stations(routed, floors.planned.station_waits)))
    if today:
        plan.today_stations.extend(
            watch.checking(stations.stations(today.routed, today.station_waits))
        )
    plan.staffing.extend(stations.staffing(routed, today.routed if today else None))
    add_lead_times(plan, floors.planned, today, watch)
    if may_give_way:
        why = "It gives way, as keeping it would leave work undone, or need a purchase."
        plan.warnings.extend(stations.over_limit(routed, why))
    else:
        plan.broken_rules.extend(stations.over_limit(routed, "Other routes would pass it less."))
    plan.warnings.extend(stations.raised_limits(routed))
    plan.warnings.extend(assumptions(problem))
    plan.warnings.extend(without_effect(routed))
    return plan


def describe_planned(planned: Planned, watch: Watch, *, is_given: bool = False) -> plan_pb2.Plan:
    """That, and what the search knows of its answer.

    `is_given` says that the start is the caller's own plan, and breaks no rule.
    """
    floors, cut_short = floors_of(planned.best, planned.staying_put, watch), watch.cut_short
    start = FloorTimes(planned.start, watch)
    floors = cheapest_as_simulated(floors, start if is_given else None)
    best = floors.planned.routed
    plan, has_layout = describe(floors, watch), bool(best.problem.floor.today.any())
    plan.refined = True
    plan.history.extend(planned.history)
    # A start of the search's own is not worth a simulation, and its cost is no use without one.
    is_wanted = is_given or not best.problem.lots.are_priced
    if is_wanted and not start.routed.overload.any() and start.routed.keeps_up_with(best):
        plan.before_refinement.CopyFrom(figures_of(start))
    if planned.limit_cost is not None:
        plan.max_load_cost = planned.limit_cost
    if has_layout:
        add_saving(plan, floors, is_hurried=planned.is_staying_hurried, cut_short=cut_short)
    pricing = FlowMovePricing(best, planned.work, watch)
    add_move_values(plan, best.problem.floor, best.placed, pricing, watch)
    gap = 1.0 if plan.total_cost or plan.unmade else 0.0
    if planned.bound is not None:
        plan.lower_bound = min(planned.bound, plan.total_cost)
        gap *= 1 - plan.lower_bound / (plan.total_cost or 1)
    add_proof(plan, gap if gap > 2 * proof.GAP else 0, cut_short=cut_short, has_layout=has_layout)
    return plan
