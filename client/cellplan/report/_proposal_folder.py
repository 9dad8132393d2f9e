"""The plant in a proposal's folder, and the record by which it and its export are recognised."""

import codecs
import hashlib
import json
import os
import statistics
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cellplan import Plant, Proposal
from cellplan._errors import invalid
from cellplan._files import naming_os_errors
from cellplan.tables import Reading
from cellplan.tables._grids.files import table_files
from cellplan.tables._plant.writing import tables_to_fill_in

PLANT = "plant"
_TO_FILL_IN = {
    "routings": (),
    "demand": (),
    "cells": (),
    "periods": ("transfer_cost", "relocation_cost"),
    "machines": ("relocation_cost", "price", "upkeep"),
    "parts": ("holding_cost",),
}
_OTHER_RESULTS = "moves.csv", "families.json", "comparison.csv", "draws.csv"


class Record(NamedTuple):
    export: str  # the fingerprint of the plant that was read; "" if there was no reading
    period: str  # the name of the proposal's one period
    periods: float  # how many of the export's periods it has the hours of
    first_period: str  # of the export
    plant_files: Mapping[str, str]  # the fingerprint of each, by its path in the folder


def plant_files(proposal: Proposal) -> dict[str, bytes]:
    """They are meant for a spreadsheet, which knows UTF-8 only by a byte-order mark."""
    return {
        f"{PLANT}/{name}": text if text.isascii() else codecs.BOM_UTF8 + text
        for name, text in tables_to_fill_in(proposal.plant, _TO_FILL_IN).items()
    }


def record(
    proposal: Proposal, files: Mapping[str, bytes], reading: Reading | None
) -> dict[str, object]:
    """For summary.json."""
    whole = proposal.plant.periods[0]
    each = statistics.fmean(period.working_hours for period in proposal.periods)
    found = Record(
        export=fingerprint(reading.plant) if reading else "",
        period=whole.name,
        periods=whole.hours / each if whole.hours and each else 1,
        first_period=proposal.periods[0].period,
        plant_files={name: _digest(content) for name, content in files.items()},
    )
    return {"proposed_from": found._asdict()}


def record_in(folder: Path) -> Record | None:
    """None unless the folder holds a proposal."""
    with suppress(OSError, ValueError, RecursionError, LookupError, TypeError):
        found = Record(**json.loads((folder / "summary.json").read_bytes())["proposed_from"])
        if all(map(isinstance, found, (str, str, int | float, str, dict))):
            return found
    return None


def fingerprint(plant: Plant) -> str:
    """Of the work alone. Flags may add hours and costs."""
    work = [(part.name, dict(part.minutes), dict(part.demand)) for part in plant.parts]
    return _digest(json.dumps(work, sort_keys=True).encode())


def check_replaceable(folder: Path) -> None:
    """Refuse to leave another result's files beside a proposal, or to lose what was filled in."""
    for name in _OTHER_RESULTS:
        if os.path.lexists(folder / name):
            raise invalid(str(folder), f"holds {name} of another result; write to another folder")
    found = record_in(folder)
    with naming_os_errors(folder / PLANT, "read"):
        for path in table_files(folder / PLANT) if (folder / PLANT).is_dir() else ():
            written = found.plant_files.get(f"{PLANT}/{path.name}") if found else None
            if written != _digest(path.read_bytes()):
                cause = "has been edited" if written else "is not a proposal's own file"
                raise invalid(
                    str(path),
                    f"{cause}, so nothing was written; write to another folder, or move "
                    f"{folder / PLANT} away",
                )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
