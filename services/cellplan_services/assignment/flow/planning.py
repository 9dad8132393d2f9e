"""The course of one plan: find what staying put costs, search, prove if it can, and route."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow import proof
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.cheapest import cheapest
from cellplan_services.assignment.flow.search import initial
from cellplan_services.assignment.flow.search.annealer import Priced
from cellplan_services.assignment.flow.search.initial import Initial
from cellplan_services.assignment.flow.search.search import Search, SearchOptions
from cellplan_services.assignment.flow.shortage.rationing import rationed
from cellplan_services.assignment.flow.unlimited import weighed
from cellplan_services.assignment.flow.whole_model import Slack
from cellplan_services.assignment.model.feasibility import any_placement, placement_if_any
from cellplan_services.watch import Watch

# With today's machines held still, only those that are added need a place.
_STAYING_EFFORT = 0.15
_POLISHING_EFFORT = 0.5
_SHARE_IF_SHORT = 0.6  # of the time. The rest is kept for rationing.


@dataclass(frozen=True)
class Planned:
    best: RoutedPlan
    start: RoutedPlan  # If the best meets all demand, this one's routes may overload machines.
    staying_put: RoutedPlan | None
    is_staying_hurried: bool  # The time limit cut its search short, so it may cost too much.
    bound: float | None  # money
    limit_cost: float | None  # money
    history: list[float]
    work: int  # that each thread was given; see Router.work


def make_plan(
    problem: FlowProblem, first: Initial, options: SearchOptions, watch: Watch
) -> Planned:
    """Search from a first placement, which need not keep to the floor's limits."""
    floor = problem.floor
    watch.report("placement", 0, None)
    allowed = any_placement(floor, floor.no_work, watch)
    search = Search(problem, watch)
    search.offer(initial.near(problem, first(problem), allowed))
    start = RoutedPlan(search.best.placed, search.routers[0].all_routes())
    watch.report("placement", 1, search.best.cost)

    with watch.sharing(_STAYING_EFFORT), watch.noting_hurry() as was_hurried:
        stayed = stay_put(problem, options, watch)
    is_hurried = was_hurried()
    if stayed:  # It is weighed again below.
        search.keep(Priced.of(problem, stayed.placed, stayed.outcome))
    is_provable = proof.is_within_reach(problem)
    with watch.sharing(0.5 if is_provable else 0.75):
        others = _packed(search, watch) or ([initial.from_today] if stayed else [])
        share = _SHARE_IF_SHORT if search.best.short else 1
        options = dataclasses.replace(options, shown=(_STAYING_EFFORT * bool(stayed), share))
        with watch.sharing(share):
            search.run([first, *others], options)
    with watch.sharing(0.85):
        bound = _prove(search, watch) if is_provable else None
    options = dataclasses.replace(options, shown=(share, share))
    with watch.sharing(0.5):
        search, limit_cost = weighed(search, options, watch)
    is_thrifty = search.problem is not problem
    bound = None if is_thrifty else bound  # It was for plans that keep the limit.

    best = searched = _routed(search, watch).for_problem(problem)
    if stayed and not (is_provable or stayed.unmade.any()):
        with watch.sharing(0.3):
            stayed = _staying_as_well_as(best, stayed, options, watch)
    # If the plan meets all demand, how far staying put falls short is not worth a long search.
    if stayed and stayed.unmade.any() and (best.unmade.any() or is_provable):
        with watch.sharing(0.3):
            effort = options.effort * _STAYING_EFFORT
            stayed = rationed_staying(stayed, dataclasses.replace(options, effort=effort), watch)
        is_hurried |= watch.cut_short
    if stayed and not (is_thrifty and stayed.cost_with_holding > best.cost_with_holding):
        best = best.or_better(stayed.for_problem(problem))
    if best.unmade.any():
        start = _routed(search, watch, start.placed)
        best = rationed([searched, best, start], options, watch)
    if stayed and floor.staying_put().allows(best.placed):
        stayed = best
    return Planned(
        best,
        start,
        stayed,
        is_hurried,
        bound,
        limit_cost,
        [*search.history, best.cost_with_holding],
        search.work,
    )


def stay_put(problem: FlowProblem, options: SearchOptions, watch: Watch) -> RoutedPlan | None:
    """The best plan found that moves none of today's machines, though it may add others."""
    held = problem.staying_put()
    today = held.floor.as_today
    if not today.any() or not held.floor.allows(today):
        return None
    search = Search(held, watch)
    search.offer(today, initial.near(held, initial.from_today(held), today))
    effort, shown = options.effort * _STAYING_EFFORT, (0, _STAYING_EFFORT)
    search.run([initial.from_today], dataclasses.replace(options, effort=effort, shown=shown))
    if held.has_choices and proof.is_within_reach(held):
        _prove(search, watch)
    return _routed_as_staying(
        search, dataclasses.replace(options, effort=effort, shown=shown[1:] * 2), watch
    )


def _routed_as_staying(search: Search, options: SearchOptions, watch: Watch) -> RoutedPlan:
    """What the load limit costs it is not wanted, so it is weighed only if it buys."""
    held = search.problem
    if held.bought(search.best.placed).any():
        search = weighed(search, options, watch).search
    return _routed(search, watch).for_problem(held)


def _staying_as_well_as(
    best: RoutedPlan, stayed: RoutedPlan, options: SearchOptions, watch: Watch
) -> RoutedPlan:
    """The plan's longer search also places the added copies better. That can be much of the
    saving, so staying put takes it over, and the moves get no credit for it."""
    held = stayed.problem
    undone = initial.moves_undone(held, best.placed)
    if not held.has_choices or np.array_equal(undone, best.placed):
        return stayed
    search = Search(held, watch)
    search.offer(stayed.placed, undone)
    search.polish(undone, dataclasses.replace(options, effort=options.effort * _POLISHING_EFFORT))
    return stayed.or_better(_routed_as_staying(search, options, watch))


def rationed_staying(stayed: RoutedPlan, options: SearchOptions, watch: Watch) -> RoutedPlan:
    """It makes no less than today's layout does."""
    known, held = [stayed], stayed.problem
    if stayed.unmade.any() and not np.array_equal(today := held.floor.as_today, stayed.placed):
        known.append(RoutedPlan.cheapest(held, today, watch))
    return rationed(known, options, watch)


def _packed(search: Search, watch: Watch) -> list[Initial]:
    """If hours are lacking, try a placement with every needed copy, however tight the fit."""
    problem, floor = search.problem, search.problem.floor
    if not (search.best.short or search.best.over):
        return []
    least = np.minimum(problem.fleet.needed[: len(floor.machines)], floor.most)
    covered = dataclasses.replace(floor, least=least)
    placed = placement_if_any(covered, floor.no_work, watch)
    if placed is None:
        return []
    search.offer(placed)
    return [initial.from_plan(placed)]


def _prove(search: Search, watch: Watch) -> float | None:
    if watch.time_is_up():
        return None
    best = search.best
    slacks = [Slack()]
    if best.over or (best.short and search.problem.max_load < 1):
        slacks.append(Slack(0, np.inf if best.short else best.over))
    for slack in slacks:
        is_within = not best.short and best.over <= slack.hours_over
        proven = proof.prove(search.problem, best.placed if is_within else None, slack, watch)
        if proven.placed is not None:
            search.offer(proven.placed)
            break
    return None if search.best.short or not proven.bound > -np.inf else max(proven.bound, 0)


def _routed(search: Search, watch: Watch, placed: Ints | None = None) -> RoutedPlan:
    placed = search.best.placed if placed is None else placed
    return RoutedPlan(placed, cheapest(search.routers, placed, watch))
