"""How the flow method answers each call. The plant has been checked."""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from cellplan.v1 import assignment_pb2, common_pb2, plan_pb2, plant_pb2, stress_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.claims import does_the_work, mark_improved
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.stress import draw_demands
from cellplan_services.assignment.flow import load_limit
from cellplan_services.assignment.flow.answer.assumptions import assumptions
from cellplan_services.assignment.flow.answer.audit import broken_rules, needless_unmade
from cellplan_services.assignment.flow.answer.brief import describe_briefly
from cellplan_services.assignment.flow.answer.plan import describe, describe_planned
from cellplan_services.assignment.flow.answer.saving import add_saving
from cellplan_services.assignment.flow.answer.stations import over_limit
from cellplan_services.assignment.flow.lead_time.floors import floors_beside, today_of
from cellplan_services.assignment.flow.planning import (
    Planned,
    make_plan,
    rationed_staying,
    stay_put,
)
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.request.plant import read_problem
from cellplan_services.assignment.flow.request.routes import read_routes
from cellplan_services.assignment.flow.request.shared_purchases import with_shared_bought
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.search import initial
from cellplan_services.assignment.flow.search.initial import Initial
from cellplan_services.assignment.flow.search.search import SearchOptions
from cellplan_services.assignment.flow.shortage.shortfall import Shortfall, sure_shortages
from cellplan_services.assignment.flow.stress import flow_trials
from cellplan_services.assignment.model.feasibility import any_placement
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.assignment.request.held import holding
from cellplan_services.assignment.request.options import AssignRequest, StressRequest
from cellplan_services.assignment.request.plant import cell_names
from cellplan_services.assignment.request.recent import recall
from cellplan_services.assignment.request.start import (
    GivenPlan,
    read_families,
    read_schedule,
    read_with_staying,
)
from cellplan_services.shop.shop import Shop, natural_order
from cellplan_services.watch import Watch

_SIZE_FOR_FULL_EFFORT = 500  # routing steps in all periods


def assign(request: AssignRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    plan_from = _plan_from_schedule if request.start_from else _plan_from_families
    return plan_from(request, shop, watch)


def evaluate(request: assignment_pb2.EvaluateRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    given, staying = read_with_staying(request, shop)
    read = partial(_read, request.plant, shop, given.cells, request.rules, watch)
    problem = recall(request, ("problem", given.cells), read)
    if request.routes:
        cheapest = routed = RoutedPlan(given.placed, read_routes(problem, request.routes))
    else:
        cheapest = routed = RoutedPlan.cheapest(problem, given.placed, watch)
    if request.brief:
        return describe_briefly(routed)
    if request.routes and (routed.unmade.any() or routed.over_limit.any()):
        cheapest = RoutedPlan.cheapest(problem, given.placed, watch)
    today = recall(request, ("today", given.cells), partial(today_of, problem, watch))
    is_wanted = request.with_saving and not routed.overload.any()
    stayed = _stayed_beside(routed, staying, watch) if is_wanted else None
    floors = floors_beside(today and today.watched_by(watch), routed, stayed, watch)
    plan = describe(floors, watch, may_give_way=not routed.is_more_over(cheapest))
    plan.broken_rules.extend(needless_unmade(routed, cheapest))
    if request.with_saving and today and does_the_work(plan):
        add_saving(plan, floors)
    return plan


def stress(request: StressRequest, shop: Shop, watch: Watch) -> stress_pb2.StressResult:
    given, staying = read_with_staying(request, shop)
    problem = _read(request.plant, shop, given.cells, request.rules, watch)
    held = staying.placed if staying else None
    if not staying and (stayed := _stayed(problem, watch, rationed=True)):
        held = stayed.placed
    names = shop.parts, problem.machines[: problem.own_types], problem.floor.periods
    result = draw_demands(request, flow_trials(problem, given.placed, held, watch), names, watch)
    result.method = common_pb2.METHOD_FLOW
    result.warnings.extend(broken_machine_rules(problem.floor, given.placed))
    return result


def check(plant: plant_pb2.Plant, shop: Shop, watch: Watch) -> Iterator[Notice]:
    problem = read_problem(plant, shop, cell_names(shop, max(len(shop.cells), 1)))
    any_placement(problem.floor, problem.floor.no_work, watch)
    yield from assumptions(problem)
    yield from sure_shortages(problem)


def _plan_from_families(request: AssignRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    families = request.families
    family_of = read_families(families, shop)[
        np.arange(len(shop.parts)), shop.demand.argmax(axis=1)
    ]
    cells = cell_names(shop, len(families.groups))
    problem = _read(request.plant, shop, cells, request.options.rules, watch, load_limit.DEFAULT)
    order, family_of = _search_order(problem), family_of[problem.owners.of]
    home = initial.match_cells(problem.with_cells(order), family_of)
    first = partial(initial.from_families, cell_of=home[family_of])
    watch.cut_short |= families.stopped_by == common_pb2.LIMIT_TIME
    plan = describe_planned(_plan(problem, problem.floor, order, first, request, watch), watch)
    for family, j in zip(families.groups, order[home], strict=True):
        plan.cell_of_family[family.name] = plan.cells[j]
    return plan


def _plan_from_schedule(request: AssignRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    given = read_schedule("start_from", request.start_from, shop)
    problem = _read(request.plant, shop, given.cells, request.options.rules, watch)
    order = _search_order(problem)
    first, floor = initial.from_plan(given.placed[:, order]), problem.floor
    if held := request.options.held_machines:
        floor = holding(floor, held, given.placed)
    planned = _plan(problem, floor, order, first, request, watch)
    as_given = planned.start
    is_rough = as_given.overload.any() or as_given.over_limit.any() or problem.lots.are_priced
    if is_rough or not np.array_equal(as_given.placed, given.placed):
        as_given = RoutedPlan.cheapest(problem, given.placed, watch)
    broken = [*broken_rules(as_given, Shortfall(as_given, watch))]
    best = planned.best if broken else planned.best.or_better(as_given)
    if as_given.is_more_over(best):
        broken += over_limit(as_given, "Other machines would pass it less.")
    planned = dataclasses.replace(planned, start=as_given, best=best)
    plan = describe_planned(planned, watch, is_given=not broken)
    mark_improved(plan, broken)
    return plan


def _read(
    plant: plant_pb2.Plant,
    shop: Shop,
    cells: Sequence[str],
    rules: plan_pb2.Rules,
    watch: Watch,
    usual_load: float = 1,
) -> FlowProblem:
    watch.check()
    problem = with_shared_bought(read_problem(plant, shop, cells, rules), watch)
    return load_limit.with_load_limit(problem, rules.max_load or usual_load)


def _stayed(problem: FlowProblem, watch: Watch, *, rationed: bool) -> RoutedPlan | None:
    """Staying put as a plan with the default options finds it, or sooner on a tiny plant."""
    order = _search_order(problem)
    options = SearchOptions(min(1.0, problem.size / _SIZE_FOR_FULL_EFFORT), 0)
    if not (stayed := stay_put(problem.with_cells(order), options, watch)):
        return None
    stayed = rationed_staying(stayed, options, watch) if rationed else stayed
    return _restored(stayed, problem, order)


def _stayed_beside(routed: RoutedPlan, given: GivenPlan | None, watch: Watch) -> RoutedPlan | None:
    """A plan that moves nothing is its own yardstick, unless a better one is known."""
    problem, held = routed.problem, routed.problem.floor.staying_put()
    if not held.today.any():
        return None
    if given and held.allows(given.placed):
        stayed: RoutedPlan | None = RoutedPlan.cheapest(problem, given.placed, watch)
    else:
        stayed = _stayed(problem, watch, rationed=bool(routed.unmade.any()))
    if stayed and held.allows(routed.placed) and not routed.overload.any():
        return routed.or_better(stayed, by=1e-6)
    return stayed


def _restored(routed: RoutedPlan, problem: FlowProblem, order: Ints) -> RoutedPlan:
    """A plan for `problem.with_cells(order)`, in the cells of the problem itself."""
    return RoutedPlan(routed.placed[:, np.argsort(order)], routed.routes.for_cells(problem, order))


def _search_order(problem: FlowProblem) -> Ints:
    """The cells by name, so that the order in which the caller lists them has no bearing."""
    cells = problem.floor.cells
    return np.array(sorted(range(len(cells)), key=lambda j: natural_order(cells[j])))


def _plan(
    problem: FlowProblem,
    floor: Floor,
    order: Ints,
    first: Initial,
    request: AssignRequest,
    watch: Watch,
) -> Planned:
    options = SearchOptions(request.options.effort or 1.0, request.options.seed)
    searched = problem if floor is problem.floor else dataclasses.replace(problem, floor=floor)
    planned = make_plan(searched.with_cells(order), first, options, watch)
    restored = partial(_restored, problem=problem, order=order)
    best, stayed = restored(planned.best), planned.staying_put
    return dataclasses.replace(
        planned,
        best=best,
        start=restored(planned.start),
        staying_put=best if stayed is planned.best else stayed and restored(stayed),
    )
