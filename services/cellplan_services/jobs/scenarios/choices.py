"""Checks a planner's choices, and gives each of them one home."""

import dataclasses
from collections.abc import Iterator

from cellplan.tables import ReadOptions
from cellplan.tables._schemas import PLANT_TABLES
from cellplan.v1.scenarios_pb2 import Choices, ColumnChoice, Pool
from cellplan_services import limits as plant_limits
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.intake.job_input import arguments_of
from cellplan_services.jobs.scenarios.values import TYPED
from cellplan_services.wording import listed, quoted


def settle(choices: Choices, before: Choices) -> None:
    """Raises InvalidInputError for what could suit no files."""
    with Faults() as faults:
        faults.size("choices", "bytes", choices.ByteSize(), limits.CHOICES_BYTES)
        length = sum(map(len, choices.answers))
        faults.size("choices.answers", "characters", length, limits.SETTINGS_LENGTH)
        faults.size("choices.answers", "texts", len(choices.answers), limits.ANSWERS)
        faults.size("choices.columns", "columns", len(choices.columns), limits.ANSWERS)
        faults.size("choices.pools", "pools", len(choices.pools), plant_limits.MACHINES)
    choices.answers[:] = reversed(dict.fromkeys(reversed(list(_lifted(choices, before)))))
    with Faults() as faults:
        arguments_of(choices.options, faults)
        _check_reading(choices, faults)
        _check_numbers(choices, faults)
        _check_floor(choices, faults)


def _lifted(choices: Choices, before: Choices) -> Iterator[str]:
    """The answers, less what has a field of its own."""
    for n, text in enumerate(choices.answers):
        given = ReadOptions.from_toml(text, f"choices.answers[{n}]")
        for name in TYPED:
            if (value := getattr(given, name)) is not None:
                getattr(choices, name).value = value
        if given.demand_scale:
            choices.demand_scale = given.demand_scale
        pools = [pool for pool in choices.pools if pool.name not in given.pools]
        pools += (Pool(name=name, members=members) for name, members in given.pools.items())
        choices.ClearField("pools")
        choices.pools.extend(pools)
        if text not in before.answers:
            _drop_overruled_columns(choices, before, given)
        rest = dataclasses.replace(
            given,
            hours=None,
            transfer_cost=None,
            relocation_cost=None,
            demand_scale=None,
            pools={},
        )
        if rest != ReadOptions():
            yield text if rest == given else rest.to_toml()


def _drop_overruled_columns(choices: Choices, before: Choices, answer: ReadOptions) -> None:
    """Or else a question about a column that has been given a role could never be answered."""

    def is_overruled(own: ColumnChoice) -> bool:
        headers = (h for name, h in answer.columns.items() if name.startswith(f"{own.table}."))
        is_named = own.header in (*headers, *answer.ignore_columns)
        return (is_named or f"{own.table}.{own.role}" in answer.columns) and own in before.columns

    kept = [own for own in choices.columns if not is_overruled(own)]
    choices.ClearField("columns")
    choices.columns.extend(kept)


def _check_reading(choices: Choices, faults: Faults) -> None:
    unknown = f"is not one of the tables {listed(PLANT_TABLES, most=20)}"
    for table in sorted(choices.tables.keys() - PLANT_TABLES.keys()):
        faults.add("choices.tables", f"{quoted(table)} {unknown}")
    for n, column in enumerate(choices.columns):
        here = f"choices.columns[{n}]"
        faults.name(f"{here}.header", column.header)
        if not (schema := PLANT_TABLES.get(column.table)):
            faults.add(f"{here}.table", f"{quoted(column.table)} {unknown}")
        elif column.role not in ("", *schema.roles):
            cause = f"{quoted(column.role)} is not one of {listed(schema.roles, most=50)}"
            faults.add(f"{here}.role", cause)
    faults.unique("choices.pools", (pool.name for pool in choices.pools))
    for n, pool in enumerate(choices.pools):
        faults.unique(f"choices.pools[{n}].members", pool.members, key="")


def _check_numbers(choices: Choices, faults: Faults) -> None:
    for name in TYPED:
        if choices.HasField(name):
            typed = getattr(choices, name)
            faults.required(f"choices.{name}", typed, "value", above_zero=name == "hours")
    faults.optional("choices", choices, "demand_scale", above_zero=True)
    faults.optional("choices", choices, "picture_width", above_zero=True)


def _check_floor(choices: Choices, faults: Faults) -> None:
    faults.unique("choices.machines", (machine.name for machine in choices.machines))
    for n, machine in enumerate(choices.machines):
        here = f"choices.machines[{n}]"
        faults.choice(here, machine, "kind")
        faults.optional(here, machine, "available", 0, plant_limits.COPIES)
        for name in ("price", "relocation_cost", "space"):
            faults.optional(here, machine, name)
    faults.size("choices.cells", "cells", len(choices.cells), plant_limits.CELLS)
    faults.unique("choices.cells", (cell.name for cell in choices.cells))
    for n, cell in enumerate(choices.cells):
        for name in ("x", "y"):
            faults.optional(f"choices.cells[{n}]", cell, name, -plant_limits.NUMBER)
        for name in ("max_space", "width", "height"):
            faults.optional(f"choices.cells[{n}]", cell, name)
    for n, row in enumerate(choices.layout.machines):
        here = f"choices.layout.machines[{n}]"
        faults.name(f"{here}.machine", row.machine)
        faults.name(f"{here}.cell", row.cell)
        faults.required(here, row, "count", 0, plant_limits.COPIES)
    for n, pin in enumerate(choices.pins):
        faults.name(f"choices.pins[{n}].part", pin.part)
