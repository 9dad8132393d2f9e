"""What a plan claims: what is proven, what it saves, and what cut its search short."""

from collections.abc import Sequence

from cellplan.v1 import common_pb2, plan_pb2
from cellplan.v1.common_pb2 import Notice

_OF_WORK_UNDONE = {"coverage", "demand", "fleet", "homeless_part", "overload"}


def add_proof(plan: plan_pb2.Plan, gap: float, *, cut_short: bool, has_layout: bool) -> None:
    plan.placement.status = plan_pb2.PROOF_STATUS_FEASIBLE if gap else plan_pb2.PROOF_STATUS_OPTIMAL
    plan.placement.gap = gap
    if cut_short:
        plan.stopped_by = common_pb2.LIMIT_TIME
        plan.warnings.add(
            code="time_limit",
            message="The time limit cut the search short: this is the best plan so far.",
        )
        if has_layout and any(move.from_cell for move in plan.moves):
            plan.warnings.add(
                code="moves_unproven",
                message="There was too little time to learn whether these moves pay. Leaving the "
                "machines where they are may cost less, so plan for longer before you move any.",
            )
    elif gap:
        plan.stopped_by = common_pb2.LIMIT_STEPS


def set_saving(plan: plan_pb2.Plan, staying_put: plan_pb2.Figures) -> None:
    plan.staying_put.CopyFrom(staying_put)
    saving = staying_put.total_cost - plan.total_cost
    plan.saving = saving if abs(saving) > 1e-9 * plan.total_cost else 0


def saving_with_holding(plan: plan_pb2.Plan) -> float:
    """The holding costs count where both are known."""
    if plan.HasField("holding_cost") and plan.staying_put.HasField("holding_cost"):
        return plan.saving + plan.staying_put.holding_cost - plan.holding_cost
    return plan.saving


def warn_cannot_stay(plan: plan_pb2.Plan) -> None:
    plan.warnings.add(
        code="cannot_stay",
        message="No way was found to leave today's machines where they are within the limits "
        "on space, changes and fleet, so there is no saving to show.",
    )


def does_the_work(plan: plan_pb2.Plan) -> bool:
    """Warns if not, as a plan that was edited may be cheap only for what it leaves out."""
    if undone := [rule for rule in plan.broken_rules if rule.code in _OF_WORK_UNDONE]:
        plan.warnings.add(
            code="no_saving",
            message="There is no saving to show, as the plan does not do its work as it stands.",
        )
    return not undone


def mark_improved(plan: plan_pb2.Plan, broken_at_start: Sequence[Notice]) -> None:
    plan.started_from_plan = True
    if broken_at_start:
        plan.warnings.add(
            code="start_broke_rules",
            message="The plan to start from broke rules, so this one may cost more. "
            f"The first: {broken_at_start[0].message}",
        )
