"""What a job is to do: plan a request, or do one of the things that a scenario asks for."""

from collections.abc import Mapping
from typing import NamedTuple

from cellplan import CellPeriod, Plan, Plant, Rules
from cellplan._calls.session import Session
from cellplan._codec import from_message, to_message
from cellplan._documents import as_json
from cellplan.v1.assignment_pb2 import AssignRequest, EvaluateRequest
from cellplan_services.faults import Faults
from cellplan_services.jobs.intake.job_input import JobInput, arguments_of, read_accepted
from cellplan_services.jobs.intake.reading_messages import reading_from
from cellplan_services.jobs.store.claim import Task
from cellplan_services.jobs.store.scenarios import LAYOUT_FILE

# A layout is improved under the rules that it was priced by, so only these options count.
_OF_THE_SEARCH = "effort", "seed", "time_limit"


class _Layout(NamedTuple):
    schedule: list[CellPeriod]
    rules: Rules


def input_of(task: Task) -> JobInput:
    """A scenario's plant has been read already, and is never read again."""
    if not task.kind:
        return read_accepted(task.request)
    reading = reading_from(task.reading, from_message(Plant, task.request.plant))
    arguments = arguments_of(task.request.options, Faults())
    if task.start:
        arguments = {name: arguments[name] for name in _OF_THE_SEARCH if name in arguments}
    return JobInput(reading, arguments, is_from_tables=True)


def carry_out(task: Task, session: Session, plant: Plant) -> Plan:
    if not task.start:
        return session.plan(plant)
    start = AssignRequest.FromString(task.start)
    schedule = [from_message(CellPeriod, entry) for entry in start.start_from]
    layout = _Layout(schedule, from_message(Rules, start.options.rules))
    session = session.having(held_machines=start.options.held_machines[:])
    return (session.evaluate if task.kind == "kept" else session.improve)(plant, layout)


def scenario_files(plan: Plan, plant: Plant) -> Mapping[str, bytes]:
    layout = to_message(
        EvaluateRequest, plant=plant, schedule=plan.schedule, rules=plan.rules, routes=plan.routes
    )
    return {"plant.json": as_json(plant), LAYOUT_FILE: layout.SerializeToString()}
