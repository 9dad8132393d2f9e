"""What the assignment service does: validate, convert, solve, and convert back."""

import dataclasses

import numpy as np

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2, plant_pb2
from cellplan_services.assignment import read_plant, read_request
from cellplan_services.assignment.answer import machines
from cellplan_services.assignment.answer.audit import repeated_parts
from cellplan_services.assignment.answer.plan import (
    add_proof,
    describe,
    describe_planned,
    priced_by,
)
from cellplan_services.assignment.floor import Work, token_price
from cellplan_services.assignment.matching import match_cells, sort_cells
from cellplan_services.assignment.part_rules import with_binding_pins
from cellplan_services.assignment.placement.feasibility import any_placement
from cellplan_services.assignment.placement.place import place
from cellplan_services.assignment.planning import in_order, make_plan
from cellplan_services.assignment.read_workload import read_workload
from cellplan_services.assignment.refinement.search import Settings
from cellplan_services.faults import Faults
from cellplan_services.shop import validation
from cellplan_services.shop.advice import suggest_sharing
from cellplan_services.shop.shop import Shop, read_shop
from cellplan_services.watch import Watch

AssignRequest = assignment_pb2.AssignRequest | assignment_pb2.StreamAssignRequest


def assign(request: AssignRequest, watch: Watch) -> plan_pb2.Plan:
    options = request.options
    rules = read_request.with_defaults(options.rules, request.families)
    paper, direct = rules.method == common_pb2.METHOD_PAPER, request.HasField("workload")
    with Faults() as faults:
        read_request.check_options(options, faults, watch)
        starts = request.HasField("families") + bool(request.start_from) + direct
        if starts != 1 or direct == request.HasField("plant"):
            faults.add("", "give a plant with families, a plant with start_from, or a workload")
        elif not direct:
            validation.check_plant(request.plant, faults)
        if options.refine and (paper or direct):
            faults.add("options.refine", "is not possible for the paper's method or a workload")
    watch.check()
    if direct:
        return _place_workload(request, rules, watch)
    refine = options.refine if options.HasField("refine") else not paper
    settings = Settings(
        refine=refine,
        effort=options.effort or 1.0,
        seed=options.seed,
        # Only families that the other service formed have an objective.
        keep_parts=not (refine or request.families.objective),
    )
    plan_from = _plan_from_schedule if request.start_from else _plan_from_families
    return plan_from(request, read_shop(request.plant), rules, settings, watch)


def evaluate(request: assignment_pb2.EvaluateRequest, watch: Watch) -> plan_pb2.Plan:
    with Faults() as faults:
        read_request.check_rules("rules", request.rules, faults)
        validation.check_plant(request.plant, faults)
    watch.check()
    shop = read_shop(request.plant)
    rules = read_request.with_defaults(request.rules, families_pb2.Families())
    given = read_request.read_schedule("schedule", request.schedule, shop)
    watch.check()
    plan = describe(
        read_plant.read_problem(request.plant, shop, given.cells, rules), given.solution
    )
    plan.broken_rules.extend(repeated_parts(given.repeats))
    return plan


def check_plant(
    request: assignment_pb2.CheckPlantRequest, watch: Watch
) -> assignment_pb2.CheckPlantResponse:
    with Faults() as faults:
        read_request.check_options(request.options, faults, watch)
        validation.check_plant(request.plant, faults)
    watch.check()
    shop = read_shop(request.plant)
    response = assignment_pb2.CheckPlantResponse(warnings=suggest_sharing(shop))
    missing = list(read_plant.missing_for_a_plan(request.plant, shop))
    if missing and not request.HasField("options"):
        more = f" (and {len(missing) - 1} more)" if len(missing) > 1 else ""
        response.warnings.add(
            code="incomplete", message=f"Not yet enough for a plan: {missing[0]}{more}."
        )
        return response
    cells = read_plant.cell_names(shop, max(len(shop.cells), 1))
    problem = read_plant.read_problem(request.plant, shop, cells, plan_pb2.Rules())
    any_placement(problem.floor, problem.work(np.zeros_like(problem.pinned)), watch)
    for fleet in (problem.fleet, problem.shared_fleet):
        response.warnings.extend(machines.shortage_warnings(shop.periods, fleet))
    return response


def warm_up() -> None:
    """Compile or load every kernel, by planning a tiny plant."""
    request = assignment_pb2.AssignRequest(options=assignment_pb2.PlanOptions(effort=0.01))
    request.plant.periods.add(name="1", hours=1, transfer_cost=1, relocation_cost=1)
    for name in "ab":
        request.plant.parts.append(plant_pb2.Part(name=name, minutes={name: 1}, demand={"1": 1}))
        request.families.groups.add(name=name)
        request.families.parts.add(part=name, family=name)
    request.options.rules.max_spread = 1
    assign(request, Watch())


def _plan_from_families(
    request: AssignRequest, shop: Shop, rules: plan_pb2.Rules, settings: Settings, watch: Watch
) -> plan_pb2.Plan:
    families = request.families
    family_of = read_request.read_families(families, shop)
    cells = read_plant.cell_names(shop, len(families.groups))
    problem = with_binding_pins(read_plant.read_problem(request.plant, shop, cells, rules))
    watch.check()
    # Solving with cells in the families' order keeps the caller's order from swaying the search.
    order = match_cells(problem, family_of)
    planned = make_plan(problem.with_cells(order), family_of, None, settings, watch)
    cut_short = watch.cut_short or families.stopped_by == common_pb2.LIMIT_TIME
    plan = describe_planned(problem, in_order(planned, order), cut_short=cut_short)
    for family, j in zip(families.groups, order, strict=True):
        plan.cell_of_family[family.name] = cells[j]
    return plan


def _plan_from_schedule(
    request: AssignRequest, shop: Shop, rules: plan_pb2.Rules, settings: Settings, watch: Watch
) -> plan_pb2.Plan:
    given = read_request.read_schedule("start_from", request.start_from, shop)
    problem = with_binding_pins(read_plant.read_problem(request.plant, shop, given.cells, rules))
    before = problem.figures(given.solution)
    order = sort_cells(problem, given.solution)
    start = given.solution.with_cells(order)
    planned = in_order(make_plan(problem.with_cells(order), *start, settings, watch), order)
    if settings.refine:
        planned = dataclasses.replace(planned, before_refinement=before)
    plan = describe_planned(problem, planned, cut_short=watch.cut_short)
    plan.started_from_plan = True
    as_given = describe(problem, given.solution)
    if broken := [*as_given.broken_rules, *repeated_parts(given.repeats)]:
        plan.warnings.add(
            code="start_broke_rules",
            message="The plan to start from broke rules, so this one may cost more. "
            f"The first: {broken[0].message}",
        )
    return plan


def _place_workload(request: AssignRequest, rules: plan_pb2.Rules, watch: Watch) -> plan_pb2.Plan:
    paper = rules.method == common_pb2.METHOD_PAPER
    floor, work, fleet = read_workload(request.workload, paper=paper)
    watch.report("placement", 0, None)
    token = token_price(work.hours.sum(), floor.relocation_cost, work.stake)
    priced = Work(work.hours, np.where(work.stake > 0, work.stake, token * work.hours))
    placement = place(floor, priced, any_placement(floor, work, watch), watch)
    plan = machines.describe_machines(floor, work, placement.placed)
    watch.report("placement", 1, plan.total_cost)
    plan.rules.method, plan.method = rules.method, priced_by(rules)
    machines.add_shortages(plan, floor.periods, fleet)
    plan.warnings.extend(machines.left_out_warnings(floor, work, placement.placed))
    add_proof(plan, placement.gap, cut_short=watch.cut_short)
    return plan
