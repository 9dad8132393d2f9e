"""How a plan compares with leaving the machines where they are."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.assignment.answer.claims import set_saving
from cellplan_services.assignment.answer.machines import schedule
from cellplan_services.assignment.answer.moving_alone import moves_and_buys
from cellplan_services.assignment.answer.parts import list_parts
from cellplan_services.assignment.family.answer.flows import traffic
from cellplan_services.assignment.family.answer.moving_alone import moving_alone
from cellplan_services.assignment.family.part_rules import unavoidably_empty
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.strays import unpinned_strays
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.shop.balance import switches
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, joined, listed


def add_saving(
    plan: plan_pb2.Plan, problem: Problem, staying: Solution, *, was_given: bool = False
) -> None:
    """A cell that only the plan adds has no part in the spread of staying put."""
    named = np.array([cell in problem.shop.cells for cell in problem.floor.cells])
    exists = named | problem.has_parts(staying.cell_of) | staying.placed.any(axis=(0, 2))
    order = np.flatnonzero(exists)
    set_saving(plan, problem.with_cells(order).figures(staying.with_cells(order)))
    if plan.saving < 0 and not was_given:
        causes = list(_causes(plan, problem, staying)) or ["the wish for few part switches"]
        plan.warnings.add(
            code="dearer_than_staying",
            message=f"Leaving the machines where they are costs {amount(-plan.saving)} less. "
            f"This plan is dearer because of {joined(causes)}.",
        )


def add_staying_plan(
    plan: plan_pb2.Plan, problem: Problem, planned: Solution, staying: Solution
) -> None:
    floor = problem.floor
    entries = schedule(floor, staying.placed)
    list_parts(entries, problem.shop.parts, staying.cell_of, problem.active)
    plan.staying_plan.schedule.extend(entries)
    plan.staying_plan.traffic.extend(traffic(problem, staying))
    relocation = floor.relocation_costs(staying.placed).sum(axis=(0, 1))
    transfer = floor.transfer_costs(problem.work(staying.cell_of), staying.placed).sum(axis=(0, 1))
    switched = problem.rules.switch_cost * switches(staying.cell_of, problem.active).sum(axis=0)
    for k in range(len(floor.periods)):
        plan.staying_plan.period_costs.add(
            relocation=relocation[k], transfer=transfer[k], switches=switched[k]
        )
    if moves_and_buys(plan):
        plan.moving_alone.CopyFrom(moving_alone(problem, planned, staying))


def _causes(plan: plan_pb2.Plan, problem: Problem, staying: Solution) -> Iterator[str]:
    rules, cells = problem.rules, problem.floor.cells
    limited, empty = rules.HasField("max_spread"), problem.part_counts(staying.cell_of) == 0
    if rules.method == common_pb2.METHOD_PAPER:
        yield "the paper's method, which forms families without regard to today's layout"
        return
    if not plan.refined:
        yield "the lack of refinement, without which parts keep to their families"
    if limited and (spread := plan.staying_put.worst_spread) > rules.max_spread + TOLERANCE:
        yield f"the limit of {rules.max_spread:g} on the spread (staying put has {spread:.4g})"
    at_work = {entry.cell for entry in plan.schedule if entry.parts}
    if opened := [cell for cell in pick(cells, empty.all(axis=1)) if cell in at_work]:
        yield f"the rule that all {len(cells)} cells make parts, which opens {listed(opened)}"
    elif limited and (empty.sum(axis=0) > unavoidably_empty(problem)).any():
        yield "the rule that every cell makes a part in every period"
    if not limited and unpinned_strays(problem, staying).any():
        yield "the rule that a part is made in a cell that has one of its machines"
