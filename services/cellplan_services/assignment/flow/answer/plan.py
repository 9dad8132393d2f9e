"""A whole flow plan's message."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.machine_order import add_machine_orders
from cellplan_services.assignment.answer.machines import Usage, describe_machines, schedule
from cellplan_services.assignment.answer.outcome import add_proof, set_saving, warn_cannot_stay
from cellplan_services.assignment.answer.parts import add_parts, list_parts
from cellplan_services.assignment.answer.worth import Pricing, add_worth
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.answer import fleet, routes
from cellplan_services.assignment.flow.answer.audit import broken_rules
from cellplan_services.assignment.flow.outcome import Outcome
from cellplan_services.assignment.flow.planning import Planned
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.space import EVEN_SHARES
from cellplan_services.shop.shop import pick
from cellplan_services.watch import Watch
from cellplan_services.wording import amount, joined, listed, quoted


def describe(outcome: Outcome, watch: Watch) -> plan_pb2.Plan:
    """All that follows from the decisions, whoever made them."""
    problem = outcome.problem
    on_floor = np.s_[: len(outcome.placed), :-1]
    usage = Usage(
        required=outcome.hours[on_floor],
        run=outcome.hours[on_floor],
        overtime=outcome.overtime[on_floor],
        transfer_cost=routes.costs_of_arriving(outcome)[on_floor],
    )
    plan = describe_machines(problem.floor, usage, outcome.placed)
    plan.method = plan.rules.method = common_pb2.METHOD_FLOW
    plan.rules.balance_by = common_pb2.LOAD_MEASURE_HOURS
    add_parts(plan, problem.parts, outcome.cell_of, outcome.active, outcome.cell_loads)
    for kind, costs in outcome.costs.items():
        setattr(plan.costs, kind, costs.sum())
        for figures, cost in zip(plan.periods, costs, strict=True):
            setattr(figures.costs, kind, cost)
    plan.total_cost = outcome.cost
    routes.add_routes(plan, outcome)
    fleet.add_fleet(plan, outcome)
    add_machine_orders(
        plan, problem.floor, outcome.placed, routes.inner_trips(outcome.routes), watch
    )
    plan.broken_rules.extend(broken_rules(outcome))
    plan.warnings.extend(assumptions(problem))
    return plan


def describe_planned(planned: Planned, pricing: Pricing, watch: Watch) -> plan_pb2.Plan:
    """That, and what the search knows of its answer."""
    best, stayed = planned.best, planned.staying_put
    plan, has_layout = describe(best, watch), bool(best.problem.floor.today.any())
    plan.refined, cut_short = True, watch.cut_short
    plan.history.extend(planned.history)
    if not _falls_shorter(planned.start, best):
        plan.before_refinement.CopyFrom(planned.start.figures())
    if stayed and _falls_shorter(stayed, best):
        plan.warnings.add(
            code="cannot_stay",
            message=f"With the machines left where they are, {amount(stayed.hours_short)} hours "
            "of work could not be done, so there is no saving to show.",
        )
    elif stayed and (stayed is best or not planned.is_staying_hurried):
        set_saving(plan, stayed.figures())
        plan.warnings.extend(_what_staying_adds(stayed, best))
    elif has_layout and not cut_short:
        warn_cannot_stay(plan)
    if stayed:
        plan.staying_plan.CopyFrom(_staying_plan(stayed))
    add_worth(
        plan, best.problem.floor, (best.placed, stayed.placed if stayed else None), pricing, watch
    )
    gap = 1.0 if plan.total_cost or best.hours_short else 0.0
    if planned.bound is not None:
        plan.lower_bound = min(planned.bound, plan.total_cost)
        gap *= 1 - plan.lower_bound / (plan.total_cost or 1)
    add_proof(plan, gap if gap > 2 * proof.GAP else 0, cut_short=cut_short, has_layout=has_layout)
    return plan


def assumptions(problem: FlowProblem) -> Iterator[Notice]:
    """What the method had to make up."""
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
    if for_sale := pick(problem.machines[len(floor.machines) :], problem.shared_for_sale):
        yield Notice(
            code="shared_bought_first",
            message=f"How many to buy of shared {listed(for_sale)} was decided before the layout, "
            'and without regard to trips. To try another number, give it as "available".',
        )
    operations = np.diff(problem.routings.first_operation)
    if unordered := pick(problem.parts, problem.is_unordered & (operations > 2)):
        yield Notice(
            code="order_unknown",
            message=f"Part {listed(unordered)} gives no order of operations, so its trips are "
            "counted as if it visited its machines in the order of their names.",
        )


def _staying_plan(stayed: Outcome) -> plan_pb2.StayingPlan:
    problem, table = stayed.problem, stayed.routes
    busiest = np.flatnonzero(table.period == problem.demand.argmax(axis=1)[table.part])
    largest = busiest[np.unique(table.part[busiest], return_index=True)[1]]
    entries = schedule(problem.floor, stayed.placed)
    list_parts(entries, problem.parts, stayed.cell_of, stayed.active)
    return plan_pb2.StayingPlan(
        schedule=entries,
        traffic=routes.traffic(table),
        routes=routes.named_routes(table.take(largest)),
    )


def _falls_shorter(other: Outcome, best: Outcome) -> bool:
    """Whether it leaves more work undone, so that the two costs do not compare."""
    return other.hours_short > best.hours_short * (1 + 1e-6)


def _what_staying_adds(stayed: Outcome, best: Outcome) -> Iterator[Notice]:
    """A reader would take it for today's floor and no more."""
    floor = best.problem.floor
    in_plan = np.maximum(best.placed.sum(axis=1).max(axis=1), floor.today.sum(axis=1))
    if more := pick(floor.machines, stayed.placed.sum(axis=1).max(axis=1) > in_plan):
        yield Notice(
            code="staying_adds",
            message="The saving is against the cheapest way found to leave today's machines where "
            f"they are. That way adds copies of {listed(more)}, which this plan does without.",
        )
