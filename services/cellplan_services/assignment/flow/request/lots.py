"""Reads what lead time depends on."""

from collections.abc import Sequence

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services.arrays import Floats
from cellplan_services.assignment.flow.lots import NO_FAMILY, Lots
from cellplan_services.assignment.flow.request.fields import column

_VARIABILITY, _ATTENDANCE = 0.5, 1.0


def read_lots(
    plant: plant_pb2.Plant,
    parts: Sequence[plant_pb2.Part],
    machines: Sequence[plant_pb2.Machine],
    ways: Sequence[tuple[int, plant_pb2.Alternative]],
    speed: Floats,
) -> Lots:
    """Each of the `ways` comes with its part."""
    given = np.array([part.lot_size or part.pieces_per_trip for part in parts], float)
    size = np.where(given > 0, given, 1)
    families: dict[tuple[str, str], int] = {}
    family, saving = np.full(len(ways), NO_FAMILY), np.zeros(len(ways))
    for n, (p, way) in enumerate(ways):
        if way.setup_family:
            family[n] = families.setdefault((way.machine, way.setup_family), len(families))
            if way.HasField("minor_setup_minutes"):
                # A program may have changed the lot, so that its time no longer covers a set-up.
                saving[n] = min(way.setup_minutes - way.minor_setup_minutes, size[p] * way.minutes)
    return Lots(
        size=size,
        is_known=given > 0,
        holding_cost=column(parts, "holding_cost", 0),
        recorded=column(parts, "recorded_lead_time", np.nan),
        family=family,
        saving=saving.clip(min=0) / 60,
        variability=column(machines, "variability", _VARIABILITY),
        attendance=column(machines, "attendance", _ATTENDANCE),
        working_hours=column(plant.periods, "hours", 0),
        move_hours=column(plant.periods, "move_hours", 0),
        speed=speed,
        bunching=np.ones(speed.shape),
    )
