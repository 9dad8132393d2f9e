"""Short hashes in a flow plan's folder, which show what people have edited since it was written.

Routes that were found for other machines or another plant must not be priced as if they were meant.
"""

import hashlib
import json
from collections.abc import Sequence

from cellplan._codec import to_json
from cellplan._model.plan import CellPeriod, Route
from cellplan._model.plant import Plant
from cellplan.v1 import plant_pb2


def fingerprints(
    schedule: Sequence[CellPeriod], routes: Sequence[Route], plant: Plant | None
) -> dict[str, str]:
    """They owe nothing to the order of a plan's rows, or to digits that a spreadsheet drops."""
    contents = {
        "plant": plant and to_json(plant_pb2.Plant, plant),
        "machine_cells": sorted(
            (e.period, e.cell, *machine)
            for e in schedule
            for machine in e.machines.items()
            if machine[1]
        ),
        "part_cells": sorted((e.period, e.cell, part) for e in schedule for part in e.parts),
        "routes": sorted(
            (
                r.period,
                r.part,
                [(s.machine, s.cell) for s in r.stops],
                f"{r.pieces:.3f}",
                *filter(None, [r.variant]),
            )
            for r in routes
        ),
    }
    return {
        name: hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]
        for name, content in contents.items()
    }
