"""Lists each rule that a flow plan breaks."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Bools
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.flow.routed_plan import (
    PIECES_ROUNDING,
    RoutedPlan,
    is_more,
)
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.wording import amount, quoted


def broken_rules(routed: RoutedPlan, shortfall: Shortfall) -> Iterator[Notice]:
    yield from broken_machine_rules(routed.problem.floor, routed.placed)
    yield from _demand(routed, routed.pieces > routed.problem.demand * (1 + PIECES_ROUNDING))
    yield from _pins(routed)
    yield from _coverage(routed, shortfall)
    yield from _overloads(routed)


def needless_unmade(given: RoutedPlan, cheapest: RoutedPlan) -> Iterator[Notice]:
    """Given routes break a rule where they leave more unmade than the machines need to."""
    worse = is_more(given.hours_unmade, cheapest.hours_unmade)
    return _demand(given, (given.unmade > 0) & worse)


def _overloads(routed: RoutedPlan) -> Iterator[Notice]:
    problem = routed.problem
    places = [f"in cell {quoted(cell)}" for cell in problem.floor.cells] + ["outside the cells"]
    return notices(
        "overload",
        routed.overload > 0,
        lambda i, j, k: (
            f"In period {quoted(problem.floor.periods[k])}, the routes give "
            f"{quoted(problem.machines[i])} {places[j]} {amount(routed.hours.item(i, j, k))} "
            f"hours of work, which is {amount(routed.overload.item(i, j, k))} more than it can do."
        ),
    )


def _demand(routed: RoutedPlan, is_off: Bools) -> Iterator[Notice]:
    problem, pieces = routed.problem, routed.pieces
    return notices(
        "demand",
        is_off,
        lambda p, k: (
            f"In period {quoted(problem.floor.periods[k])}, {problem.owners.in_words(p)} has "
            f"routes for {pieces[p, k]:.8g} pieces, and a demand of {problem.demand[p, k]:.8g}."
        ),
    )


def _pins(routed: RoutedPlan) -> Iterator[Notice]:
    problem, routes, routings = routed.problem, routed.routes, routed.problem.routings
    home = problem.pinned[routes.part, routes.period]
    astray = np.zeros(len(routes), bool)
    away = np.flatnonzero((home[routes.route] != NOWHERE) & (routes.cell != home[routes.route]))
    operation = routings.operation_of(routes.way[away])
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


def _coverage(routed: RoutedPlan, shortfall: Shortfall) -> Iterator[Notice]:
    """Pieces are unmade although copies could be added that would make some of them."""
    floor, short = routed.problem.floor, shortfall.hours.sum(axis=1)
    return notices(
        "coverage",
        shortfall.is_avoidable,
        lambda i, k: (
            f"In period {quoted(floor.periods[k])}, {quoted(floor.machines[i])} is "
            f"{amount(short[i, k])} hours short, and there is room for another copy."
        ),
    )
