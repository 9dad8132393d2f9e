"""Reads a plant from whatever holds it."""

import dataclasses
import os
from collections.abc import Mapping
from pathlib import Path

from cellplan._errors import invalid
from cellplan._files import StrPath
from cellplan._model.plant import Plant
from cellplan.tables._findings import Findings
from cellplan.tables._options import ReadOptions
from cellplan.tables._plant.assembly import assemble
from cellplan.tables._plant.likely_mistakes import likely_mistakes
from cellplan.tables._plant.matrix import matrix_in
from cellplan.tables._plant.totals import absurd_fleet, load_of, totals_of
from cellplan.tables._reading import Reading
from cellplan.tables._schemas import ROUTINGS, WORKLIST
from cellplan.tables._tables.sources.choosing import choose_tables
from cellplan.tables._tables.sources.collection import Sources
from cellplan.tables._tables.sources.opening import sources_at, sources_in, sources_of

PlantSource = StrPath | Mapping[str, object]


def read_plant(source: PlantSource, options: ReadOptions | None = None) -> Plant:
    """Read a plant from a folder, a workbook, a work list, a JSON file, or rows by table name.

    Rows may be dicts, or a pandas or polars frame. `inspect_plant` also gives the warnings.

    Raises:
        InvalidInputError: With every fault that was found, each with its file, row and column.
    """
    return inspect_plant(source, options).plant


def inspect_plant(source: PlantSource, options: ReadOptions | None = None) -> Reading:
    """Read a plant as `read_plant` does, and say how it was read and what looks wrong."""
    return inspect_for_planning(source, options or ReadOptions(), needs_order=False)


def inspect_for_planning(source: PlantSource, options: ReadOptions, needs_order: bool) -> Reading:
    """With `needs_order`, routings that name no operations have them in the order of their rows."""
    findings = Findings()
    if isinstance(source, Mapping):
        sources = sources_of(source, options, findings)
    elif not isinstance(source, str | os.PathLike):
        raise invalid(
            "source", 'must be a path, or a mapping like {"routings": ..., "demand": ...}'
        )
    elif is_json(source):
        return inspect_given(Plant.load(source), options)
    else:
        sources = sources_at(Path(source), options, findings)
    return _inspect(sources, needs_order)


def inspect_uploads(files: Mapping[str, bytes], options: ReadOptions, needs_order: bool) -> Reading:
    """Read files by their names and contents: one as if it were named, several as a folder."""
    return _inspect(sources_in(files, options, Findings()), needs_order)


def inspect_given(plant: Plant, options: ReadOptions) -> Reading:
    """The reading of a plant that is in no tables, with the options' hours and costs."""
    return _finish(Reading(plant=plant), options, Findings())


def _inspect(sources: Sources, needs_order: bool) -> Reading:
    is_one_table = [Path(sources.place).name] == [source.label for source in sources.unread]
    choose_tables(sources, needs_demand=True)
    if is_one_table and len(sources.taken) == 1 and WORKLIST not in sources and not sources.unread:
        raise invalid(
            sources.place,
            "is one table, with no quantities or no machines, and a plant needs both; give the "
            "folder that holds routings and demand, or name its columns with --column "
            "worklist.quantity=HEADER",
        )
    reading = assemble(sources, needs_demand=True, needs_order=needs_order)
    return _finish(reading, sources.options, sources.findings)


def inspect_routings(path: StrPath, options: ReadOptions) -> Reading:
    """Read enough to form families: a plant, its routings alone, or a matrix."""
    if is_json(path):
        return inspect_plant(path, options)
    sources = sources_at(Path(path), options, Findings())
    if not Path(path).is_dir() and (matrix := matrix_in(sources)):
        return _finish(Reading(plant=matrix), options, sources.findings)
    choose_tables(sources, needs_demand=False)
    return _finish(assemble(sources, needs_demand=False), sources.options, sources.findings)


def is_json(path: StrPath) -> bool:
    return Path(path).suffix.lower() == ".json"


def _finish(reading: Reading, options: ReadOptions, findings: Findings) -> Reading:
    plant = _with_hours_and_costs(reading.plant, options, findings)
    load = load_of(plant)
    # Averaged times are far out of line as a matter of course: a step that few pieces took. So
    # are those from a start to an end, which have no unit to check.
    are_averaged = any(notice.code == "mixed_routes" for notice in findings.warnings)
    are_clocked = any(
        table.columns.keys() & {"start", "minutes", "total_minutes"} == {"start"}
        for table in reading.tables
        if table.table in (WORKLIST.name, ROUTINGS.name)
    )
    doubts = likely_mistakes(plant, judge_times=not (are_averaged or are_clocked))
    return dataclasses.replace(
        reading,
        plant=plant,
        warnings=(*findings.warnings, *doubts, *absurd_fleet(plant, load)),
        totals=totals_of(plant, load, reading.totals.orders),
        settings=reading.settings or options.to_toml(),
    )


def _with_hours_and_costs(plant: Plant, options: ReadOptions, findings: Findings) -> Plant:
    periods = plant.periods
    for name in ("hours", "transfer_cost", "relocation_cost"):
        if (value := getattr(options, name)) is None:
            continue
        if any(getattr(period, name) not in (None, value) for period in periods):
            flag = f"--{name.replace('_', '-')} {value:g}"
            findings.warn("overridden", f"{flag} replaces the {name} that the periods have.")
        periods = tuple(dataclasses.replace(period, **{name: value}) for period in periods)
    own_costs = [machine.relocation_cost is not None for machine in plant.machines]
    if options.relocation_cost is not None and own_costs and all(own_costs):
        findings.warn("overridden", "--relocation-cost has no effect, as each machine has its own.")
    return dataclasses.replace(plant, periods=periods)
