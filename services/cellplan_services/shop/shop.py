"""A checked plant's routings and demand, as arrays."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from cellplan.v1 import common_pb2, plant_pb2
from cellplan_services.arrays import Floats
from cellplan_services.shop.validation import machine_names, without_a_cell
from cellplan_services.shop.variants import minutes_by_machine, total_demand


@dataclass(frozen=True)
class Shop:
    """Parts and machine types are in the order of their names, so that the order of the caller's
    rows has no bearing on a plan."""

    parts: tuple[str, ...]
    machines: tuple[str, ...]  # the types that stand in cells
    shared_machines: tuple[str, ...]
    outside_work: tuple[str, ...]  # the types that vendors do
    periods: tuple[str, ...]
    cells: tuple[str, ...]  # those that the plant names, in its cells, layout or pins
    standing_cells: int  # how many of them are in its cells or layout; they come first
    hours: csr_array  # part x machine, hours a piece
    shared_hours: csr_array  # part x shared machine, hours a piece
    demand: Floats  # part x period, pieces

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.parts), len(self.machines), len(self.periods)

    @cached_property
    def visits(self) -> csr_array:
        """Part x machine: 1 where the part visits the machine type."""
        return (self.hours > 0).astype(float)

    def loads(self, measure: int) -> Floats:
        """Part x period: what each part adds to its cell's load, in pieces or hours."""
        if measure == common_pb2.LOAD_MEASURE_HOURS:
            hours: Floats = self.hours.sum(axis=1)
            return hours[:, None] * self.demand
        return self.demand


def read_shop(plant: plant_pb2.Plant) -> Shop:
    parts = sorted(plant.parts, key=lambda part: natural_order(part.name))
    names = sorted(machine_names(plant), key=natural_order)
    shared = {m.name for m in plant.machines if m.kind == plant_pb2.MACHINE_KIND_SHARED}
    unplaced = without_a_cell(plant)
    machines = tuple(name for name in names if name not in unplaced)
    shared_machines = tuple(name for name in names if name in shared)
    periods = tuple(period.name for period in plant.periods)
    hours, column_of = hours_table(parts, names), positions(names)
    standing = [cell.name for cell in plant.cells]
    laid_out = {row.cell for row in plant.layout if row.machine not in unplaced}
    standing += sorted(laid_out, key=natural_order)
    pinned = sorted({pin.cell for pin in plant.pins}, key=natural_order)
    return Shop(
        parts=tuple(part.name for part in parts),
        machines=machines,
        shared_machines=shared_machines,
        outside_work=tuple(name for name in names if name in unplaced and name not in shared),
        periods=periods,
        cells=tuple(dict.fromkeys(standing + pinned)),
        standing_cells=len(set(standing)),
        hours=hours[:, [column_of[name] for name in machines]].sorted_indices(),
        shared_hours=hours[:, [column_of[name] for name in shared_machines]].sorted_indices(),
        demand=demand_table(parts, periods),
    )


def hours_table(parts: Sequence[plant_pb2.Part], machines: Sequence[str]) -> csr_array:
    """Part x machine, hours a piece. `machines` must have all that the parts name."""
    hours = _table([minutes_by_machine(part) for part in parts], machines) / 60
    hours.eliminate_zeros()
    return hours


def demand_table(parts: Sequence[plant_pb2.Part], periods: Sequence[str]) -> Floats:
    """Part x period, pieces."""
    demand: Floats = _table([total_demand(part) for part in parts], periods).toarray()
    return demand


def positions(names: Iterable[str]) -> dict[str, int]:
    return {name: n for n, name in enumerate(names)}


def pick(names: Sequence[str], chosen: np.ndarray) -> list[str]:
    """The names at which a mask is true."""
    return [names[n] for n in np.flatnonzero(chosen).tolist()]


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts P10 after P9."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name), name


def _table(rows: Sequence[Mapping[str, float]], columns: Sequence[str]) -> csr_array:
    column_of = positions(columns)
    starts = np.cumsum([0, *map(len, rows)])
    indices = np.array([column_of[key] for row in rows for key in row], dtype=np.int64)
    values = np.array([row[key] for row in rows for key in row], dtype=float)
    return csr_array((values, indices, starts), shape=(len(rows), len(columns)))
