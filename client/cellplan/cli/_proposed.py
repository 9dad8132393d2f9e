"""The plant to plan with, where a proposal's folder is involved.

A proposal is for a plant of its own, in which the export's periods are one and some machines are
shared. People will name the export all the same, and give the hours of one of its periods.
"""

import dataclasses
from contextlib import suppress
from pathlib import Path

from cellplan import Fault, InvalidInputError
from cellplan._database_address import DatabaseAddress
from cellplan._errors import invalid
from cellplan._shell import for_shell
from cellplan._wording import number
from cellplan.cli import _terminal
from cellplan.cli._reading import ReadingFlags
from cellplan.report._proposal_folder import PLANT, Record, fingerprint, record_in
from cellplan.report._writing import RECIPE
from cellplan.tables import Reading, ReadOptions
from cellplan.tables._plant.missing_inputs import lacking
from cellplan.tables._plant.reading import inspect_for_planning
from cellplan.tables._values.dates import parse_span


def read_for_plan(
    flags: ReadingFlags, path: Path | DatabaseAddress, plan: Path | None, *, needs_order: bool
) -> Reading:
    """As `flags.for_planning`, but the export that `plan` was proposed from gives way."""
    if isinstance(path, Path) and _record_of(path):
        return _own_plant(flags, path)
    folder = plan and (plan if plan.is_dir() else plan.parent)
    if not (folder and (record := record_in(folder))):
        return flags.for_planning(path, needs_order=needs_order)
    if _is_the_export(flags, path, folder, record):
        _terminal.say(
            f"{folder} was proposed from {path}, so its own plant is used: {folder / PLANT}. "
            "That has all periods as one, the proposed cells and shared machines, and only the "
            "costs and layout that are filled in there."
        )
        return _own_plant(_carried_over(flags, folder), folder / PLANT)
    found = flags.as_it_is(path, needs_order=needs_order)
    if [period.name for period in found.plant.periods] != [record.period]:
        raise invalid(
            str(path),
            f"is not what {folder} was proposed from, or is read in another way. Name "
            f"{for_shell(str(folder / PLANT))} in its place, or run cellplan propose on it",
        )
    if faults := [Fault(str(path), cause) for cause in lacking(found.plant)]:
        raise InvalidInputError(faults)
    return found


def with_hours_in_all(flags: ReadingFlags, path: Path | DatabaseAddress) -> ReadingFlags:
    """For a proposal's plant, --hours means what it meant for the export, if it can."""
    record = _record_of(path)
    if not (record and flags.hours and flags.options() and abs(record.periods - 1) > 1e-3):
        return flags
    span = parse_span(record.first_period)
    if span and flags.hours > 24 * (span.end - span.start).days * 31 / 28:
        return flags  # No period of the export is so long, so they are the hours of all.
    hours = float(f"{flags.hours * record.periods:.5g}")
    _terminal.say(
        f"--hours {flags.hours:g} is taken for each of the export's periods. The proposal's one "
        f"period stands for {number(record.periods)} of them, and so has {number(hours)} hours."
    )
    return dataclasses.replace(flags, hours=hours)


def _record_of(plant: Path | DatabaseAddress) -> Record | None:
    """If it is the plant in a proposal's folder."""
    if not isinstance(plant, Path):
        return None
    plant = plant.absolute()
    return record_in(plant.parent) if plant.name == PLANT else None


def _own_plant(flags: ReadingFlags, path: Path) -> Reading:
    found = with_hours_in_all(flags, path).as_it_is(path, needs_order=True)
    if causes := list(lacking(found.plant)):
        table = path / "periods.csv"
        blank = {
            "no transfer_cost": "transfer_cost, the cost of one trip between cells, is blank; "
            "fill it in, or give --transfer-cost",
            "no relocation_cost": "relocation_cost, the cost of taking a machine out or putting "
            "it in, is blank; fill it in here or for each machine in machines.csv, or give "
            "--relocation-cost",
        }
        raise InvalidInputError(
            Fault(str(table), blank.get(cause.partition(" for ")[0], cause)) for cause in causes
        )
    return found


def _is_the_export(
    flags: ReadingFlags, path: Path | DatabaseAddress, folder: Path, record: Record
) -> bool:
    """The proposal's recipe answers the questions that the export raised."""
    recipe = folder / RECIPE
    for settings in dict.fromkeys([recipe if recipe.is_file() else None, flags.settings]):
        with suppress(InvalidInputError):
            options = dataclasses.replace(flags, settings=settings).options()
            options = dataclasses.replace(options, demand_scale=_scale_of(folder))
            if fingerprint(inspect_for_planning(path, options, True).plant) == record.export:
                return True
    return False


def _carried_over(flags: ReadingFlags, folder: Path) -> ReadingFlags:
    """Those that apply to any plant. The others said how to read the export."""
    given = flags.options()
    return ReadingFlags(
        hours=given.hours,
        transfer_cost=given.transfer_cost,
        relocation_cost=given.relocation_cost,
        demand_scale=given.demand_scale and given.demand_scale / (_scale_of(folder) or 1),
    )


def _scale_of(folder: Path) -> float | None:
    """That of the demand in the proposal's plant."""
    return ReadOptions.load(folder / RECIPE).demand_scale if (folder / RECIPE).is_file() else None
