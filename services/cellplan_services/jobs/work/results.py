"""What is kept of a job that has ended."""

import json
import threading
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cellplan import Fault, Plan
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


def result_of(plan: Plan, reading: Reading | None = None) -> Result:
    """The files are whatever `cellplan plan --out` writes. They need no room on a disk."""
    with _writing:
        files = dict(sorted(plan_in_memory(plan, reading).items()))
    cautions = (f"Warning: {line}" for line in (headlines(reading) if reading else ()))
    outcome = jobs_pb2.Job(summary_text="\n".join([plan.summary(), *cautions]), files=files)
    outcome.summary.update(json.loads(files["summary.json"]))
    return Result(outcome, files)


def failure(faults: Iterable[Fault]) -> Result:
    return Result(jobs_pb2.Job(faults=map(fault_message, faults)), {})


def fault_message(fault: Fault) -> errors_pb2.Fault:
    return errors_pb2.Fault(field=fault.field, description=fault.description)
