"""Lists each rule that a flow plan breaks."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.wording import amount, quoted


def broken_rules(routed: RoutedPlan) -> Iterator[Notice]:
    yield from broken_machine_rules(routed.problem.floor, routed.placed)
    yield from _demand(routed)
    yield from _pins(routed)
    yield from _coverage(routed)


def overloads(given: RoutedPlan, cheapest: RoutedPlan) -> Iterator[Notice]:
    """Given routes break a rule where they leave more hours short than the machines need to."""
    problem = given.problem
    worse = given.short.sum(axis=(0, 1)) > cheapest.short.sum(axis=(0, 1)) * (1 + 1e-6)
    places = [f"in cell {quoted(cell)}" for cell in problem.floor.cells] + ["outside the cells"]
    return notices(
        "overload",
        (given.short > 0) & worse,
        lambda i, j, k: (
            f"In period {quoted(problem.floor.periods[k])}, the routes give "
            f"{quoted(problem.machines[i])} {places[j]} {amount(given.hours.item(i, j, k))} "
            f"hours of work, which is {amount(given.short.item(i, j, k))} more than it can do."
        ),
    )


def _demand(routed: RoutedPlan) -> Iterator[Notice]:
    problem, demand, routes = routed.problem, routed.problem.demand, routed.routes
    pieces = np.zeros(demand.shape)
    np.add.at(pieces, (routes.part, routes.period), routes.pieces)
    return notices(
        "demand",
        ~np.isclose(pieces, demand, rtol=1e-6, atol=0),
        lambda p, k: (
            f"In period {quoted(problem.floor.periods[k])}, {problem.owners.in_words(p)} has "
            f"routes for {pieces[p, k]:.8g} pieces, and a demand of {demand[p, k]:.8g}."
        ),
    )


def _pins(routed: RoutedPlan) -> Iterator[Notice]:
    problem, routes, routings = routed.problem, routed.routes, routed.problem.routings
    home = problem.pinned[routes.part, routes.period]
    astray = np.zeros(len(routes), bool)
    away = np.flatnonzero((home[routes.route] != NOWHERE) & (routes.cell != home[routes.route]))
    operation = np.searchsorted(routings.first_way, routes.way[away], side="right") - 1
    for route, o in zip(routes.route[away].tolist(), operation.tolist(), strict=True):
        machines = routings.machine[routings.first_way[o] : routings.first_way[o + 1]]
        astray[route] |= routed.copies[machines, home[route], routes.period[route]].any()
    broken = np.zeros(problem.owner_pins.shape, bool)
    broken[problem.owners.of[routes.part[astray]], routes.period[astray]] = True
    return notices(
        "pin",
        broken,
        lambda p, k: (
            f"In period {quoted(problem.floor.periods[k])}, part {quoted(problem.owners.names[p])} "
            f"is pinned to cell {quoted(problem.floor.cells[problem.owner_pins[p, k]])}, but work "
            "that this cell has a machine for is done elsewhere."
        ),
    )


def _coverage(routed: RoutedPlan) -> Iterator[Notice]:
    """Hours are short although one more copy could be placed where they are."""
    floor, placed = routed.problem.floor, routed.placed
    short = routed.short[: len(placed)].sum(axis=1)
    room = (floor.max_space - floor.space_used(placed)).max(axis=0)
    changes = floor.change_counts(placed)
    may_change = changes + 1 <= floor.max_changes
    may_add = (placed.sum(axis=1) < floor.most) & (floor.space <= room)
    return notices(
        "coverage",
        (short > 0) & may_add & may_change & np.append(may_change[1:], True),
        lambda i, k: (
            f"In period {quoted(floor.periods[k])}, {quoted(floor.machines[i])} is "
            f"{amount(short[i, k])} hours short, and there is room for another copy."
        ),
    )
