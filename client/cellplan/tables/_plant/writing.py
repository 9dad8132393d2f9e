"""Writes a plant as clean tables."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from cellplan._errors import Fault, InvalidInputError
from cellplan._files import StrPath, naming_os_errors, write_files
from cellplan._model.plant import Part, Plant
from cellplan.tables._bytes.files import table_files
from cellplan.tables._csv_writing import csv_bytes
from cellplan.tables._schemas import MACHINE_COSTS, MACHINE_SETTINGS, PART_SETTINGS, PERIOD_SETTINGS
from cellplan.tables._spelling.steps import step_number
from cellplan.tables._spelling.table_names import table_named

_Row = Sequence[object]
# Each table's columns, and how many of them are written even when they are empty. Of the first
# columns, only the operation may be left out.
_COLUMNS = {
    "routings": (("part", "operation", "machine", "minutes"), 4),
    "demand": (("part", "period", "quantity"), 3),
    "parts": (("part", *PART_SETTINGS), 1),
    "periods": (("period", *PERIOD_SETTINGS), 3),
    "machines": (("machine", "period", *MACHINE_SETTINGS, "kind", *MACHINE_COSTS), 1),
    "layout": (("machine", "cell", "count"), 3),
    "cells": (("cell", "period", "max_space", "x", "y"), 1),
    "distances": (("from_cell", "to_cell", "distance"), 3),
    "pins": (("part", "cell", "period"), 2),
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
    return set(header.split(",")) <= set(_COLUMNS[path.stem][0])


def _table(name: str, rows: Sequence[_Row]) -> bytes:
    header, always = _COLUMNS[name]
    kept = [
        n
        for n in range(len(header))
        if (n < always and header[n] != "operation") or any(row[n] is not None for row in rows)
    ]
    return csv_bytes([header[n] for n in kept], ([row[n] for n in kept] for row in rows))


def _rows(plant: Plant) -> dict[str, Sequence[_Row]]:
    parts = [(part.name, *_values(part, PART_SETTINGS)) for part in plant.parts]
    return {
        "routings": [row for part in plant.parts for row in _routing_rows(part)],
        "parts": parts if any(set(row[1:]) != {None} for row in parts) else [],
        "distances": [(way.from_cell, way.to_cell, way.distance) for way in plant.distances],
        "demand": [(part.name, *entry) for part in plant.parts for entry in part.demand.items()],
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


def _routing_rows(part: Part) -> Iterator[_Row]:
    if not part.operations:
        yield from ((part.name, None, *visit) for visit in part.minutes.items() or [(None, 0)])
    names = [operation.name or str(n) for n, operation in enumerate(part.operations, 1)]
    numbers = [number for name in names if (number := step_number(name)) is not None]
    if len(numbers) == len(names) and numbers != sorted(numbers):  # Reading would sort them.
        names = [str(n) for n in range(1, len(names) + 1)]
    for name, operation in zip(names, part.operations, strict=True):
        for way in operation.alternatives:
            yield part.name, name, way.machine, way.minutes


def _machine_rows(plant: Plant) -> Iterator[_Row]:
    for machine in plant.machines:
        yield (
            machine.name,
            None,
            *_values(machine, MACHINE_SETTINGS),
            machine.kind,
            *_values(machine, MACHINE_COSTS),
        )
        for special in machine.by_period:
            yield (
                machine.name,
                special.period,
                *_values(special, MACHINE_SETTINGS),
                None,
                *[None] * len(MACHINE_COSTS),
            )


def _values(thing: object, names: Sequence[str]) -> list[object]:
    return [getattr(thing, name) for name in names]
