"""How the family method answers each call. The plant has been checked."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2, plant_pb2, stress_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.claims import (
    add_proof,
    does_the_work,
    mark_improved,
    warn_cannot_stay,
)
from cellplan_services.assignment.answer.machine_order import add_machine_orders
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.machines import describe_machines
from cellplan_services.assignment.answer.stress import draw_demands
from cellplan_services.assignment.family.answer import machines
from cellplan_services.assignment.family.answer.audit import repeated_parts
from cellplan_services.assignment.family.answer.inner_trips import inner_trips
from cellplan_services.assignment.family.answer.plan import (
    describe,
    describe_planned,
    priced_by,
)
from cellplan_services.assignment.family.answer.saving import add_saving, add_staying_plan
from cellplan_services.assignment.family.matching import match_cells, sort_cells
from cellplan_services.assignment.family.part_rules import with_binding_pins
from cellplan_services.assignment.family.place import place
from cellplan_services.assignment.family.planning import in_order, make_plan
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.read import read_problem
from cellplan_services.assignment.family.refinement.search import Settings
from cellplan_services.assignment.family.staying import stay_put
from cellplan_services.assignment.family.stress import family_trials
from cellplan_services.assignment.model.feasibility import any_placement
from cellplan_services.assignment.model.floor import Work, token_price
from cellplan_services.assignment.request.held import holding
from cellplan_services.assignment.request.options import AssignRequest, StressRequest, with_defaults
from cellplan_services.assignment.request.plant import cell_names
from cellplan_services.assignment.request.start import (
    GivenPlan,
    read_families,
    read_schedule,
    read_with_staying,
)
from cellplan_services.assignment.request.workload import read_workload
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import Shop
from cellplan_services.watch import Watch


def assign(request: AssignRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    options = request.options
    rules = with_defaults(options.rules, request.families)
    paper = rules.method == common_pb2.METHOD_PAPER
    refine = options.refine if options.HasField("refine") else not paper
    settings = Settings(
        refine=refine,
        effort=options.effort or 1.0,
        seed=options.seed,
        # Only families that the other service formed have an objective.
        keep_parts=not (refine or request.families.objective),
    )
    plan_from = _plan_from_schedule if request.start_from else _plan_from_families
    return plan_from(request, shop, rules, settings, watch)


def evaluate(request: assignment_pb2.EvaluateRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan:
    rules = with_defaults(request.rules, families_pb2.Families())
    given, staying = read_with_staying(request, shop)
    watch.check()
    problem = read_problem(request.plant, shop, given.cells, rules)
    solution = Solution(given.cell_of, given.placed)
    plan = describe(problem, solution, watch)
    _add_orders(plan, request.plant, problem, solution, watch)
    plan.broken_rules.extend(repeated_parts(given.repeats))
    is_wanted = request.with_saving and not request.brief and problem.floor.today.any()
    if is_wanted and does_the_work(plan):
        if stayed := _stayed_beside(problem, plan, solution, staying, watch):
            add_saving(plan, problem, stayed, was_given=True)
            add_staying_plan(plan, problem, solution, stayed)
        else:
            warn_cannot_stay(plan)
    return plan


def stress(request: StressRequest, shop: Shop, watch: Watch) -> stress_pb2.StressResult:
    rules = with_defaults(request.rules, families_pb2.Families())
    given, staying = read_with_staying(request, shop)
    problem = read_problem(request.plant, shop, given.cells, rules)
    plan = Solution(given.cell_of, given.placed)
    held = Solution(staying.cell_of, staying.placed) if staying else _stayed(problem, plan, watch)
    names = shop.parts, (*shop.machines, *shop.shared_machines), shop.periods
    result = draw_demands(request, family_trials(problem, plan, held), names, watch)
    result.method = priced_by(rules)
    result.warnings.extend(broken_machine_rules(problem.floor, given.placed))
    return result


def check(plant: plant_pb2.Plant, shop: Shop, watch: Watch) -> Iterator[Notice]:
    cells = cell_names(shop, max(len(shop.cells), 1))
    problem = read_problem(plant, shop, cells, plan_pb2.Rules())
    any_placement(problem.floor, problem.work(np.zeros_like(problem.pinned)), watch)
    for fleet in (problem.fleet, problem.shared_fleet):
        yield from machines.shortage_warnings(shop.periods, fleet)


def _stayed(problem: Problem, plan: Solution, watch: Watch) -> Solution | None:
    """Staying put as a plan with the default options finds it."""
    settings = Settings(refine=True, effort=1.0, seed=0, keep_parts=False)
    stayed = stay_put(with_binding_pins(problem).with_ties_broken(), plan.cell_of, settings, watch)
    return stayed.solution if stayed else None


def _stayed_beside(
    problem: Problem, plan: plan_pb2.Plan, own: Solution, given: GivenPlan | None, watch: Watch
) -> Solution | None:
    """A plan that moves nothing is its own yardstick, unless a better one is known."""
    held = problem.floor.staying_put()
    if given and held.allows(given.placed) and (given.cell_of != NOWHERE)[problem.active].all():
        stayed: Solution | None = Solution(given.cell_of, given.placed)
    else:
        stayed = _stayed(problem, own, watch)
    if not held.allows(own.placed) or {"pin", "switch"} & {each.code for each in plan.broken_rules}:
        return stayed
    return min(own, stayed or own, key=problem.price)


def _plan_from_families(
    request: AssignRequest, shop: Shop, rules: plan_pb2.Rules, settings: Settings, watch: Watch
) -> plan_pb2.Plan:
    families = request.families
    watch.check()
    family_of = read_families(families, shop)
    watch.check()
    cells = cell_names(shop, len(families.groups))
    problem = with_binding_pins(read_problem(request.plant, shop, cells, rules))
    watch.check()
    # Solving with cells in the families' order keeps the caller's order from swaying the search.
    order = match_cells(problem, family_of)
    planned = make_plan(problem.with_cells(order), family_of, None, settings, watch)
    cut_short = watch.cut_short or families.stopped_by == common_pb2.LIMIT_TIME
    planned = in_order(planned, order)
    plan = describe_planned(problem, planned, watch, cut_short=cut_short)
    _add_orders(plan, request.plant, problem, planned.solution, watch)
    for family, j in zip(families.groups, order, strict=True):
        plan.cell_of_family[family.name] = cells[j]
    return plan


def _plan_from_schedule(
    request: AssignRequest, shop: Shop, rules: plan_pb2.Rules, settings: Settings, watch: Watch
) -> plan_pb2.Plan:
    given = read_schedule("start_from", request.start_from, shop)
    problem = with_binding_pins(read_problem(request.plant, shop, given.cells, rules))
    solution = Solution(given.cell_of, given.placed)
    before = problem.figures(solution)
    order = sort_cells(problem, solution)
    start = solution.with_cells(order)
    searched = problem
    if held := request.options.held_machines:
        searched = dataclasses.replace(problem, floor=holding(problem.floor, held, given.placed))
    planned = in_order(make_plan(searched.with_cells(order), *start, settings, watch), order)
    if settings.refine:
        planned = dataclasses.replace(planned, before_refinement=before)
    plan = describe_planned(problem, planned, watch, cut_short=watch.cut_short)
    _add_orders(plan, request.plant, problem, planned.solution, watch)
    as_given = describe(problem, solution, watch)
    mark_improved(plan, [*as_given.broken_rules, *repeated_parts(given.repeats)])
    return plan


def place_workload(request: AssignRequest, rules: plan_pb2.Rules, watch: Watch) -> plan_pb2.Plan:
    paper = rules.method == common_pb2.METHOD_PAPER
    floor, work, fleet = read_workload(request.workload, paper=paper)
    watch.report("placement", 0, None)
    token = token_price(work.hours.sum(), floor.relocation_cost, work.stake)
    priced = Work(work.hours, np.where(work.stake > 0, work.stake, token * work.hours))
    placement = place(floor, priced, any_placement(floor, work, watch), watch)
    plan = describe_machines(
        floor, machines.usage(floor, work, placement.placed), placement.placed, watch
    )
    watch.report("placement", 1, plan.total_cost)
    plan.rules.method, plan.method = rules.method, priced_by(rules)
    machines.add_shortages(plan, floor.periods, fleet)
    plan.warnings.extend(machines.left_out_warnings(floor, work, placement.placed))
    add_proof(plan, placement.gap, cut_short=watch.cut_short, has_layout=False)
    return plan


def _add_orders(
    plan: plan_pb2.Plan, plant: plant_pb2.Plant, problem: Problem, solution: Solution, watch: Watch
) -> None:
    if trips := inner_trips(plant, problem.shop, solution):
        add_machine_orders(plan, problem.floor, solution.placed, trips, watch)
