"""The plants that the family method is measured on."""

import csv
from pathlib import Path
from typing import NamedTuple

from benchmarks.plants import made_up_plant
from cellplan import Planner
from cellplan.tables import read_plant, write_plant

_SIZES = (20, 12, 6, 2), (200, 30, 12, 5), (2000, 80, 12, 10)  # parts, machines, periods, cells
_MAX_SPREAD = 0.2


class Case(NamedTuple):
    folder: Path
    cells: int
    max_spread: float = _MAX_SPREAD
    best_cost: float = 0  # if known

    @property
    def name(self) -> str:
        return self.folder.name


def cases(folder: Path | None, scratch: Path) -> list[Case]:
    """The folder's plants, or made-up ones in `scratch`.

    The folder may hold a suite.csv with the columns plant, cells, max_spread and best_cost.
    """
    if folder is None:
        return [_made_up(scratch, *size) for size in _SIZES]
    if (listing := folder / "suite.csv").exists():
        rows = csv.DictReader(listing.read_text("utf-8-sig").splitlines())
        return [
            Case(
                folder / r["plant"],
                int(r["cells"]),
                float(r["max_spread"]),
                float(r.get("best_cost") or 0),
            )
            for r in rows
        ]
    planner, paths = Planner.local(), sorted(filter(Path.is_dir, folder.iterdir()))
    return [Case(path, len(planner.families(read_plant(path)).groups)) for path in paths]


def _made_up(scratch: Path, parts: int, machines: int, periods: int, cells: int) -> Case:
    folder = scratch / f"{parts} parts"
    write_plant(made_up_plant(parts, machines, periods, cells, seed=1), folder)
    return Case(folder, cells)
