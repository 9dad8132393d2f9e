"""What the reader has to say, in the contract's terms: settings where the command has flags."""

import dataclasses
import itertools
from collections.abc import Iterator

from cellplan import Fault, InvalidInputError, Notice, Plant
from cellplan._codec import from_message, to_message
from cellplan._transport.wire import QuestionsError
from cellplan._wording import some
from cellplan.report._audit import MOST_ROWS
from cellplan.tables import (
    Account,
    Answer,
    Question,
    Reading,
    ReadingWarning,
    ReadOptions,
    TableReading,
    Totals,
)
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.v1 import jobs_pb2

_SUPPLIED = ("hours", "transfer_cost", "relocation_cost")
_TOTALS = "orders", "parts", "machines", "pieces", "hours", "moves"
_BUSIEST, _MOST_SPELT_OUT = 5, 6


def reading_message(reading: Reading) -> jobs_pb2.Reading:
    totals = _totals_message(reading.totals)
    totals.periods.extend(period.name for period in reading.plant.periods)
    totals.busiest_machines.update(
        dict(itertools.islice(reading.totals.hours_by_machine.items(), _BUSIEST))
    )
    message = to_message(
        jobs_pb2.Reading,
        ignored=reading.ignored,
        warnings=[Notice(warning.code, warning.message) for warning in reading.warnings],
        settings=reading.settings,
        placed_warnings=reading.warnings,
        audit=[dataclasses.replace(entry, rows=entry.rows[:MOST_ROWS]) for entry in reading.audit],
    )
    message.totals.CopyFrom(totals)
    message.tables.extend(map(_table_message, reading.tables))
    message.suggestions.extend(map(question_message, reading.suggestions))
    return message


def reading_from(message: jobs_pb2.Reading, plant: Plant) -> Reading:
    """As much of it as a plan's files show."""
    totals = {f.name: value for f, value in message.totals.ListFields() if f.name in _TOTALS}
    return Reading(
        plant=plant,
        warnings=[from_message(ReadingWarning, own) for own in message.placed_warnings],
        totals=Totals(**totals),
        settings=message.settings,
        audit=[from_message(Account, entry) for entry in message.audit],
    )


def question_message(question: Question) -> jobs_pb2.Question:
    answers = [
        jobs_pb2.Answer(
            label=answer.label,
            settings=_as_toml(answer),
            totals=_totals_message(answer.totals) if answer.totals else None,
            example=answer.example,
        )
        for answer in question.answers
    ]
    return jobs_pb2.Question(
        place=question.field,
        cause=question.cause,
        answers=answers,
        code=question.code,
        location=jobs_pb2.Place(**dataclasses.asdict(question.place)) if question.place else None,
    )


def refusal(error: InvalidInputError) -> InvalidInputError:
    """With each question both in words and as data."""
    asked = [question_message(f) for f in error.faults if isinstance(f, Question) and f.answers]
    questions = jobs_pb2.Questions(questions=asked).SerializeToString()
    return QuestionsError(map(_with_settings, error.faults), questions)


def missing_settings(plant: Plant) -> Iterator[tuple[str, Fault]]:
    """Each setting that a plan still needs, with the fault that its absence is."""
    for cause in lacking(plant):
        for name in _SUPPLIED:
            if cause.startswith(f"no {name} "):
                flag = f"--{name.replace('_', '-')}"
                yield name, Fault("settings", cause.replace(flag, f"the setting {name}"))


def _with_settings(fault: Fault) -> Fault:
    """A question as a fault, with the setting for each answer. Other faults stay as they are."""
    if not isinstance(fault, Question) or not fault.answers:
        return fault
    told = (
        f". If {answer.label}, give the settings: {_in_one_line(_as_toml(answer))}"
        for answer in fault.answers[:_MOST_SPELT_OUT]
    )
    return Fault(fault.field, fault.cause + "".join(told))


def _totals_message(totals: Totals) -> jobs_pb2.Totals:
    return jobs_pb2.Totals(**{name: getattr(totals, name) for name in _TOTALS})


def _table_message(table: TableReading) -> jobs_pb2.TableReading:
    skipped = (f"skipped row {some(rows)}: {why}" for why, rows in table.skipped_rows.items())
    return jobs_pb2.TableReading(
        table=table.table,
        source=table.source,
        rows=table.rows,
        columns=[jobs_pb2.ColumnReading(column=c, header=h) for c, h in table.columns.items()],
        ignored_columns=table.ignored_columns,
        notes=[table.dialect, *skipped, *table.notes],
    )


def _as_toml(answer: Answer) -> str:
    return ReadOptions().updated(answer.settings).to_toml()


def _in_one_line(toml: str) -> str:
    """With dotted keys in place of sections, and "and" between the settings."""
    settings, section = [], ""
    for line in filter(None, toml.split("\n")):
        if line.startswith("["):
            section = f"{line[1:-1]}."
        elif section or not line.startswith("format ="):
            settings.append(section + line)
    return " and ".join(settings)
