"""What a job is to do: plan or propose, or keep or improve a scenario's layout."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from cellplan import CellPeriod, Plan, Plant, Proposal, Route, Rules
from cellplan._calls.session import Session
from cellplan._codec import from_message, to_message
from cellplan._documents import as_json
from cellplan.tables import Reading
from cellplan.v1 import plant_pb2
from cellplan.v1.assignment_pb2 import AssignRequest, EvaluateRequest
from cellplan_services.faults import Faults
from cellplan_services.jobs.intake.job_input import JobInput, arguments_of, read_accepted
from cellplan_services.jobs.intake.reading_messages import reading_from
from cellplan_services.jobs.intake.stand_ins import fill_in, known_in
from cellplan_services.jobs.store.claim import Task
from cellplan_services.jobs.store.scenarios import LAYOUT_FILE
from cellplan_services.jobs.work.results import Result, as_stopped, result_in_trips, result_of

# A layout is improved under the rules that it was priced by, so only these options count.
_OF_THE_SEARCH = "effort", "seed", "time_limit"


class _Layout(NamedTuple):
    schedule: Sequence[CellPeriod]
    rules: Rules
    routes: Sequence[Route] = ()


def input_of(task: Task) -> JobInput:
    """A scenario's plant has been read already, and is never read again."""
    if not task.kind:
        return read_accepted(task.request)
    reading = reading_from(task.reading, from_message(Plant, task.request.plant))
    arguments = arguments_of(task.request.options, Faults())
    if task.start:
        arguments = {name: arguments[name] for name in _OF_THE_SEARCH if name in arguments}
    elif task.kind == "proposed":
        arguments["propose"] = True
    return JobInput(reading, arguments, is_from_tables=True)


def carry_out(task: Task, given: JobInput, session: Session) -> Plan | Proposal:
    if not task.start:
        return (session.propose if given.proposes else session.plan)(given.plant)
    start = AssignRequest.FromString(task.start)
    schedule = [from_message(CellPeriod, entry) for entry in start.start_from]
    layout = _Layout(schedule, from_message(Rules, start.options.rules))
    session = session.having(held_machines=start.options.held_machines[:])
    solve = session.evaluate if task.kind == "kept" else session.improve
    if not _is_in_trips(task):
        return solve(given.plant, layout)
    found = solve(_at_fare(task, 1), layout)
    # As in a proposal's plan, the routes make the fewest trips, and everything costs 0.
    free = session.evaluate(_at_fare(task, 0), _Layout(found.schedule, found.rules, found.routes))
    return dataclasses.replace(free, plant=given.plant)


def written(task: Task, found: Plan | Proposal, reading: Reading, *, was_stopped: bool) -> Result:
    reading = dataclasses.replace(reading, name=task.request.name)
    if was_stopped and isinstance(found, Plan):
        found = as_stopped(found)
    plan = found.plan if isinstance(found, Proposal) else found
    result = result_in_trips(plan, reading) if _is_in_trips(task) else result_of(found, reading)
    if task.kind and plan.plant:
        layout = {name: getattr(plan, name) for name in ("plant", "schedule", "rules", "routes")}
        result.files[LAYOUT_FILE] = to_message(EvaluateRequest, **layout).SerializeToString()
        result.files["plant.json"] = as_json(plan.plant)
        result.outcome.files[:] = sorted([*result.outcome.files, "plant.json"])
    return result


def _is_in_trips(task: Task) -> bool:
    return bool(task.start) and not known_in(task.request.plant).money


def _at_fare(task: Task, fare: float) -> Plant:
    plant = plant_pb2.Plant()
    plant.CopyFrom(task.request.plant)
    fill_in(plant, fare)
    return from_message(Plant, plant)
