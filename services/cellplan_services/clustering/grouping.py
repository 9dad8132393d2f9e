"""What a search for families finds, under either objective."""

import dataclasses
from dataclasses import dataclass

from cellplan.v1 import common_pb2
from cellplan_services.arrays import Bools, Floats
from cellplan_services.clustering.blocks import Blocks

STAGE = "families"


@dataclass(frozen=True)
class Grouping:
    memberships: Floats  # part x family
    blocks: Blocks
    history: list[float]
    stopped_by: common_pb2.Limit.ValueType
    prototypes: Bools | None = None  # family x machine
    fuzziness: float | None = None
    scores: dict[int, tuple[float, float]] = dataclasses.field(default_factory=dict)
    """Silhouette and efficacy, by number of cells."""
