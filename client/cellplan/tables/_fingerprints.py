"""Short hashes in a flow plan's folder, which show what people have edited since it was written.

Routes that were found for other machines or another plant must not be priced as if they were meant.
"""

import dataclasses
import hashlib
import json
from collections.abc import Sequence
from typing import Any

from cellplan._codec import to_json
from cellplan._model.plan import CellPeriod, Route
from cellplan._model.plant import Machine, Plant
from cellplan.tables._apply.work.parts import machines_of
from cellplan.v1 import plant_pb2

# They bear on lead time and people, and never on what a route costs or whether it is possible.
# A plan's folder may be from before they were read, or estimated from its log.
_UNPRICED = {"variability", "attendance", "holding_cost", "recorded_lead_time", "move_hours"}
_UNPRICED |= {"setup_family", "minor_setup_minutes"}


def fingerprints(
    schedule: Sequence[CellPeriod], routes: Sequence[Route], plant: Plant | None
) -> dict[str, str]:
    """They owe nothing to the order of a plan's rows, or to digits that a spreadsheet drops."""
    contents = {
        "plant": plant and _as_priced(plant),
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


def _as_priced(plant: Plant) -> Any:
    bare = [dataclasses.replace(machine, variability=None) for machine in plant.machines]
    # A log's machines are listed only to hold their variability.
    if bare != list(plant.machines) and bare == list(map(Machine, machines_of(plant.parts))):
        plant = dataclasses.replace(plant, machines=())
    return _without_unpriced(to_json(plant_pb2.Plant, plant))


def _without_unpriced(content: Any) -> Any:
    """Messages stand in lists. Any other mapping is by the user's names, and is kept whole."""
    if not isinstance(content, dict):
        return content
    return {
        name: list(map(_without_unpriced, value)) if isinstance(value, list) else value
        for name, value in content.items()
        if name not in _UNPRICED
    }
