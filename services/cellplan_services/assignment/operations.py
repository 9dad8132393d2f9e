"""What the assignment service does: check a request, choose its method, and hand it over."""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol, cast

from cellplan.v1 import (
    assignment_pb2,
    common_pb2,
    families_pb2,
    plan_pb2,
    plant_pb2,
    proposal_pb2,
    stress_pb2,
)
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.answer.full_stations import full_stations
from cellplan_services.assignment.answer.headroom import add_headroom, stations_by_hours
from cellplan_services.assignment.family.calls import place_workload
from cellplan_services.assignment.request import method
from cellplan_services.assignment.request.held import explain_holding
from cellplan_services.assignment.request.horizon import carried_on, horizon_notices
from cellplan_services.assignment.request.options import (
    AssignRequest,
    ProposeRequest,
    StressRequest,
    check_options,
    check_proposing,
    check_refine,
    check_rules,
    check_stress,
    of_any_method,
    with_defaults,
)
from cellplan_services.assignment.request.overruled import overruled
from cellplan_services.assignment.request.plant import missing_for_a_plan
from cellplan_services.assignment.request.recent import recall
from cellplan_services.faults import Faults
from cellplan_services.shop import validation
from cellplan_services.shop.advice import suggest_sharing
from cellplan_services.shop.shop import Shop, read_shop
from cellplan_services.watch import Watch


class Calls(Protocol):
    """What each method has in its `calls` module."""

    def assign(self, request: AssignRequest, shop: Shop, watch: Watch) -> plan_pb2.Plan: ...

    def evaluate(
        self, request: assignment_pb2.EvaluateRequest, shop: Shop, watch: Watch
    ) -> plan_pb2.Plan: ...

    def stress(
        self, request: StressRequest, shop: Shop, watch: Watch
    ) -> stress_pb2.StressResult: ...

    def check(self, plant: plant_pb2.Plant, shop: Shop, watch: Watch) -> Iterator[Notice]: ...


def assign(request: AssignRequest, watch: Watch) -> plan_pb2.Plan:
    options, direct = request.options, request.HasField("workload")
    rules = with_defaults(options.rules, request.families)
    with Faults() as faults:
        check_options(options, faults, watch)
        starts = request.HasField("families") + bool(request.start_from) + direct
        if starts != 1 or direct == request.HasField("plant"):
            faults.add("", "give a plant with families, a plant with start_from, or a workload")
        elif not direct:
            validation.check_plant(request.plant, faults)
        check_refine(options, rules, faults, is_workload=direct)
        if options.held_machines and not request.start_from:
            faults.add("options.held_machines", "needs start_from, which says where they stand")
        if direct and rules.method == common_pb2.METHOD_FLOW:
            faults.add("options.rules.method", "flow needs a plant, as a workload has no routings")
        for field, _ in of_any_method(rules).ListFields() if direct else ():
            faults.add(f"options.rules.{field.name}", "needs a plant, and not a workload")
    watch.check()
    if direct:
        return place_workload(request, rules, watch)
    request = carried_on(request, options.rules, "options.rules")
    chosen = method.choose(request.plant, "options.rules", options, request.families)
    shop = read_shop(request.plant)
    plan = _calls(chosen).assign(request, shop, watch)
    explain_holding(plan, options.held_machines)
    return _explained(plan, request.plant, shop, options.rules)


def evaluate(request: assignment_pb2.EvaluateRequest, watch: Watch) -> plan_pb2.Plan:
    chosen, shop = recall(request, "shop", lambda: _read_to_evaluate(request, watch))
    request = carried_on(request, request.rules, "rules")
    plan = _calls(chosen).evaluate(request, shop, watch)
    if request.brief and chosen == common_pb2.METHOD_FLOW:
        add_headroom(plan)
        return plan
    return _explained(plan, request.plant, shop, request.rules)


def _read_to_evaluate(
    request: assignment_pb2.EvaluateRequest, watch: Watch
) -> tuple[common_pb2.Method.ValueType, Shop]:
    with Faults() as faults:
        check_rules("rules", request.rules, faults)
        validation.check_plant(request.plant, faults)
    watch.check()
    options = assignment_pb2.PlanOptions(rules=request.rules)
    chosen = method.choose(request.plant, "rules", options, families_pb2.Families())
    return chosen, read_shop(carried_on(request, request.rules, "rules").plant)


def stress(request: StressRequest, watch: Watch) -> stress_pb2.StressResult:
    with Faults() as faults:
        check_stress(request, faults)
        check_rules("rules", request.rules, faults)
        validation.check_plant(request.plant, faults)
    watch.check()
    options = assignment_pb2.PlanOptions(rules=request.rules)
    chosen = method.choose(request.plant, "rules", options, families_pb2.Families())
    request = carried_on(request, request.rules, "rules")
    shop = read_shop(request.plant)
    result = _calls(chosen).stress(request, shop, watch)
    result.warnings.extend(horizon_notices(shop, request.rules.horizon))
    result.warnings.extend(method.variant_warnings(request.plant, chosen))
    return result


def propose(request: ProposeRequest, watch: Watch) -> proposal_pb2.Proposal:
    from cellplan_services.assignment.proposal.calls import propose  # As in `_calls`.

    with Faults() as faults:
        check_proposing(request.options, faults)
        validation.check_plant(request.plant, faults)
    watch.check()
    return propose(request.plant, request.options, watch)


def check_plant(
    request: assignment_pb2.CheckPlantRequest, watch: Watch
) -> assignment_pb2.CheckPlantResponse:
    plant = request.plant
    with Faults() as faults:
        check_options(request.options, faults, watch)
        check_refine(request.options, request.options.rules, faults, is_workload=False)
        validation.check_plant(plant, faults)
    watch.check()
    plant = carried_on(request, request.options.rules, "options.rules").plant
    shop = read_shop(plant)
    response = assignment_pb2.CheckPlantResponse(warnings=suggest_sharing(shop))
    missing = list(missing_for_a_plan(plant, shop))
    if missing and not request.HasField("options"):
        more = f" (and {len(missing) - 1} more)" if len(missing) > 1 else ""
        response.warnings.add(
            code="incomplete", message=f"Not yet enough for a plan: {missing[0]}{more}."
        )
        return response
    chosen = method.choose(plant, "options.rules", request.options, families_pb2.Families())
    response.warnings.extend(_calls(chosen).check(plant, shop, watch))
    response.warnings.extend(overruled(plant, shop, chosen))
    response.warnings.extend(method.variant_warnings(plant, chosen))
    return response


def warm_up() -> None:
    """Compile or load the family method's kernels, by planning a tiny plant."""
    request = assignment_pb2.AssignRequest(options=assignment_pb2.PlanOptions(effort=0.01))
    request.plant.periods.add(name="1", hours=1, transfer_cost=1, relocation_cost=1)
    for name in "ab":
        request.plant.parts.add(name=name, minutes={name: 1, "c": 1}, demand={"1": 1})
        request.families.groups.add(name=name)
        request.families.parts.add(part=name, family=name)
    request.options.rules.method = common_pb2.METHOD_FAMILIES
    request.options.rules.max_spread = 1
    assign(request, Watch())


def _explained(
    plan: plan_pb2.Plan, plant: plant_pb2.Plant, shop: Shop, asked: plan_pb2.Rules
) -> plan_pb2.Plan:
    if plan.method == common_pb2.METHOD_FAMILIES:
        plan.stations.extend(stations_by_hours(plan))
    add_headroom(plan)
    if plan.method != common_pb2.METHOD_PAPER:  # It knows nothing of availability.
        plan.warnings.extend(full_stations(plan, plant))
    plan.warnings.extend(horizon_notices(shop, asked.horizon))
    plan.warnings.extend(overruled(plant, shop, plan.method))
    method.explain(plan, plant, asked)
    plan.rules.MergeFrom(of_any_method(asked))
    return plan


def _calls(chosen: common_pb2.Method.ValueType) -> Calls:
    """A method is imported when it is first wanted, so that the other's plans start no slower."""
    folder = "flow" if chosen == common_pb2.METHOD_FLOW else "family"
    return cast(Calls, import_module(f"cellplan_services.assignment.{folder}.calls"))
