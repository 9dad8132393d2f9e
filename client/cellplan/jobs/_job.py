"""A job, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal, cast

from google.protobuf import json_format

from cellplan._codec import from_message
from cellplan._errors import Fault
from cellplan._model.common import Progress
from cellplan._pickles import opens_older_pickles
from cellplan.jobs._questions import question_from
from cellplan.tables import Account, Question, ReadingWarning
from cellplan.v1 import jobs_pb2

State = Literal["queued", "running", "done", "failed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """How far the server has come in telling its webhook's receiver of a job's end."""

    state: Literal["pending", "delivered", "failed"]
    attempts: int
    last_result: str
    next_attempt_at: datetime | None


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """A job as it was when it was asked for. jobs.proto describes the fields.

    `reading_warnings`, `recipe`, `audit` and `suggestions` say how the input was read, as a
    `cellplan.tables.Reading` does. Lists leave them out.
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
    reading_warnings: Sequence[ReadingWarning] = field(repr=False)
    recipe: str = field(default="", repr=False)
    audit: Sequence[Account] = field(default=(), repr=False)
    suggestions: Sequence[Question] = field(default=(), repr=False)
    reference: str = ""
    webhook: Delivery | None = None


def job_from(message: jobs_pb2.Job) -> Job:
    finished, begun = message.HasField("finished_at"), message.HasField("progress")
    reading = message.reading
    return Job(
        id=message.id,
        state=cast(State, message.state),
        name=message.name,
        created_at=message.created_at.ToDatetime(UTC),
        finished_at=message.finished_at.ToDatetime(UTC) if finished else None,
        expires_at=message.expires_at.ToDatetime(UTC) if message.HasField("expires_at") else None,
        progress=from_message(Progress, message.progress) if begun else None,
        stop_requested=message.stop_requested,
        summary=json_format.MessageToDict(message.summary),
        summary_text=message.summary_text,
        files=tuple(message.files),
        faults=tuple(from_message(Fault, fault) for fault in message.faults),
        reading_warnings=tuple(from_message(ReadingWarning, w) for w in reading.placed_warnings)
        or tuple(ReadingWarning(w.code, w.message) for w in reading.warnings),  # Of an older job.
        recipe=reading.settings,
        audit=tuple(from_message(Account, entry) for entry in reading.audit),
        suggestions=tuple(map(question_from, reading.suggestions)),
        reference=message.reference,
        webhook=_delivery_from(message.webhook) if message.HasField("webhook") else None,
    )


def _delivery_from(message: jobs_pb2.Delivery) -> Delivery:
    is_due = message.HasField("next_attempt_at")
    return Delivery(
        state=cast(Any, message.state),
        attempts=message.attempts,
        last_result=message.last_result,
        next_attempt_at=message.next_attempt_at.ToDatetime(UTC) if is_due else None,
    )
