"""Chooses between the methods, and tells the planner what the choice leaves out."""

from collections.abc import Iterator

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2, plant_pb2
from cellplan.v1.common_pb2 import METHOD_BEST, METHOD_FAMILIES, METHOD_FLOW, METHOD_PAPER, Notice
from cellplan_services.faults import Faults
from cellplan_services.shop.geometry import has_geometry
from cellplan_services.shop.routing import contradicts_itself, routings
from cellplan_services.shop.variants import is_off_the_mean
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
    needs_flow = any(part.variants for part in plant.parts) or any(_only_for_flow(plant))
    needs_flow |= 0 < rules.max_load < 1
    wants_flow = needs_flow and not (for_families or by_hours)
    return METHOD_FLOW if wants_flow else METHOD_FAMILIES


def explain(plan: plan_pb2.Plan, plant: plant_pb2.Plant, asked: plan_pb2.Rules) -> None:
    plan.warnings.extend(variant_warnings(plant, plan.method))
    if plan.method == METHOD_FLOW:
        plan.method_note = (
            "The flow method priced each piece's way through the cells. The family method would "
            "give each part one cell, and weigh balance and part switches."
        )
        return
    unused = list(_only_for_flow(plant))
    name = "The paper's method" if plan.method == METHOD_PAPER else "The family method"
    ordered = any(part.operations or part.variants for part in plant.parts)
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
    plan.rules.ClearField("max_load")
    if 0 < asked.max_load < 1:
        plan.warnings.add(
            code="max_load",
            message="This plan takes no account of max_load, as only the flow method can.",
        )
    if differing := [part.name for part in plant.parts if contradicts_itself(part)]:
        plan.warnings.add(
            code="operations_unused",
            message=f"The minutes of part {listed(differing)} are not the sum over its operations. "
            "The minutes were planned.",
        )


def variant_warnings(
    plant: plant_pb2.Plant, method: common_pb2.Method.ValueType
) -> Iterator[Notice]:
    """The flow method goes by a part's variants, and the others by its minutes."""
    if method == METHOD_FLOW:
        if differing := [part.name for part in plant.parts if is_off_the_mean(part)]:
            yield Notice(
                code="minutes_unused",
                message=f"The minutes of part {listed(differing)} are not the mean over its "
                "variants. The variants' operations were planned.",
            )
    elif merged := [part.name for part in plant.parts if part.variants]:
        yield Notice(
            code="variants_merged",
            message=f"The orders of part {listed(merged)} take different routes. This method "
            "counts every piece at every machine of any of them, so it can overstate the carrying "
            "and the saving. The flow method counts the real routes.",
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
    parts = plant.parts
    machines = [m for m in plant.machines if m.kind != plant_pb2.MACHINE_KIND_OUTSIDE]
    if has_geometry(plant):
        yield "distances"
    if any(machine.HasField("price") for machine in machines):
        yield "machine prices"
    if any(m.upkeep for m in machines) or any(m.hourly_cost for m in plant.machines):
        yield "costs of upkeep and running"
    if any(machine.max_overtime for machine in machines):
        yield "overtime"
    if any(part.HasField("subcontract_cost") for part in parts):
        yield "subcontracting"
    if any(part.holding_cost for part in parts):
        yield "holding costs"
    if any(period.HasField("move_hours") for period in plant.periods):
        yield "move hours"
    if any(map(_has_own_trip_size, parts)):
        yield "pieces per trip"
    steps = (step for part in parts for each in routings(part) for step in each.operations)
    if any(len(step.alternatives) > 1 for step in steps):
        yield "alternative machines"


def _has_own_trip_size(part: plant_pb2.Part) -> bool:
    """One that is just the lot size came with an export's lots, and asks for no method."""
    return any(
        (each.pieces_per_trip or part.pieces_per_trip) not in (0, 1, each.lot_size or part.lot_size)
        for each in routings(part)
    )
