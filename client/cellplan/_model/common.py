"""What both stages share."""

from dataclasses import dataclass
from typing import Literal

Method = Literal["best", "paper", "families", "flow"]
LoadMeasure = Literal["pieces", "hours"]
Limit = Literal["time", "stall", "generations", "steps"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """How far a stage has come, from 0 to 1, and its best objective or cost so far."""

    stage: str
    fraction: float
    best: float | None = None


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that a planner should know: a stable code, and a sentence for people."""

    code: str
    message: str
