"""A whole flow plan's message."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.claims import add_proof, set_saving, warn_cannot_stay
from cellplan_services.assignment.answer.machine_order import add_machine_orders
from cellplan_services.assignment.answer.machines import Usage, describe_machines, schedule
from cellplan_services.assignment.answer.move_values import add_move_values
from cellplan_services.assignment.answer.parts import add_parts, list_parts
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.answer import fleet, routes
from cellplan_services.assignment.flow.answer.assumptions import assumptions
from cellplan_services.assignment.flow.answer.audit import broken_rules
from cellplan_services.assignment.flow.answer.move_pricing import FlowMovePricing
from cellplan_services.assignment.flow.answer.no_effect import without_effect
from cellplan_services.assignment.flow.planning import Planned
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall
from cellplan_services.shop.shop import pick
from cellplan_services.watch import Watch
from cellplan_services.wording import amount, listed


def describe(routed: RoutedPlan, watch: Watch) -> plan_pb2.Plan:
    """All that follows from the decisions, whoever made them."""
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
    plan.warnings.extend(assumptions(problem))
    plan.warnings.extend(without_effect(routed))
    return plan


def describe_planned(planned: Planned, watch: Watch) -> plan_pb2.Plan:
    """That, and what the search knows of its answer."""
    best, stayed = planned.best, planned.staying_put
    plan, has_layout = describe(best, watch), bool(best.problem.floor.today.any())
    plan.refined, cut_short = True, watch.cut_short
    plan.history.extend(planned.history)
    if not (planned.start.overload.any() or planned.start.makes_less(best)):
        plan.before_refinement.CopyFrom(planned.start.figures())
    if stayed and stayed.makes_less(best):
        plan.warnings.add(
            code="cannot_stay",
            message="The best way found to leave the machines where they are leaves pieces with "
            f"{amount(stayed.hours_unmade.sum())} hours of work unmade. This plan makes more, so "
            "there is no saving to show.",
        )
    elif stayed and (stayed is best or not planned.is_staying_hurried):
        set_saving(plan, stayed.figures())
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
