"""Writes a plant as clean tables."""

import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from cellplan._errors import Fault, InvalidInputError
from cellplan._files import StrPath, naming_os_errors, write_files
from cellplan._model.plant import Alternative, Part, Plant
from cellplan._model.routings import routings
from cellplan.tables._apply.work.parts import routes_of
from cellplan.tables._csv_writing import csv_bytes
from cellplan.tables._grids.files import table_files
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._schemas import (
    MACHINE_SETTINGS,
    MACHINE_TRAITS,
    PART_SETTINGS,
    PERIOD_SETTINGS,
)
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.steps import step_number

_Row = Sequence[object]
# Each table's columns. Those marked are written even when they are empty.
_COLUMNS = {
    "routings": (
        "*part",
        "variant",
        "operation",
        "*machine",
        "*minutes",
        "setup_minutes",
        "lot_size",
        "setup_family",
        "minor_setup_minutes",
    ),
    "demand": ("*part", "variant", "*period", "*quantity"),
    "parts": ("*part", "variant", *PART_SETTINGS, "lot_size"),
    "periods": (
        "*period",
        "*hours",
        "*transfer_cost",
        "relocation_cost",
        "max_changes",
        "move_hours",
    ),
    "machines": ("*machine", "period", *MACHINE_SETTINGS, "kind", *MACHINE_TRAITS, "members"),
    "layout": ("*machine", "*cell", "*count"),
    "cells": ("*cell", "period", "max_space", "x", "y"),
    "distances": ("*from_cell", "*to_cell", "*distance"),
    "pins": ("*part", "*cell", "period"),
}


def write_plant(plant: Plant, folder: StrPath) -> None:
    """Write a CSV file for each table, so that `read_plant(folder)` gives the plant back.

    Clean tables already in the folder are replaced, or removed if this plant has no such table.

    Raises:
        InvalidInputError: If the folder holds tables in any other form. Nothing is written then.
    """
    folder = Path(folder)
    rows = _rows(plant)
    # A list of parts that is no table of this plant's is neither read nor in the way.
    is_bystander = not rows["parts"] and not _is_clean(folder / "parts.csv")
    tables = [name for name in _COLUMNS if name != "parts" or not is_bystander]
    _refuse_to_spoil(folder, tables)
    paths = {name: folder / f"{name}.csv" for name in _COLUMNS}
    unwanted = [name for name in tables if not rows[name] and name not in ("routings", "demand")]
    # An old table is emptied along with the rest, so it is harmless if removing it then fails.
    written = [name for name in tables if name not in unwanted or paths[name].exists()]
    write_files({paths[name]: _table(name, rows[name]) for name in written})
    for name in unwanted:
        with naming_os_errors(paths[name], "removed"):
            paths[name].unlink(missing_ok=True)


def _refuse_to_spoil(folder: Path, tables: Sequence[str]) -> None:
    """An export must be neither overwritten, nor left to be read along with the new tables."""
    files = table_files(folder) if folder.is_dir() else []
    foreign = [path for path in files if table_named(path.stem) in tables and not _is_clean(path)]
    if foreign:
        cause = "is not a clean table, and is left as it is; write to another folder"
        raise InvalidInputError(Fault(str(path), cause) for path in foreign)


def _is_clean(path: Path) -> bool:
    if path.suffix != ".csv" or path.stem not in _COLUMNS or not path.is_file():
        return False
    with naming_os_errors(path, "read"), path.open("rb") as file:
        header = file.readline(1024).decode("ascii", "replace").rstrip("\r\n")
    # Set-up beside a lot size is as likely the user's own, unless a parts table has that too.
    own = {name.lstrip("*") for name in _COLUMNS[path.stem]}
    if path.stem == "routings" and not _is_clean(path.with_name("parts.csv")):
        own -= {"setup_minutes", "lot_size"}
    return set(header.split(",")) <= own


def _table(name: str, rows: Sequence[_Row]) -> bytes:
    kept = {
        n: column.lstrip("*")
        for n, column in enumerate(_COLUMNS[name])
        if column.startswith("*") or any(row[n] is not None for row in rows)
    }
    return csv_bytes(list(kept.values()), ([row[n] for n in kept] for row in rows))


def _rows(plant: Plant) -> dict[str, Sequence[_Row]]:
    parts = [row for part in plant.parts for row in _part_rows(part)]
    return {
        "routings": [row for part in plant.parts for row in _routing_rows(part)],
        "parts": parts if any(set(row[2:]) != {None} for row in parts) else [],
        "distances": [(way.from_cell, way.to_cell, way.distance) for way in plant.distances],
        "demand": [row for part in plant.parts for row in _demand_rows(part)],
        "periods": [(period.name, *_values(period, PERIOD_SETTINGS)) for period in plant.periods],
        "machines": list(_machine_rows(plant)),
        "layout": [(place.machine, place.cell, place.count) for place in plant.layout],
        "cells": [
            (cell.name, period, space, *((None, None) if period else (cell.x, cell.y)))
            for cell in plant.cells
            for period, space in ((None, cell.max_space), *cell.max_space_by_period.items())
        ],
        "pins": [(pin.part, pin.cell, pin.period) for pin in plant.pins],
    }


def _part_rows(part: Part) -> Iterator[_Row]:
    for variant in part.variants:
        yield part.name, variant.name, variant.pieces_per_trip, None, None, None, variant.lot_size
    yield part.name, None, *_values(part, PART_SETTINGS), part.lot_size


def _demand_rows(part: Part) -> Iterator[_Row]:
    for variant in routings(part) if part.variants else ():
        yield from ((part.name, variant.name, *entry) for entry in variant.demand.items())
    if not part.variants:
        yield from ((part.name, None, *entry) for entry in part.demand.items())


def _routing_rows(part: Part) -> Iterator[_Row]:
    if not part.operations and not part.variants:
        visits = part.minutes.items() or [(None, 0)]
        yield from ((part.name, None, None, *visit, *[None] * 4) for visit in visits)
    for route in routes_of(part):
        names = [operation.name or str(n) for n, operation in enumerate(route.operations, 1)]
        numbers = [number for name in names if (number := step_number(name)) is not None]
        # Reading would sort them, and take two of one number for one operation.
        if len(numbers) == len(names) and numbers != sorted(numbers):
            names = [str(n) for n in range(1, len(names) + 1)]
        variant = None if route is part else route.name
        lot = route.lot_size or part.lot_size
        for name, operation in zip(names, route.operations, strict=True):
            for way in operation.alternatives:
                run, setup = _times(way, lot or route.pieces_per_trip or part.pieces_per_trip)
                minor = way.minor_setup_minutes and setup and way.minor_setup_minutes
                times = run, setup, setup and lot, way.setup_family, minor
                yield part.name, variant, name, way.machine, *times


def _times(way: Alternative, lot: float | None) -> tuple[float | None, float | None]:
    """In a table, the minutes are without the set-up that stands beside them."""
    if not (way.minutes and way.setup_minutes and lot):
        return way.minutes, None
    share = way.setup_minutes / lot
    run = max(way.minutes - share, 0)
    rounded = (float(f"{run:.{digits}f}") for digits in range(12))
    exact = (own for own in rounded if without_noise(own + share) == way.minutes)
    return next(exact, run), way.setup_minutes


def _listed(names: Sequence[str]) -> str | None:
    """With semicolons between them, and quotes around any that has one."""
    text = io.StringIO()
    csv.writer(text, delimiter=";", lineterminator="").writerow(names)
    return text.getvalue() or None


def _machine_rows(plant: Plant) -> Iterator[_Row]:
    for machine in plant.machines:
        yield (
            machine.name,
            None,
            *_values(machine, MACHINE_SETTINGS),
            machine.kind,
            *_values(machine, MACHINE_TRAITS),
            _listed(machine.members),
        )
        for special in machine.by_period:
            yield (
                machine.name,
                special.period,
                *_values(special, MACHINE_SETTINGS),
                None,
                *[None] * (len(MACHINE_TRAITS) + 1),
            )


def _values(thing: object, names: Sequence[str]) -> list[object]:
    return [getattr(thing, name) for name in names]
