"""The floors whose lead times a plan compares: its own, today's, and that of staying put."""

import dataclasses
from typing import NamedTuple

import numpy as np

from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.cheapest import for_all_demand
from cellplan_services.watch import Watch


class Floors(NamedTuple):
    """Those that are the same floor are the same object, and are simulated once."""

    planned: FloorTimes
    today: FloorTimes | None
    staying: FloorTimes | None = None


def floors_of(routed: RoutedPlan, stayed: RoutedPlan | None, watch: Watch) -> Floors:
    return floors_beside(today_of(routed.problem, watch), routed, stayed, watch)


def floors_beside(
    todays: FloorTimes | None, routed: RoutedPlan, stayed: RoutedPlan | None, watch: Watch
) -> Floors:
    """The same, where today's floor is known already."""
    planned, today = FloorTimes(routed, watch), todays.routed if todays else None
    if today and _is_as_good(routed, today):
        todays = planned
    if stayed is None or stayed is routed:
        return Floors(planned, todays, planned if stayed else None)
    if today and _is_as_good(stayed, today) and _is_as_good(today, stayed):
        return Floors(planned, todays, todays)
    return Floors(planned, todays, FloorTimes(stayed, watch))


def cheapest_as_simulated(floors: Floors, given: FloorTimes | None) -> Floors:
    """The search goes by a formula. A plan that the simulation does not bear out yields to staying
    put, and to the plan that was `given` to improve, or else to today's floor as it is."""
    planned, today, staying = floors
    if not planned.routed.problem.lots.are_priced:
        return floors
    if staying and today and not given:
        is_alike = np.array_equal(
            today.routed.problem.shared_copies, staying.routed.problem.shared_copies
        )
        staying = _cheaper(staying, today) if is_alike else staying
    for other in filter(None, (staying, given)):
        planned = _cheaper(planned, other)
    return Floors(planned, today, staying)


def _cheaper(one: FloorTimes, other: FloorTimes) -> FloorTimes:
    """The first, unless the other is known to be cheaper, and is no worse in any other way."""
    if other.routed.overload.any() or not other.routed.keeps_up_with(one.routed):
        return one
    if one.holding_cost is None or other.holding_cost is None:
        return one
    is_cheaper = other.routed.cost + other.holding_cost < one.routed.cost + one.holding_cost
    return other if is_cheaper else one


def today_of(problem: FlowProblem, watch: Watch) -> FloorTimes | None:
    """With nothing added. All demand is routed, so that the loads show how much is lacking."""
    placed = problem.floor.as_today
    if not placed.any():
        return None
    unbought = dataclasses.replace(problem, shared_copies=problem.fleet.available[len(placed) :])
    return FloorTimes(RoutedPlan(placed, for_all_demand(unbought, placed, watch)), watch)


def _is_as_good(routed: RoutedPlan, other: RoutedPlan) -> bool:
    """Whether it has the same machines, and routes for them that are no worse."""
    return (
        np.array_equal(routed.copies, other.copies)
        and not (routed.overload.any() or other.overload.any())
        and routed.or_better(other, by=1e-6) is routed
    )
