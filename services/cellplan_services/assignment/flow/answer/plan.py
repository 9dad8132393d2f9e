"""A whole flow plan's message."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.claims import (
    add_proof,
    saving_with_holding,
    set_saving,
    warn_cannot_stay,
)
from cellplan_services.assignment.answer.machine_order import add_machine_orders
from cellplan_services.assignment.answer.machines import Usage, describe_machines, schedule
from cellplan_services.assignment.answer.move_values import add_move_values
from cellplan_services.assignment.answer.parts import add_parts, list_parts
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.answer import fleet, routes, stations
from cellplan_services.assignment.flow.answer.assumptions import assumptions
from cellplan_services.assignment.flow.answer.audit import broken_rules
from cellplan_services.assignment.flow.answer.lead_times import add_lead_times
from cellplan_services.assignment.flow.answer.move_pricing import FlowMovePricing
from cellplan_services.assignment.flow.answer.no_effect import without_effect
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.lead_time.floors import (
    Floors,
    floors_of,
    staying_if_no_dearer,
)
from cellplan_services.assignment.flow.planning import Planned
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall
from cellplan_services.shop.shop import pick
from cellplan_services.watch import Watch
from cellplan_services.wording import amount, listed, percent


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
        why = "It gives way, as with these machines, keeping it would leave work undone."
        plan.warnings.extend(stations.over_limit(routed, why))
    else:
        plan.broken_rules.extend(stations.over_limit(routed, "Other routes would pass it less."))
    plan.warnings.extend(stations.raised_limits(routed))
    plan.warnings.extend(assumptions(problem))
    plan.warnings.extend(without_effect(routed))
    return plan


def describe_planned(planned: Planned, watch: Watch, *, was_given: bool = False) -> plan_pb2.Plan:
    """That, and what the search knows of its answer. The plan to start from may have been given."""
    floors, cut_short = floors_of(planned.best, planned.staying_put, watch), watch.cut_short
    floors, start = staying_if_no_dearer(floors), planned.start
    best, stayed = floors.planned.routed, floors.staying.routed if floors.staying else None
    plan, has_layout = describe(floors, watch), bool(best.problem.floor.today.any())
    plan.refined = True
    plan.history.extend(planned.history)
    # A start of the search's own is not worth a simulation, and its cost is no use without one.
    is_wanted = was_given or not best.problem.lots.are_priced
    if is_wanted and not start.overload.any() and start.keeps_up_with(best):
        plan.before_refinement.CopyFrom(_figures(FloorTimes(start, watch)))
    if planned.unlimited is not None:
        dearer = best.cost_with_holding - planned.unlimited
        plan.max_load_cost = dearer if dearer > 1e-7 * planned.unlimited else 0
    if stayed and stayed.makes_less(best):
        plan.warnings.add(
            code="cannot_stay",
            message="The best way found to leave the machines where they are leaves pieces with "
            f"{amount(stayed.hours_unmade.sum())} hours of work unmade. This plan makes more, so "
            "there is no saving to show.",
        )
    elif stayed and floors.staying and (stayed is best or not planned.is_staying_hurried):
        set_saving(plan, _figures(floors.staying))
        plan.warnings.extend(_why_dearer(plan, stayed, best))
        plan.warnings.extend(_what_staying_adds(stayed, best))
    elif has_layout and not cut_short:
        warn_cannot_stay(plan)
    if stayed:
        plan.staying_plan.CopyFrom(_staying_plan(stayed))
    pricing = FlowMovePricing(best, planned.work, watch)
    add_move_values(plan, best.problem.floor, best.placed, pricing, watch)
    gap = 1.0 if plan.total_cost or plan.unmade else 0.0
    if planned.bound is not None:
        plan.lower_bound = min(planned.bound, plan.total_cost)
        gap *= 1 - plan.lower_bound / (plan.total_cost or 1)
    add_proof(plan, gap if gap > 2 * proof.GAP else 0, cut_short=cut_short, has_layout=has_layout)
    return plan


def _figures(times: FloorTimes) -> plan_pb2.Figures:
    figures = times.routed.figures()
    if times.holding_cost is not None:
        figures.holding_cost = times.holding_cost
    return figures


def _why_dearer(plan: plan_pb2.Plan, stayed: RoutedPlan, best: RoutedPlan) -> Iterator[Notice]:
    if saving_with_holding(plan) >= 0:
        return
    if stayed.is_more_over(best):
        cause = f"the load limit of {percent(best.problem.max_load)}, which staying put passes"
    elif best.problem.lots.are_priced:
        cause = "the holding cost, which it lowers by an estimate, as a station is full or a lot "
        cause += "size is lacking"
    else:
        return
    yield Notice(
        code="dearer_than_staying",
        message="Leaving the machines where they are costs "
        f"{amount(-saving_with_holding(plan))} less. This plan is dearer because of {cause}.",
    )


def _staying_plan(stayed: RoutedPlan) -> plan_pb2.StayingPlan:
    problem, table = stayed.problem, stayed.routes
    owner, demand = problem.owners.of[table.part], problem.owners.summed(problem.demand)
    busiest = np.flatnonzero(table.period == demand.argmax(axis=1)[owner])
    busiest = busiest[np.argsort(-table.pieces[busiest], kind="stable")]
    largest = busiest[np.unique(owner[busiest], return_index=True)[1]]
    entries = schedule(problem.floor, stayed.placed)
    list_parts(entries, problem.owners.names, stayed.cell_of, stayed.active)
    return plan_pb2.StayingPlan(
        schedule=entries,
        traffic=routes.traffic(table),
        routes=routes.named_routes(table.take(largest)),
    )


def _what_staying_adds(stayed: RoutedPlan, best: RoutedPlan) -> Iterator[Notice]:
    """A reader would take it for today's floor and no more."""
    floor = best.problem.floor
    in_plan = np.maximum(best.placed.sum(axis=1).max(axis=1), floor.today.sum(axis=1))
    if more := pick(floor.machines, stayed.placed.sum(axis=1).max(axis=1) > in_plan):
        yield Notice(
            code="staying_adds",
            message="The saving is against the cheapest way found to leave today's machines where "
            f"they are. That way adds copies of {listed(more)}, which this plan does without. "
            "The saving by stopping after the first moves is without them too.",
        )
