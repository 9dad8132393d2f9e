"""A part gives its routing as minutes by machine type, as operations in order, or as both."""

import math
from collections import defaultdict
from collections.abc import Mapping

from cellplan.v1 import plant_pb2


def operation_names(part: plant_pb2.Part) -> list[str]:
    return [operation.name or str(n) for n, operation in enumerate(part.operations, 1)]


def minutes_by_machine(part: plant_pb2.Part) -> Mapping[str, float]:
    """The routing as families see it: with no order, and each operation on its first machine."""
    return part.minutes or _on_first_machines(part)


def contradicts_itself(part: plant_pb2.Part) -> bool:
    """Whether it has both forms and they differ, as when a program has changed only one."""
    if not (part.minutes and part.operations):
        return False
    given, summed = dict(part.minutes), _on_first_machines(part)
    return not all(
        math.isclose(given.get(name, 0), summed.get(name, 0), rel_tol=1e-6)
        for name in given.keys() | summed.keys()
    )


def _on_first_machines(part: plant_pb2.Part) -> dict[str, float]:
    minutes: dict[str, float] = defaultdict(float)
    for operation in part.operations:
        first = operation.alternatives[0]
        minutes[first.machine] += first.minutes
    return minutes
