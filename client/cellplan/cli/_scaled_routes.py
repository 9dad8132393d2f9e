"""Brings the routes that a person has edited to the scale of demand that is asked for."""

import dataclasses
from contextlib import suppress
from pathlib import Path

from cellplan import InvalidInputError, Notice, Plant
from cellplan.report._writing import RECIPE
from cellplan.tables import ReadOptions, SavedPlan


def at_scale(saved: SavedPlan, path: Path, plant: Plant, options: ReadOptions) -> SavedPlan:
    """Each route keeps its share of its part. Routes that nobody edited are found afresh anyway."""
    if not saved.routes:
        return saved
    factor = options.demand_scale or 1
    with suppress(InvalidInputError):  # A plan of unscaled tables needs no recipe.
        recipe = (path if path.is_dir() else path.parent) / RECIPE
        factor /= ReadOptions.load(recipe).demand_scale or 1
    demand = sum(sum(part.demand.values()) for part in plant.parts)
    own = {period.name for period in plant.periods}  # A horizon adds others.
    routed = sum(route.pieces for route in saved.routes if route.period in own)
    # The person may have scaled the pieces already, or the tables.
    if abs(routed * factor - demand) >= abs(routed - demand):
        return saved
    message = f"The pieces in routes.csv were multiplied by {factor:.4g}, as the demand was."
    return dataclasses.replace(
        saved,
        routes=tuple(dataclasses.replace(r, pieces=r.pieces * factor) for r in saved.routes),
        warnings=(*saved.warnings, Notice("routes_scaled", message)),
    )
