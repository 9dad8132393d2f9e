"""Names what the planner gave, and this plan makes no use of."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed, quoted

_MOST_PARTS = 200


def without_effect(routed: RoutedPlan) -> Iterator[Notice]:
    yield from _idle_pins(routed)
    yield from _idle_shared(routed)


def _idle_pins(routed: RoutedPlan) -> Iterator[Notice]:
    """A pin holds only the work that its cell has machines for, so a plan can get round it."""
    problem, routes = routed.problem, routed.routes
    part, period = routes.part[routes.route], routes.period[routes.route]
    at_home, pins = routes.cell == problem.pinned[part, period], problem.owner_pins.copy()
    pins[problem.owners.of[part[at_home]], period[at_home]] = NOWHERE

    def in_words(j: int) -> str:
        parts = listed(pick(problem.owners.names, (pins == j).any(axis=1)), _MOST_PARTS)
        return (
            f"Part {parts} is pinned to cell {quoted(problem.floor.cells[j])}, but has no work "
            f"there in period {listed(pick(problem.floor.periods, (pins == j).any(axis=0)))}. A "
            "pin holds only the operations that the cell has a machine for, and only pieces that "
            "are made. To keep a machine in the cell, make it fixed."
        )

    return notices("pin_without_work", np.isin(np.arange(problem.outside), pins), in_words)


def _idle_shared(routed: RoutedPlan) -> Iterator[Notice]:
    """A shared machine is in no cell's table, where its idleness would show."""
    problem = routed.problem
    idle = problem.is_alternative & ~problem.cannot_be_had
    idle[: len(routed.placed)] = idle[problem.own_types :] = idle[routed.routes.machine] = False
    if idle.any():
        yield Notice(
            code="alternative_unused",
            message=f"Shared {listed(pick(problem.machines, idle))} is an alternative for some "
            "operations, but this plan gives it no work.",
        )
