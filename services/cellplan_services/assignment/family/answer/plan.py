"""A whole plan's message."""

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.assignment.answer.claims import add_proof, warn_cannot_stay
from cellplan_services.assignment.answer.fleet import add_shared_loads
from cellplan_services.assignment.answer.machines import (
    describe_machines,
)
from cellplan_services.assignment.answer.move_values import add_move_values
from cellplan_services.assignment.answer.parts import add_parts
from cellplan_services.assignment.family.answer import machines
from cellplan_services.assignment.family.answer.audit import broken_rules
from cellplan_services.assignment.family.answer.balance import balance_warnings
from cellplan_services.assignment.family.answer.flows import add_carrying
from cellplan_services.assignment.family.answer.move_pricing import FamilyMovePricing
from cellplan_services.assignment.family.answer.purchases import add_purchases
from cellplan_services.assignment.family.answer.saving import add_saving, add_staying_plan
from cellplan_services.assignment.family.planning import Planned
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.shop.advice import suggest_sharing
from cellplan_services.watch import Watch
from cellplan_services.wording import listed


def describe(
    problem: Problem, solution: Solution, watch: Watch, *, searched: bool = False
) -> plan_pb2.Plan:
    """All that follows from the decisions, whoever made them."""
    floor, work = problem.floor, problem.work(solution.cell_of)
    plan = describe_machines(
        floor, machines.usage(floor, work, solution.placed), solution.placed, watch
    )
    plan.rules.CopyFrom(problem.rules)
    plan.method = priced_by(problem.rules)
    cell_of = solution.cell_of
    add_parts(plan, problem.shop.parts, cell_of, problem.active, problem.cell_loads(cell_of))
    watch.check()
    add_carrying(plan, problem, work, solution)
    watch.check()
    machines.add_shortages(plan, floor.periods, problem.fleet, problem.shared_fleet)
    add_shared_loads(plan, problem.shared_fleet)
    add_purchases(plan, problem, solution.placed)
    plan.broken_rules.extend(broken_rules(problem, solution, searched=searched))
    watch.check()
    plan.warnings.extend(machines.left_out_warnings(floor, work, solution.placed))
    plan.warnings.extend(balance_warnings(problem, solution))
    plan.warnings.extend(suggest_sharing(problem.shop))
    _warn_of_idle_rules(plan, problem)
    return plan


def describe_planned(
    problem: Problem, planned: Planned, watch: Watch, *, cut_short: bool
) -> plan_pb2.Plan:
    """That, and what the search knows of its answer."""
    refined = planned.before_refinement is not None
    plan = describe(problem, planned.solution, watch, searched=refined)
    plan.MergeFrom(
        plan_pb2.Plan(
            refined=refined,
            stopped_by=common_pb2.LIMIT_STEPS if planned.searched else common_pb2.LIMIT_UNSPECIFIED,
            before_refinement=planned.before_refinement,
            history=planned.history,
        )
    )
    best, staying = planned.solution, planned.staying_put
    if staying:
        add_saving(plan, problem, staying)
        add_staying_plan(plan, problem, best, staying)
    elif problem.floor.today.any() and not cut_short:
        warn_cannot_stay(plan)
    add_move_values(plan, problem.floor, best.placed, FamilyMovePricing(problem, best), watch)
    add_proof(plan, planned.gap, cut_short=cut_short, has_layout=bool(problem.floor.today.any()))
    return plan


def priced_by(rules: plan_pb2.Rules) -> common_pb2.Method.ValueType:
    paper = rules.method == common_pb2.METHOD_PAPER
    return common_pb2.METHOD_PAPER if paper else common_pb2.METHOD_FAMILIES


def _warn_of_idle_rules(plan: plan_pb2.Plan, problem: Problem) -> None:
    """Limits that do not hold as the planner may think."""
    if problem.rules.max_spread > max(problem.cells, 2):
        plan.warnings.add(
            code="no_spread_limit",
            message=f"A spread limit of {problem.rules.max_spread:g} can never bind. It is a "
            "share, so 20 % is written 0.2.",
        )
    named, limited = problem.shop.cells, np.isfinite(problem.floor.max_space).any()
    if limited and (added := [cell for cell in problem.floor.cells if cell not in named]):
        plan.warnings.add(
            code="unlimited_space",
            message=f"The added cell {listed(added)} has no limit on floor space. To give it one, "
            "list it among the plant's cells.",
        )
