"""A job, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal, cast

from google.protobuf import json_format

from cellplan._codec import from_message
from cellplan._errors import Fault
from cellplan._model.common import Notice, Progress
from cellplan.v1 import jobs_pb2

State = Literal["queued", "running", "done", "failed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """A job as it was when it was asked for. jobs.proto describes the fields.

    `reading_warnings` are what looked wrong in the input. Lists leave them out.
    """

    id: str
    state: State
    name: str
    created_at: datetime
    finished_at: datetime | None
    expires_at: datetime | None
    progress: Progress | None
    stop_requested: bool
    summary: Mapping[str, Any] = field(repr=False)
    summary_text: str = field(repr=False)
    files: Sequence[str] = field(repr=False)
    faults: Sequence[Fault]
    reading_warnings: Sequence[Notice] = field(repr=False)


def job_from(message: jobs_pb2.Job) -> Job:
    finished, begun = message.HasField("finished_at"), message.HasField("progress")
    return Job(
        id=message.id,
        state=cast(State, message.state),
        name=message.name,
        created_at=message.created_at.ToDatetime(UTC),
        finished_at=message.finished_at.ToDatetime(UTC) if finished else None,
        expires_at=message.expires_at.ToDatetime(UTC) if finished else None,
        progress=from_message(Progress, message.progress) if begun else None,
        stop_requested=message.stop_requested,
        summary=json_format.MessageToDict(message.summary),
        summary_text=message.summary_text,
        files=tuple(message.files),
        faults=tuple(from_message(Fault, fault) for fault in message.faults),
        reading_warnings=tuple(from_message(Notice, w) for w in message.reading.warnings),
    )
