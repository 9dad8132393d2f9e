"""Checks a request's options and rules, and fills in their defaults."""

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2
from cellplan_services import limits
from cellplan_services.faults import Faults
from cellplan_services.watch import Watch

AssignRequest = assignment_pb2.AssignRequest | assignment_pb2.StreamAssignRequest
ProposeRequest = assignment_pb2.ProposeRequest | assignment_pb2.StreamProposeRequest
StressRequest = assignment_pb2.StressRequest | assignment_pb2.StreamStressRequest


def check_stress(request: StressRequest, faults: Faults) -> None:
    if request.HasField("swing"):
        faults.number("swing", request.swing, 0, 1)
    if request.HasField("common_swing"):
        faults.number("common_swing", request.common_swing, 0, 1)
    if request.HasField("draws"):
        faults.number("draws", request.draws, 1, limits.DRAWS)
    faults.number("seed", request.seed, 0, 2**31 - 1)


def check_proposing(options: assignment_pb2.ProposeOptions, faults: Faults) -> None:
    faults.optional("options", options, "cells", 2, limits.CELLS)
    faults.number("options.duplicates", options.duplicates, 0, limits.DUPLICATES)
    faults.optional("options", options, "max_load", 0, 1, above_zero=True)
    faults.number("options.seed", options.seed, 0, 2**31 - 1)


def check_options(options: assignment_pb2.PlanOptions, faults: Faults, watch: Watch) -> None:
    faults.search_options(options, watch)
    faults.optional("options", options, "effort", 0, limits.EFFORT, above_zero=True)
    check_rules("options.rules", options.rules, faults)


def check_refine(
    options: assignment_pb2.PlanOptions, rules: plan_pb2.Rules, faults: Faults, *, is_workload: bool
) -> None:
    if options.refine and (rules.method == common_pb2.METHOD_PAPER or is_workload):
        faults.add("options.refine", "is not possible for the paper's method or a workload")


def check_rules(field: str, rules: plan_pb2.Rules, faults: Faults) -> None:
    faults.choice(field, rules, "method")
    faults.choice(field, rules, "balance_by")
    faults.optional(field, rules, "max_spread")
    faults.optional(field, rules, "switch_cost")
    faults.optional(field, rules, "max_load", 0, 1, above_zero=True)
    faults.optional(field, rules, "max_moves")
    faults.optional(field, rules, "horizon", 0, limits.PERIODS - 1)


def with_defaults(rules: plan_pb2.Rules, families: families_pb2.Families) -> plan_pb2.Rules:
    filled = plan_pb2.Rules()
    filled.CopyFrom(rules)
    filled.method = rules.method or families.method or common_pb2.METHOD_BEST
    filled.balance_by = rules.balance_by or families.balance_by or common_pb2.LOAD_MEASURE_PIECES
    return filled


def of_any_method(rules: plan_pb2.Rules) -> plan_pb2.Rules:
    """The rules that both methods take just as they are given."""
    given = {field.name: value for field, value in rules.ListFields()}
    return plan_pb2.Rules(max_moves=given.get("max_moves"), horizon=given.get("horizon"))
