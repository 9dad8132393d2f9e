"""Writes a plant as clean tables."""

import csv
import dataclasses
import io
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from cellplan._errors import Fault, InvalidInputError
from cellplan._files import StrPath, naming_os_errors, write_files
from cellplan._model.columns import SETTINGS, setting_names
from cellplan._model.plant import Alternative, Cell, Machine, Part, Plant
from cellplan._model.routings import routings
from cellplan.tables._apply.records.settings import SURELY_PERCENT
from cellplan.tables._apply.work.parts import routes_of
from cellplan.tables._csv_writing import csv_bytes
from cellplan.tables._grids.files import table_files
from cellplan.tables._propose.table_names import table_named
from cellplan.tables._schemas import CELLS, DISTANCES, LAYOUT, MACHINES, PINS, PLANT_TABLES
from cellplan.tables._values.numerals import without_noise
from cellplan.tables._values.steps import step_number

_Row = Mapping[str, object]
_TIMES = ("minutes", "setup_minutes", "lot_size", "setup_family", "minor_setup_minutes")
_COLUMNS = {
    "routings": ("part", "variant", "operation", "machine", *_TIMES),
    "demand": ("part", "variant", "period", "quantity"),
    "parts": ("part", "variant", *setting_names("parts")),
    "periods": ("period", *setting_names("periods")),
    **{schema.name: schema.roles for schema in (MACHINES, LAYOUT, CELLS, DISTANCES, PINS)},
}
# A plan needs them, so they are written even when they are empty.
_TO_FILL_IN = ("hours", "transfer_cost")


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


def tables_to_fill_in(plant: Plant, columns: Mapping[str, Sequence[str]]) -> dict[str, bytes]:
    """The tables that `columns` names, each with those columns even if they are empty."""
    rows = _rows(plant) | {"parts": [row for part in plant.parts for row in _part_rows(part)]}
    return {f"{name}.csv": _table(name, rows[name], blank) for name, blank in columns.items()}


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
    own = set(_COLUMNS[path.stem])
    if path.stem == "routings" and not _is_clean(path.with_name("parts.csv")):
        own -= {"setup_minutes", "lot_size"}
    return set(header.split(",")) <= own


def _table(name: str, rows: Sequence[_Row], blank: Sequence[str] = _TO_FILL_IN) -> bytes:
    needed = *PLANT_TABLES[name].required, *blank
    kept = [c for c in _COLUMNS[name] if c in needed or any(r.get(c) is not None for r in rows)]
    return csv_bytes(kept, ([row.get(column) for column in kept] for row in rows))


def _rows(plant: Plant) -> dict[str, Sequence[_Row]]:
    parts = [row for part in plant.parts for row in _part_rows(part)]
    return {
        "routings": [row for part in plant.parts for row in _routing_rows(part)],
        "parts": parts if any(row.keys() - {"part", "variant"} for row in parts) else [],
        "distances": list(map(dataclasses.asdict, plant.distances)),
        "demand": [row for part in plant.parts for row in _demand_rows(part)],
        "periods": [{"period": own.name, **_settings("periods", own)} for own in plant.periods],
        "machines": [row for machine in plant.machines for row in _machine_rows(machine)],
        "layout": list(map(dataclasses.asdict, plant.layout)),
        "cells": [row for cell in plant.cells for row in _cell_rows(cell)],
        "pins": list(map(dataclasses.asdict, plant.pins)),
    }


def _settings(table: str, owner: object) -> _Row:
    """Those that are set. A variant, or a machine in one period, has only those that vary."""
    row = {}
    for setting in SETTINGS[table]:
        if (figure := getattr(owner, setting.name, None)) is not None:
            needs_sign = setting.unit == "share" and figure > SURELY_PERCENT
            row[setting.name] = f"{100 * figure:.13g}%" if needs_sign else figure
    return row


def _part_rows(part: Part) -> Iterator[_Row]:
    for variant in part.variants:
        yield {"part": part.name, "variant": variant.name, **_settings("parts", variant)}
    yield {"part": part.name, **_settings("parts", part)}


def _machine_rows(machine: Machine) -> Iterator[_Row]:
    named = {"machine": machine.name, "kind": machine.kind, "members": _listed(machine.members)}
    yield {**named, **_settings("machines", machine)}
    for special in machine.by_period:
        yield {"machine": machine.name, "period": special.period, **_settings("machines", special)}


def _cell_rows(cell: Cell) -> Iterator[_Row]:
    yield {"cell": cell.name, **_settings("cells", cell)}
    varying = {own.name: getattr(cell, own.by_period) for own in SETTINGS["cells"] if own.varies}
    for period in dict.fromkeys(period for figures in varying.values() for period in figures):
        figures = {name: own.get(period) for name, own in varying.items()}
        yield {"cell": cell.name, "period": period, **figures}


def _demand_rows(part: Part) -> Iterator[_Row]:
    own = [(v.name, v.demand) for v in routings(part)] if part.variants else [(None, part.demand)]
    for variant, demand in own:
        for period, pieces in demand.items():
            yield {"part": part.name, "variant": variant, "period": period, "quantity": pieces}


def _routing_rows(part: Part) -> Iterator[_Row]:
    if not part.operations and not part.variants:
        for machine, minutes in part.minutes.items() or [(None, 0)]:
            yield {"part": part.name, "machine": machine, "minutes": minutes}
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
                row = part.name, variant, name, way.machine, *times
                yield dict(zip(_COLUMNS["routings"], row, strict=True))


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
