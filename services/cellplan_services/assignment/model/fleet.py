"""How many copies of each machine type are needed, on hand and to be bought."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services import limits
from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import positions
from cellplan_services.wording import quoted

_AVAILABILITY = 0.8


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """Arrays are machine x period."""

    machines: tuple[str, ...]
    hours_required: Floats
    hours_a_copy: Floats
    needed: Ints
    available: Ints
    stated: Bools  # whether `available` was given, so that nothing is bought
    installed: Ints  # by machine, today

    @property
    def shortage_hours(self) -> Floats:
        lacking = self.hours_required - self.hours_a_copy * self.available
        return np.where(self.needed > self.available, lacking, 0)

    def of(self, chosen: slice) -> "Fleet":
        """The fleet of some machine types alone."""
        return Fleet(**{field.name: getattr(self, field.name)[chosen] for field in fields(self)})

    def joined_by(self, other: "Fleet") -> "Fleet":
        """The fleet of these machine types, and then of the other's."""
        arrays = {
            field.name: np.concatenate([getattr(self, field.name), getattr(other, field.name)])
            for field in fields(self)
            if field.name != "machines"
        }
        return Fleet(machines=self.machines + other.machines, **arrays)

    def to_buy(self, in_use: Ints) -> Ints:
        """The copies in use that were neither installed, stated as available nor bought before."""
        held = np.maximum(np.where(self.stated, self.available, in_use), self.installed[:, None])
        gained = np.diff(np.maximum.accumulate(held, axis=1), prepend=self.installed[:, None])
        return np.where(self.stated, 0, gained)

    def least(self, *, paper: bool) -> Ints:
        """The copies that must stand in cells. The paper's method has no such rule."""
        return np.zeros_like(self.needed) if paper else np.minimum(self.needed, self.available)


def read_fleet(
    plant: plant_pb2.Plant, machines: tuple[str, ...], hours_required: Floats, *, paper: bool
) -> Fleet:
    working_hours = np.array([period.hours for period in plant.periods])
    hours_a_copy = availability(plant, machines) * working_hours
    needed = copies_needed("plant.parts", machines, hours_required, hours_a_copy)
    installed = installed_copies(plant, machines)[:, None]
    given = setting(plant, machines, "available", np.nan)
    if paper:
        grown = _kept_through_shutdowns(needed, installed, working_hours == 0)
    else:
        grown = np.maximum(np.maximum.accumulate(needed, axis=1), installed)
    fixed = is_fixed(plant, machines)[:, None]
    available = np.where(np.isnan(given), grown, given).astype(np.int64)
    available = np.where(fixed, np.fmin(given, installed), available).astype(np.int64)
    return Fleet(
        machines=machines,
        hours_required=hours_required,
        hours_a_copy=hours_a_copy,
        needed=needed,
        available=available,
        stated=~np.isnan(given),
        installed=installed[:, 0],
    )


def availability(plant: plant_pb2.Plant, machines: Sequence[str]) -> Floats:
    """Machine x period."""
    return setting(plant, machines, "availability", _AVAILABILITY)


def copies_needed(
    field: str, machines: tuple[str, ...], hours_required: Floats, hours_a_copy: Floats
) -> Ints:
    with Faults() as faults:
        for i in np.flatnonzero((hours_required > limits.COPIES * hours_a_copy).any(axis=1)):
            faults.add(
                field,
                f"the work needs more copies of {quoted(machines[i])} than the limit of "
                f"{limits.COPIES:,}; check the units of times, demand and hours",
            )
    return np.ceil(ratio(hours_required, hours_a_copy) - TOLERANCE).astype(np.int64)


def setting(
    plant: plant_pb2.Plant, machines: Sequence[str], name: str, default: float | Sequence[float]
) -> Floats:
    """Machine x period: a field of MachinePeriod, or else of Machine, or else the default."""
    row_of, column_of = positions(machines), positions(period.name for period in plant.periods)
    values = np.full((len(row_of), len(column_of)), default, dtype=float)
    for machine in plant.machines:
        if machine.name in row_of:
            row = values[row_of[machine.name]]
            if machine.HasField(name):  # type: ignore[arg-type]
                row[:] = getattr(machine, name)
            for entry in machine.by_period:
                if entry.HasField(name):  # type: ignore[arg-type]
                    row[column_of[entry.period]] = getattr(entry, name)
    return values


def is_fixed(plant: plant_pb2.Plant, machines: Sequence[str]) -> Bools:
    fixed = {m.name for m in plant.machines if m.kind == plant_pb2.MACHINE_KIND_FIXED}
    return np.array([name in fixed for name in machines], dtype=bool)


def _kept_through_shutdowns(needed: Ints, installed: Ints, is_shut: Bools) -> Ints:
    """Each period's need, but in a shutdown the fleet of the period before."""
    last_open = np.maximum.accumulate(np.where(is_shut, 0, np.arange(len(is_shut)) + 1))
    return np.hstack([installed, needed])[:, last_open]


def installed_copies(plant: plant_pb2.Plant, machines: Sequence[str]) -> Ints:
    row_of, counts = positions(machines), np.zeros(len(machines), np.int64)
    for row in plant.layout:
        if row.machine in row_of:
            counts[row_of[row.machine]] += row.count
    return counts
