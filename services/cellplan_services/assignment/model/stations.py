"""A station is the copies of a machine type in a cell, which share one queue."""

from typing import overload

from cellplan_services.arrays import Bools, Floats
from cellplan_services.assignment.model.floor import TOLERANCE

FULL = 0.98  # From this load on, a queue does not settle within any period that is planned.


@overload
def is_full(load: float) -> bool: ...
@overload
def is_full(load: Floats) -> Bools: ...
def is_full(load: float | Floats) -> bool | Bools:
    return load >= FULL - TOLERANCE
