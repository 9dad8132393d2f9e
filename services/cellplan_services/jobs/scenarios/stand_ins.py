"""Lets a plant that lacks hours or costs be checked, and be priced in trips.

No figure that follows from a stand-in is ever shown.
"""

from typing import NamedTuple

from cellplan.v1 import plant_pb2
from cellplan_services.jobs.scenarios.values import has_gaps

_AMPLE_HOURS = 1e6


class Known(NamedTuple):
    hours: bool
    money: bool


def fill_in(plant: plant_pb2.Plant) -> Known:
    """Gives what the plant had of its own."""
    known = Known(
        hours=not has_gaps(plant, "hours"),
        money=not (has_gaps(plant, "transfer_cost") or has_gaps(plant, "relocation_cost")),
    )
    for period in plant.periods:
        if not period.HasField("hours"):
            period.hours = _AMPLE_HOURS
        if not period.HasField("transfer_cost"):
            period.transfer_cost = 1
        if not known.money and not period.HasField("relocation_cost"):
            period.relocation_cost = 0
    return known
