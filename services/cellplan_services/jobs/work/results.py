"""What is kept of a job that has ended."""

import dataclasses
import json
import threading
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cellplan import Fault, Notice, Plan, Proposal
from cellplan._wording import number
from cellplan.report._audit import headlines
from cellplan.report._writing import layout_in_memory, plan_in_memory, proposal_in_memory
from cellplan.tables import Reading
from cellplan.v1 import errors_pb2, jobs_pb2

# Charts are drawn with settings that the whole process shares.
_writing = threading.Lock()


class Result(NamedTuple):
    outcome: jobs_pb2.Job
    """With only the fields that a job gets at its end."""
    files: dict[str, bytes]
    """Callers get only those that the outcome lists."""


def result_of(found: Plan | Proposal, reading: Reading | None = None) -> Result:
    """The files are whatever the command writes with `--out`. They need no room on a disk."""
    with _writing:
        if isinstance(found, Proposal):
            files = proposal_in_memory(found, reading)
        else:
            files = plan_in_memory(found, reading)
    return _result(files, found.summary(), reading)


def result_in_trips(plan: Plan, reading: Reading) -> Result:
    """For a plan without costs, of which a report would have nothing true to say."""
    files = layout_in_memory(plan, reading)
    trips = number(sum(row.trips for row in plan.traffic))
    told = (f"Warning: {own.message}" for own in (*plan.broken_rules, *plan.warnings))
    return _result(
        files, "\n".join([f"This layout takes {trips} trips between cells.", *told]), reading
    )


def _result(files: dict[str, bytes], words: str, reading: Reading | None) -> Result:
    cautions = (f"Warning: {line}" for line in (headlines(reading) if reading else ()))
    outcome = jobs_pb2.Job(summary_text="\n".join([words, *cautions]), files=sorted(files))
    outcome.summary.update(json.loads(files["summary.json"]))
    return Result(outcome, files)


def as_stopped(plan: Plan) -> Plan:
    """To the solvers, a stop is a time limit that has run out."""

    def reworded(warnings: Sequence[Notice]) -> tuple[Notice, ...]:
        return tuple(
            Notice(own.code, own.message.replace("The time limit cut", "A request to stop cut"))
            for own in warnings
        )

    families = plan.families and dataclasses.replace(
        plan.families, warnings=reworded(plan.families.warnings)
    )
    return dataclasses.replace(plan, warnings=reworded(plan.warnings), families=families)


def failure(faults: Iterable[Fault]) -> Result:
    return Result(jobs_pb2.Job(faults=map(fault_message, faults)), {})


def fault_message(fault: Fault) -> errors_pb2.Fault:
    return errors_pb2.Fault(field=fault.field, description=fault.description)
