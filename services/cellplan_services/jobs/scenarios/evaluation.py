"""Has the solver price a layout, and keeps what a page needs of the answer."""

from collections.abc import Callable

from cellplan import InvalidInputError, Planner, Plant
from cellplan._calls.beginning import begin_call
from cellplan._codec import from_message
from cellplan._options import CallArguments
from cellplan.tables._plant.service_faults import in_terms_of_tables
from cellplan.v1 import plan_pb2, plant_pb2
from cellplan.v1.assignment_pb2 import EvaluateRequest
from cellplan.v1.scenarios_pb2 import Evaluation
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.stand_ins import fill_in


def evaluate(
    layout: EvaluateRequest, solvers: Callable[[], Planner], *, lead_time: bool
) -> Evaluation:
    known, layout.brief = fill_in(layout.plant), not lead_time
    _, call = begin_call({"timeout": limits.EVALUATING_SECONDS}, CallArguments)
    try:
        with solvers() as planner:
            plan = planner._transport.evaluate(layout, call)
    except InvalidInputError as error:
        raise in_terms_of_tables(error, from_message(Plant, layout.plant)) from None
    evaluation = _evaluation(plan, layout.plant)
    if lead_time and known.hours and plan.HasField("lead_times"):
        evaluation.lead_times.CopyFrom(plan.lead_times)
        evaluation.lead_times.ClearField("parts")
    for entry in () if lead_time else evaluation.schedule:
        entry.ClearField("parts")
    if not known.hours:
        evaluation.ClearField("stations")
        message = "Loads and lead time need the working hours of a period."
        evaluation.warnings.add(code="no_hours", message=message)
    if known.money:
        evaluation.total_cost = plan.total_cost
        evaluation.costs.CopyFrom(plan.costs)
        if plan.HasField("holding_cost"):
            evaluation.holding_cost = plan.holding_cost
    else:
        for rows in (evaluation.traffic, evaluation.moves):
            for row in rows:
                row.cost = 0
        for purchase in evaluation.purchases:
            purchase.ClearField("cost")
    return evaluation


def _evaluation(plan: plan_pb2.Plan, plant: plant_pb2.Plant) -> Evaluation:
    cells = {cell.name: cell for cell in plant.cells}
    return Evaluation(
        cells=[cells.get(name, plant_pb2.Cell(name=name)) for name in plan.cells],
        periods=dict.fromkeys(entry.period for entry in plan.schedule),
        schedule=plan.schedule,
        meets_demand=not (plan.shortages or plan.unmade),
        trips=sum(row.trips for row in plan.traffic),
        distance=sum(row.trips * row.distance for row in plan.traffic),
        traffic=plan.traffic,
        stations=plan.stations,
        moves=plan.moves,
        purchases=plan.purchases,
        broken_rules=plan.broken_rules,
        warnings=plan.warnings,
    )
