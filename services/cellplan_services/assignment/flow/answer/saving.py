"""How a flow plan compares with leaving the machines where they are."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.claims import (
    saving_with_holding,
    set_saving,
    warn_cannot_stay,
)
from cellplan_services.assignment.answer.machines import schedule
from cellplan_services.assignment.answer.parts import list_parts
from cellplan_services.assignment.flow.answer import routes
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.lead_time.floors import (
    Floors,
)
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, listed, percent


def add_saving(
    plan: plan_pb2.Plan, floors: Floors, *, is_hurried: bool = False, cut_short: bool = False
) -> None:
    """For a plant with a layout. A time limit may have hurried staying put, or the plan."""
    best, stayed = floors.planned.routed, floors.staying.routed if floors.staying else None
    if stayed and stayed.makes_less(best):
        plan.warnings.add(
            code="cannot_stay",
            message="The best way found to leave the machines where they are leaves pieces with "
            f"{amount(stayed.hours_unmade.sum())} hours of work unmade. This plan makes more, so "
            "there is no saving to show.",
        )
    elif stayed and best.makes_less(stayed):
        plan.warnings.add(
            code="no_saving",
            message="There is no saving to show, as staying put makes more than this plan.",
        )
    elif stayed and floors.staying and (stayed is best or not is_hurried):
        set_saving(plan, figures_of(floors.staying))
        plan.warnings.extend(_why_dearer(plan, stayed, best))
        plan.warnings.extend(_what_staying_adds(stayed, best))
    elif not cut_short:
        warn_cannot_stay(plan)
    if stayed:
        plan.staying_plan.CopyFrom(_staying_plan(stayed))


def figures_of(times: FloorTimes) -> plan_pb2.Figures:
    figures = times.routed.figures()
    if times.holding_cost is not None:
        figures.holding_cost = times.holding_cost
    return figures


def _why_dearer(plan: plan_pb2.Plan, stayed: RoutedPlan, best: RoutedPlan) -> Iterator[Notice]:
    if saving_with_holding(plan) >= 0:
        return
    if stayed.is_more_over(best):
        cause = f"the load limit of {percent(best.problem.max_load)}, which staying put passes"
    elif best.problem.lots.are_priced and plan.refined:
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
        period_costs=[
            plan_pb2.Costs(**{kind: costs[k] for kind, costs in stayed.costs.items()})
            for k in range(problem.periods)
        ],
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
