"""What is kept of a job that has ended."""

import dataclasses
import json
import threading
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cellplan import Fault, Notice, Plan
from cellplan.report._audit import headlines
from cellplan.report._writing import plan_in_memory
from cellplan.tables import Reading
from cellplan.v1 import errors_pb2, jobs_pb2

# Charts are drawn with settings that the whole process shares.
_writing = threading.Lock()


class Result(NamedTuple):
    outcome: jobs_pb2.Job
    """With only the fields that a job gets at its end."""
    files: Mapping[str, bytes]


def result_of(
    plan: Plan, reading: Reading | None = None, more: Mapping[str, bytes] | None = None
) -> Result:
    """The files are whatever `cellplan plan --out` writes, and `more`. They need no room on a disk.

    One whose name begins with a dot is not listed, and so no caller gets it.
    """
    with _writing:
        files = dict(sorted({**plan_in_memory(plan, reading), **(more or {})}.items()))
    cautions = (f"Warning: {line}" for line in (headlines(reading) if reading else ()))
    listed = [name for name in files if not name.startswith(".")]
    outcome = jobs_pb2.Job(summary_text="\n".join([plan.summary(), *cautions]), files=listed)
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
