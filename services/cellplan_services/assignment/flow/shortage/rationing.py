"""Plans for a plant that cannot meet its demand: first make the most, and then spend the least.

The search counts hours short, which is a smooth guide towards a plan that has none. It is no
measure of a plan that has some, as a piece that lacks any operation is not made. So an integer
program finds what can be made, and the search then takes just those pieces for its demand.
"""

import dataclasses
from collections.abc import Sequence
from functools import reduce

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.search import initial
from cellplan_services.assignment.flow.search.search import Search, SearchOptions
from cellplan_services.assignment.flow.shortage.delivery_model import most_delivering
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall
from cellplan_services.assignment.flow.whole_model import Slack
from cellplan_services.watch import Watch

_EFFORT = 0.5  # It goes on from a layout that has been searched already.
# The pieces that can be made fill some machines to the brim, and rounding would overfill them.
_SLACK = 1e-5
_MOST_SEARCHES = 2


def rationed(known: Sequence[RoutedPlan], options: SearchOptions, watch: Watch) -> RoutedPlan:
    """A plan that makes no less than any of the `known` ones. The first is the search's best."""
    best, problem = reduce(RoutedPlan.or_better, known), known[0].problem
    if not best.unmade.any() or not problem.has_choices:
        return best

    def or_better(best: RoutedPlan, placed: Ints | None) -> RoutedPlan:
        if placed is None or np.array_equal(placed, best.placed):
            return best
        return best.or_better(RoutedPlan.cheapest(problem, placed, watch))

    with watch.sharing(0.4):
        placed = most_delivering(problem, best.placed, watch)
    best = _topped_up(or_better(best, placed), watch)
    for _ in range(_MOST_SEARCHES):  # One may free the room for a copy that makes more.
        with watch.sharing(0.5):
            placed = _searched(best, known[0].placed, options, watch)
        searched = or_better(best, placed)
        if (best := _topped_up(searched, watch)) is searched:
            break
    if proof.is_within_reach(problem) and not watch.time_is_up():
        with watch.sharing(0.7):
            slack = Slack(best.hours_unmade.sum(), best.hours_over.sum())
            placed = proof.prove(problem, best.placed, slack, watch).placed
        best = _topped_up(or_better(best, placed), watch)
    return best


def _topped_up(best: RoutedPlan, watch: Watch) -> RoutedPlan:
    """The integer program is not exact for a large plant."""
    while not watch.time_is_up() and (more := Shortfall(best, watch).topped_up):
        best = more
    return best


def _searched(best: RoutedPlan, other: Ints, options: SearchOptions, watch: Watch) -> Ints | None:
    """The cheapest placement found for the pieces that a plan makes."""
    if watch.time_is_up():
        return None
    if not best.pieces.any():  # There is no work to search by, and no call to add anything.
        today = best.problem.floor.as_today
        return today if best.problem.floor.allows(today) else None
    search = Search(best.problem.with_demand(best.pieces * (1 - _SLACK)), watch)
    search.offer(best.placed, other)
    options = dataclasses.replace(options, effort=_EFFORT * options.effort)
    search.run([*map(initial.from_plan, (best.placed, other))], options)
    return search.best.placed
