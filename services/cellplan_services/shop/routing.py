"""A part gives its routing as minutes by machine type, as operations in order, or as both."""

import math
from collections import defaultdict
from collections.abc import Sequence

from cellplan.v1 import plant_pb2

Routing = plant_pb2.Part | plant_pb2.Variant


def routings(part: plant_pb2.Part) -> Sequence[Routing]:
    """What holds the part's operations: its variants, or else the part itself."""
    return part.variants or (part,)


def operation_names(routing: Routing) -> list[str]:
    return [operation.name or str(n) for n, operation in enumerate(routing.operations, 1)]


def contradicts_itself(part: plant_pb2.Part) -> bool:
    """Whether it has both forms and they differ, as when a program has changed only one."""
    if not (part.minutes and part.operations):
        return False
    given, summed = dict(part.minutes), on_first_machines(part)
    return not all(
        math.isclose(given.get(name, 0), summed.get(name, 0), rel_tol=1e-6)
        for name in given.keys() | summed.keys()
    )


def on_first_machines(routing: Routing) -> dict[str, float]:
    minutes: dict[str, float] = defaultdict(float)
    for operation in routing.operations:
        first = operation.alternatives[0]
        minutes[first.machine] += first.minutes
    return minutes
