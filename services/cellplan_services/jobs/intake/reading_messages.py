"""What the reader has to say, in the contract's terms: settings where the command has flags."""

import itertools
from collections.abc import Iterator

from cellplan import Fault, Plant
from cellplan._wording import some
from cellplan.tables import Answer, Question, Reading, ReadOptions, TableReading
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.v1 import common_pb2, jobs_pb2

_SUPPLIED = ("hours", "transfer_cost", "relocation_cost")
_BUSIEST, _MOST_SPELT_OUT = 5, 6


def reading_message(reading: Reading) -> jobs_pb2.Reading:
    totals, plant = reading.totals, reading.plant
    return jobs_pb2.Reading(
        tables=map(_table_message, reading.tables),
        ignored=reading.ignored,
        totals=jobs_pb2.Totals(
            orders=totals.orders,
            parts=totals.parts,
            machines=len(plant.machines or totals.hours_by_machine),
            periods=[period.name for period in plant.periods],
            pieces=totals.pieces,
            hours=totals.hours,
            busiest_machines=dict(itertools.islice(totals.hours_by_machine.items(), _BUSIEST)),
        ),
        warnings=[common_pb2.Notice(code=w.code, message=w.message) for w in reading.warnings],
        settings=reading.settings,
    )


def question_message(question: Question) -> jobs_pb2.Question:
    answers = [jobs_pb2.Answer(label=a.label, settings=_as_toml(a)) for a in question.answers]
    return jobs_pb2.Question(place=question.field, cause=question.cause, answers=answers)


def with_settings(fault: Fault) -> Fault:
    """A question as a fault, with the setting for each answer. Other faults stay as they are."""
    if not isinstance(fault, Question) or not fault.answers:
        return fault
    told = (
        f". If {answer.label}, give the settings: {_in_one_line(_as_toml(answer))}"
        for answer in fault.answers[:_MOST_SPELT_OUT]
    )
    return Fault(fault.field, fault.cause + "".join(told))


def missing_settings(plant: Plant) -> Iterator[tuple[str, Fault]]:
    """Each setting that a plan still needs, with the fault that its absence is."""
    for cause in lacking(plant):
        for name in _SUPPLIED:
            if cause.startswith(f"no {name} "):
                flag = f"--{name.replace('_', '-')}"
                yield name, Fault("settings", cause.replace(flag, f"the setting {name}"))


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
        else:
            settings.append(section + line)
    return " and ".join(settings)
