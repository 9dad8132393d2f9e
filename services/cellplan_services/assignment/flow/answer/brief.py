"""The few figures of a flow plan that take no time once it is routed."""

from cellplan.v1 import common_pb2, plan_pb2
from cellplan_services.assignment.answer.machine_rules import broken_machine_rules
from cellplan_services.assignment.answer.machines import moves, schedule
from cellplan_services.assignment.flow.answer import fleet, routes, stations
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.wording import amount


def describe_briefly(routed: RoutedPlan) -> plan_pb2.Plan:
    floor, placed = routed.problem.floor, routed.placed
    plan = plan_pb2.Plan(
        method=common_pb2.METHOD_FLOW,
        cells=floor.cells,
        schedule=schedule(floor, placed),
        total_cost=routed.cost,
        costs=plan_pb2.Costs(**{kind: costs.sum() for kind, costs in routed.costs.items()}),
        moves=moves(floor, placed),
        traffic=routes.traffic(routed.routes),
        stations=stations.stations(routed),
        broken_rules=broken_machine_rules(floor, placed),
    )
    if routed.unmade.any():
        fleet.add_unmade(plan, routed)
        plan.warnings.add(
            code="shortage",
            message=f"These machines leave {amount(routed.unmade.sum())} pieces unmade, with "
            f"{amount(routed.hours_unmade.sum())} hours of work. The cost is without them.",
        )
    return plan
