"""Chooses between the methods, and tells the planner what the choice leaves out."""

from collections.abc import Iterator

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2, plant_pb2
from cellplan.v1.common_pb2 import METHOD_BEST, METHOD_FAMILIES, METHOD_FLOW, METHOD_PAPER
from cellplan_services.faults import Faults
from cellplan_services.shop.geometry import has_geometry
from cellplan_services.shop.routing import contradicts_itself
from cellplan_services.wording import joined, listed


def choose(
    plant: plant_pb2.Plant,
    field: str,
    options: assignment_pb2.PlanOptions,
    families: families_pb2.Families,
) -> common_pb2.Method.ValueType:
    """`field` is the path of the rules in the request."""
    rules = options.rules
    asked = rules.method or families.method or METHOD_BEST
    for_families = list(_family_options(field, options))
    if asked == METHOD_FLOW:
        with Faults() as faults:
            for name in for_families:
                faults.add(name, "belongs to the family method; leave it out, or use that method")
    if asked != METHOD_BEST:
        return asked
    by_hours = common_pb2.LOAD_MEASURE_HOURS in (rules.balance_by, families.balance_by)
    wants_flow = any(_only_for_flow(plant)) and not (for_families or by_hours)
    return METHOD_FLOW if wants_flow else METHOD_FAMILIES


def explain(plan: plan_pb2.Plan, plant: plant_pb2.Plant) -> None:
    if plan.method == METHOD_FLOW:
        plan.method_note = (
            "The flow method priced each piece's way through the cells. The family method would "
            "give each part one cell, and weigh balance and part switches."
        )
        return
    unused = list(_only_for_flow(plant))
    name = "The paper's method" if plan.method == METHOD_PAPER else "The family method"
    ordered = any(part.operations for part in plant.parts)
    first = ", with each operation on its first machine" if ordered else ""
    others = unused or ["distances", "machine prices"]
    plan.method_note = (
        f"{name} priced the hours that each cell lacks{first}. The flow method would take in "
        f"{joined(['the order of operations', *others], 10)}{'' if unused else ', if given'}."
    )
    if unused:
        plan.warnings.add(
            code="flow_inputs_unused",
            message=f"This plan takes no account of the plant's {joined(unused, 10)}, as only the "
            "flow method can.",
        )
    if differing := [part.name for part in plant.parts if contradicts_itself(part)]:
        plan.warnings.add(
            code="operations_unused",
            message=f"The minutes of part {listed(differing)} are not the sum over its operations. "
            "The minutes were planned.",
        )


def _family_options(field: str, options: assignment_pb2.PlanOptions) -> Iterator[str]:
    rules = options.rules
    named = {
        f"{field}.max_spread": rules.HasField("max_spread"),
        f"{field}.balance_by": rules.balance_by == common_pb2.LOAD_MEASURE_PIECES,
        f"{field}.switch_cost": rules.HasField("switch_cost"),
        f"{field}.forbid_switches": rules.forbid_switches,
        "options.refine": options.HasField("refine") and not options.refine,
    }
    return (name for name, is_set in named.items() if is_set)


def _only_for_flow(plant: plant_pb2.Plant) -> Iterator[str]:
    machines, parts = plant.machines, plant.parts
    if has_geometry(plant):
        yield "distances"
    if any(machine.HasField("price") for machine in machines):
        yield "machine prices"
    if any(machine.upkeep or machine.hourly_cost for machine in machines):
        yield "costs of upkeep and running"
    if any(machine.max_overtime for machine in machines):
        yield "overtime"
    if any(part.HasField("subcontract_cost") for part in parts):
        yield "subcontracting"
    if any(part.pieces_per_trip not in (0, 1) for part in parts):
        yield "pieces per trip"
    if any(len(operation.alternatives) > 1 for part in parts for operation in part.operations):
        yield "alternative machines"
