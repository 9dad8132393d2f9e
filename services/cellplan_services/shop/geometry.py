"""Where the cells are: their coordinates, and the distances that override them."""

from collections.abc import Sequence

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services.arrays import Floats
from cellplan_services.faults import Faults
from cellplan_services.wording import quoted


def has_geometry(plant: plant_pb2.Plant) -> bool:
    return bool(plant.distances) or any(cell.HasField("x") for cell in plant.cells)


def check_geometry(plant: plant_pb2.Plant, faults: Faults) -> None:
    located = any(cell.HasField("x") or cell.HasField("y") for cell in plant.cells)
    for n, cell in enumerate(plant.cells):
        for axis in ("x", "y"):
            if located and not cell.HasField(axis):
                faults.add(
                    f"plant.cells[{n}].{axis}",
                    f"is missing for {quoted(cell.name)}; give x and y for every cell or for none",
                )
    named = {cell.name for cell in plant.cells} | {row.cell for row in plant.layout}
    named |= {pin.cell for pin in plant.pins}
    first: dict[tuple[str, str], float] = {}
    for n, row in enumerate(plant.distances):
        field = f"plant.distances[{n}]"
        way = f"from {quoted(row.from_cell)} to {quoted(row.to_cell)}"
        faults.known(f"{field}.from_cell", "cell", row.from_cell, named)
        faults.known(f"{field}.to_cell", "cell", row.to_cell, named)
        faults.required(field, row, "distance")
        if row.from_cell == row.to_cell and row.distance:
            faults.add(f"{field}.distance", f"must be 0 {way}, as trips in a cell are not priced")
        elif first.setdefault((row.from_cell, row.to_cell), row.distance) != row.distance:
            faults.add(field, f"there are two different distances {way}")


def read_distances(plant: plant_pb2.Plant, cells: Sequence[str]) -> Floats:
    """From cell x to cell. A plant that gives some distances must give them all."""
    if not has_geometry(plant):
        return 1 - np.eye(len(cells))
    centres = {cell.name: (cell.x, cell.y) for cell in plant.cells if cell.HasField("x")}
    points = np.array([centres.get(name, (np.nan, np.nan)) for name in cells])
    distance: Floats = np.abs(points[:, None] - points).sum(axis=2)
    at = {name: j for j, name in enumerate(cells)}
    rows = [(at[row.from_cell], at[row.to_cell], row.distance) for row in plant.distances]
    for a, b, length in [*((b, a, length) for a, b, length in rows), *rows]:
        distance[a, b] = length
    np.fill_diagonal(distance, 0)
    with Faults() as faults:
        unknown = np.isnan(distance)
        for j in np.flatnonzero(np.tril(unknown).any(axis=1)).tolist():
            faults.add(
                "plant.distances" if plant.distances else "plant.cells",
                f"there is no distance between {quoted(cells[int(unknown[j].argmax())])} and "
                f"{quoted(cells[j])}; list both cells with x and y, or give their distance",
            )
    return distance
