"""What a scenario's files come to before the typed values and the edits. It is kept, as reading
takes long and most changes have no bearing on it."""

import dataclasses
import hashlib
from collections.abc import Mapping

from cellplan import InvalidInputError, __version__
from cellplan._codec import to_json
from cellplan.tables import Question, ReadOptions
from cellplan.tables._plant.previews import Preview
from cellplan.tables._schemas import PLANT_TABLES
from cellplan.v1 import common_pb2, plant_pb2, scenarios_pb2
from cellplan.v1.scenarios_pb2 import Choices, Scenario
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake import job_input
from cellplan_services.jobs.intake.isolation import read_apart
from cellplan_services.jobs.intake.reading_messages import question_message, reading_message
from cellplan_services.jobs.scenarios.edits import unused
from cellplan_services.jobs.scenarios.tables import Outcome, Role, read_tables
from cellplan_services.jobs.work.results import fault_message
from cellplan_services.shop.validation import check_plant


def reading_key(scenario: Scenario) -> str:
    """The same for as long as `read_files` would give the same."""
    files = [(file.name, file.digest) for file in scenario.files]
    options, *rest = _how(scenario.choices)
    return hashlib.sha256(repr((__version__, files, options.to_toml(), rest)).encode()).hexdigest()


def read_files(files: Mapping[str, bytes], choices: Choices) -> Scenario:
    """With `reading`, `questions`, `faults` and `previews`, and the whole plant as `outline`."""
    outcome, read = _outcome(files, choices), Scenario()
    read.previews.extend(map(_preview_message, outcome.previews[: limits.PREVIEWS]))
    for fault in outcome.faults:
        if isinstance(fault, Question) and fault.answers:
            read.questions.append(question_message(fault))
        else:
            read.faults.append(fault_message(fault))
    if outcome.reading:
        read.reading.CopyFrom(reading_message(outcome.reading))
        read.reading.placed_warnings.extend(map(unused, outcome.absent))
        for message in outcome.unheeded:
            read.reading.placed_warnings.add(code="unused_choice", message=message)
        read.outline.CopyFrom(plant_pb2.Plant(**to_json(plant_pb2.Plant, outcome.reading.plant)))
    return read


def _outcome(files: Mapping[str, bytes], choices: Choices) -> Outcome:
    if not files:
        return Outcome()
    options, roles, needs_order = _how(choices)
    try:
        if (plant := job_input.saved_plant(files)) is None:
            return read_apart(read_tables, files, options, roles, needs_order)
        with Faults() as faults:
            check_plant(plant, faults)
        return Outcome(job_input.read_given(plant, options))
    except InvalidInputError as error:
        return Outcome(faults=error.faults)


def _how(choices: Choices) -> tuple[ReadOptions, list[Role], bool]:
    options = job_input.merged_settings(choices.answers)
    options = dataclasses.replace(
        options,
        tables={**options.tables, **dict(sorted(choices.tables.items()))},
        pools={pool.name: list(pool.members) for pool in choices.pools},
        demand_scale=choices.demand_scale or None,
    )
    roles = [(column.table, column.header, column.role) for column in choices.columns]
    # Placing the cells or setting a price calls for the flow method, and so for the order of rows.
    by_families = choices.options.method in (common_pb2.METHOD_FAMILIES, common_pb2.METHOD_PAPER)
    return options, roles, not by_families


def _preview_message(preview: Preview) -> scenarios_pb2.TablePreview:
    return scenarios_pb2.TablePreview(
        source=preview.source,
        table=preview.table,
        columns=[
            scenarios_pb2.PreviewColumn(**dataclasses.asdict(column))
            for column in preview.columns[: limits.PREVIEWED_COLUMNS]
        ],
        roles=PLANT_TABLES[preview.table].roles if preview.table else (),
        rows=preview.rows,
    )
