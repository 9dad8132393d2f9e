"""A whole plan's message."""

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.assignment.answer import machines
from cellplan_services.assignment.answer.audit import broken_rules
from cellplan_services.assignment.answer.balance import balance_warnings
from cellplan_services.assignment.answer.flows import add_flows
from cellplan_services.assignment.answer.purchases import add_purchases
from cellplan_services.assignment.answer.saving import add_saving
from cellplan_services.assignment.planning import Planned
from cellplan_services.assignment.problem import Problem, Solution
from cellplan_services.shop.advice import suggest_sharing
from cellplan_services.shop.balance import spreads, switches
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed


def describe(problem: Problem, solution: Solution, *, searched: bool = False) -> plan_pb2.Plan:
    """All that follows from the decisions, whoever made them."""
    floor, work = problem.floor, problem.work(solution.cell_of)
    plan = machines.describe_machines(floor, work, solution.placed)
    plan.rules.CopyFrom(problem.rules)
    plan.method = priced_by(problem.rules)
    _add_parts(plan, problem, solution)
    add_flows(plan, problem, work, solution)
    machines.add_shortages(plan, floor.periods, problem.fleet, problem.shared_fleet)
    machines.add_shared_loads(plan, floor.periods, problem.shared_fleet)
    add_purchases(plan, problem, solution.placed)
    plan.broken_rules.extend(broken_rules(problem, solution, searched=searched))
    plan.warnings.extend(machines.left_out_warnings(floor, work, solution.placed))
    plan.warnings.extend(balance_warnings(problem, solution))
    plan.warnings.extend(suggest_sharing(problem.shop))
    _warn_of_idle_rules(plan, problem)
    return plan


def describe_planned(problem: Problem, planned: Planned, *, cut_short: bool) -> plan_pb2.Plan:
    """That, and what the search knows of its answer."""
    refined = planned.before_refinement is not None
    plan = describe(problem, planned.solution, searched=refined)
    plan.MergeFrom(
        plan_pb2.Plan(
            refined=refined,
            stopped_by=common_pb2.LIMIT_STEPS if planned.searched else common_pb2.LIMIT_UNSPECIFIED,
            before_refinement=planned.before_refinement,
            history=planned.history,
        )
    )
    if planned.staying_put:
        add_saving(plan, problem, planned.staying_put)
    elif problem.floor.today.any() and not cut_short:
        plan.warnings.add(
            code="cannot_stay",
            message="No way was found to leave today's machines where they are within the limits "
            "on space, changes and fleet, so there is no saving to show.",
        )
    add_proof(plan, planned.gap, cut_short=cut_short)
    if cut_short and problem.floor.today.any() and any(move.from_cell for move in plan.moves):
        plan.warnings.add(
            code="moves_unproven",
            message="There was too little time to learn whether these moves pay. Leaving the "
            "machines where they are may cost less, so plan for longer before you move any.",
        )
    return plan


def priced_by(rules: plan_pb2.Rules) -> common_pb2.Method.ValueType:
    paper = rules.method == common_pb2.METHOD_PAPER
    return common_pb2.METHOD_PAPER if paper else common_pb2.METHOD_FAMILIES


def add_proof(plan: plan_pb2.Plan, gap: float, *, cut_short: bool) -> None:
    plan.placement.status = plan_pb2.PROOF_STATUS_FEASIBLE if gap else plan_pb2.PROOF_STATUS_OPTIMAL
    plan.placement.gap = gap
    if cut_short:
        plan.stopped_by = common_pb2.LIMIT_TIME
        plan.warnings.add(
            code="time_limit",
            message="The time limit cut the search short: this is the best plan so far.",
        )
    elif gap:
        plan.stopped_by = common_pb2.LIMIT_STEPS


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


def _add_parts(plan: plan_pb2.Plan, problem: Problem, solution: Solution) -> None:
    cell_of, price = solution.cell_of, problem.rules.switch_cost
    loads = problem.cell_loads(cell_of)
    spread, switched = spreads(loads), switches(cell_of, problem.active).sum(axis=0)
    entries = iter(plan.schedule)
    for k, figures in enumerate(plan.periods):
        figures.loads.update(dict(zip(plan.cells, loads[:, k], strict=True)))
        figures.spread, figures.costs.switches = spread[k], price * switched[k]
        for j in range(problem.cells):
            made = problem.active[:, k] & (cell_of[:, k] == j)
            next(entries).parts.extend(pick(problem.shop.parts, made))
    plan.worst_spread, plan.part_switches = spread.max(), switched.sum()
    plan.costs.switches = price * plan.part_switches
    plan.total_cost += plan.costs.switches
