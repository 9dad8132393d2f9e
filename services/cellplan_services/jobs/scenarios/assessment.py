"""Makes the one plant of a scenario's version, and all that the scenario says of it."""

import dataclasses
from collections.abc import Callable

from cellplan import InvalidInputError, Planner, Plant
from cellplan._codec import from_message
from cellplan.tables import Reading, ReadOptions
from cellplan.tables._plant.totals import absurd_fleet, load_of, totals_of
from cellplan.v1 import plant_pb2
from cellplan.v1.jobs_pb2 import ReadingWarning
from cellplan.v1.scenarios_pb2 import Scenario
from cellplan_services.faults import Faults
from cellplan_services.jobs.intake.job_input import JobInput, arguments_of
from cellplan_services.jobs.intake.plain_words import reword
from cellplan_services.jobs.intake.solver_checks import check_with_solvers
from cellplan_services.jobs.scenarios.edits import edit_floor
from cellplan_services.jobs.scenarios.values import NO_HOURS, TYPED, put_in_force
from cellplan_services.jobs.work.results import fault_message


def assess(
    scenario: Scenario, read: Scenario, solvers: Callable[[], Planner]
) -> plant_pb2.Plant | None:
    """Fill in a scenario that has only what its caller gave. `read` is from `read_files`."""
    scenario.MergeFrom(read)
    scenario.ClearField("outline")
    plant = None
    if read.HasField("reading"):
        plant = plant_pb2.Plant()
        plant.CopyFrom(read.outline)
        scenario.reading.placed_warnings.extend(edit_floor(plant, scenario.choices))
        scenario.values.extend(put_in_force(plant, scenario.choices, name) for name in TYPED)
        plain = from_message(Plant, plant)
        _add_up(scenario, plain)
        _add_to_recipe(scenario)
        _add_outline(scenario, plant)
        _check(scenario, plain, solvers)
    for message in (scenario.reading, *scenario.questions, *scenario.faults):
        reword(message)
    return plant


def _add_up(scenario: Scenario, plant: Plant) -> None:
    """No edit changes the pieces or the hours. It may change what is a machine, or too much."""
    reading, load = scenario.reading, load_of(plant)
    totals = totals_of(plant, load, None)
    reading.totals.machines = totals.machines
    scenario.machine_hours.update(totals.hours_by_machine)
    warnings = [own for own in reading.placed_warnings if own.code != "absurd_fleet"]
    warnings += (ReadingWarning(code=n.code, message=n.message) for n in absurd_fleet(plant, load))
    reading.ClearField("placed_warnings")
    reading.ClearField("warnings")
    for warning in warnings:
        reading.placed_warnings.append(warning)
        reading.warnings.add(code=warning.code, message=warning.message)


def _add_to_recipe(scenario: Scenario) -> None:
    used = [value.name for value in scenario.values if value.holds in ("typed", "both")]
    typed = {name: getattr(scenario.choices, name).value for name in used}
    recipe = dataclasses.replace(ReadOptions.from_toml(scenario.reading.settings), **typed)
    scenario.reading.settings = recipe.to_toml()


def _add_outline(scenario: Scenario, plant: plant_pb2.Plant) -> None:
    scenario.outline.CopyFrom(plant)
    del scenario.outline.parts[:]
    scenario.outline.parts.extend(plant_pb2.Part(name=part.name) for part in plant.parts)


def _check(scenario: Scenario, plant: Plant, solvers: Callable[[], Planner]) -> None:
    missing = {value.name for value in scenario.values if value.holds == "missing"}
    arguments = arguments_of(scenario.choices.options, Faults())
    scenario.proposes = bool(missing - {"hours"}) or "propose" in arguments
    if scenario.proposes:
        arguments["propose"] = True
    elif missing:
        scenario.faults.append(fault_message(NO_HOURS))
        return
    try:
        check_with_solvers(JobInput(Reading(plant=plant), arguments, is_from_tables=True), solvers)
    except InvalidInputError as error:
        scenario.faults.extend(map(fault_message, error.faults))
