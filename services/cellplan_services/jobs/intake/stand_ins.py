"""Lets a plant that lacks hours or costs be priced in trips.

No figure that follows from a stand-in is ever shown.
"""

from typing import Any, Literal, NamedTuple

from cellplan.v1 import plant_pb2

Name = Literal["hours", "transfer_cost", "relocation_cost"]

_AMPLE_HOURS = 1e6
_MOVABLE = plant_pb2.MACHINE_KIND_UNSPECIFIED, plant_pb2.MACHINE_KIND_MOVABLE
_OF_MACHINES = "relocation_cost", "price", "upkeep", "hourly_cost", "overtime_cost"


class Known(NamedTuple):
    hours: bool
    money: bool


def known_in(plant: plant_pb2.Plant) -> Known:
    lacks_money = has_gaps(plant, "transfer_cost") or has_gaps(plant, "relocation_cost")
    return Known(hours=not has_gaps(plant, "hours"), money=not lacks_money)


def fill_in(plant: plant_pb2.Plant, fare: float = 1) -> Known:
    """Gives what the plant had of its own. If it lacks a cost, only trips cost anything."""
    known = known_in(plant)
    for period in plant.periods:
        if not period.HasField("hours"):
            period.hours = _AMPLE_HOURS
        if not known.money:
            period.transfer_cost, period.relocation_cost = fare, 0
    if not known.money:
        _clear(plant.parts, "subcontract_cost", "holding_cost")
        _clear(plant.machines, *_OF_MACHINES)
        for machine in plant.machines:
            _clear(machine.by_period, "relocation_cost")
    return known


def has_gaps(plant: plant_pb2.Plant, name: Name) -> bool:
    bare = {period.name for period in plant.periods if not period.HasField(name)}
    if name != "relocation_cost":
        return bool(bare)
    return bool(bare and not plant.machines) or any(
        bare - {own.period for own in machine.by_period if own.HasField("relocation_cost")}
        for machine in plant.machines
        if machine.kind in _MOVABLE and not machine.HasField("relocation_cost")
    )


def _clear(rows: Any, *names: str) -> None:
    for row in rows:
        for name in names:
            row.ClearField(name)
