"""Declares each limit on a placement. The floor, the programs, the searches and the notices follow.

To add one, write a function like those here, and list it in `read_limits`.
"""

from dataclasses import dataclass

import numpy as np
from google.protobuf.message import Message

from cellplan.v1 import plan_pb2, plant_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.model.floor import SPACE
from cellplan_services.assignment.model.limit import ChangeLimit, CopyLimit, Limit
from cellplan_services.shop.shop import positions


@dataclass(frozen=True)
class Given:
    """What a limit is read from."""

    plant: plant_pb2.Plant
    rules: plan_pb2.Rules  # of the request
    cells: tuple[str, ...]  # the plan's, which may be more than the plant's
    space: Floats  # machine x period, of one copy

    def each(self, weight: int) -> Ints:
        """Machine x period: the same weight for all."""
        return np.full(self.space.shape, weight)

    def of_periods(self, field: str) -> Floats:
        """By period: a field of Period, and infinite where it is absent."""
        return np.array([_bound(period, field) for period in self.plant.periods])

    def of_cells(self, field: str) -> Floats:
        """Cell x period: likewise of Cell, or from its map `<field>_by_period` if there is one."""
        cell_at, period_at = positions(self.cells), positions(p.name for p in self.plant.periods)
        bound = np.full((len(cell_at), len(period_at)), np.inf)
        for cell in self.plant.cells:
            bound[cell_at[cell.name]] = _bound(cell, field)
            for period, value in getattr(cell, f"{field}_by_period", {}).items():
                bound[cell_at[cell.name], period_at[period]] = value
        return bound


def _bound(message: Message, field: str) -> float:
    return float(getattr(message, field)) if message.HasField(field) else np.inf


def read_limits(given: Given) -> tuple[Limit, ...]:
    # Even rows with no bound can sway which of two equal placements HiGHS finds. So that plans
    # stay as released, the first two limits are always there, and a further one only if it is set.
    further = [_moves(given)]
    return _space(given), _changes(given), *(limit for limit in further if limit.is_set)


def _space(given: Given) -> Limit:
    return CopyLimit(
        name=SPACE,
        field="plant.cells",
        unit=("of space", "of space"),
        no_more="max_space leaves no space",
        weight=given.space,
        bound=given.of_cells("max_space"),
    )


def _changes(given: Given) -> Limit:
    return ChangeLimit(
        name="changes",
        field="plant.periods[{k}].max_changes",
        unit=("change", "changes"),
        no_more="max_changes allows no more changes",
        gain=given.each(1),
        loss=given.each(1),
        bound=given.of_periods("max_changes"),
    )


def _moves(given: Given) -> Limit:
    return ChangeLimit(
        name="moves",
        field="options.rules.max_moves",
        unit=("move", "moves"),
        no_more="max_moves allows no more moves",
        gain=given.each(0),
        loss=given.each(1),
        bound=np.array(_bound(given.rules, "max_moves")),
    )
