"""Queues, lead time and people. lead_time.proto gives each field's meaning and unit."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Stay:
    """How long some pieces are on one floor, and how many are there at a time."""

    hours: float | None = None
    margin: float | None = None
    work_in_progress: float | None = None
    full_share: float = 0.0
    unknown_share: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class LeadTime:
    """The lead time of some parts, in the plan and today. An empty name stands for all."""

    period: str = ""
    cell: str = ""
    part: str = ""
    planned: Stay | None = None
    today: Stay | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Delay:
    """The hours that a piece waits for one machine type, or with no machine, on trips."""

    machine: str = ""
    hours: float
    today_hours: float


@dataclass(frozen=True, slots=True, kw_only=True)
class LeadTimes:
    """A plan's simulated lead times, beside today's."""

    overall: LeadTime
    periods: Sequence[LeadTime] = ()
    cells: Sequence[LeadTime] = ()
    parts: Sequence[LeadTime] = ()
    change: float | None = None
    delays: Sequence[Delay] = ()
    recorded_hours: float | None = None
    compared_share: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Station:
    """The copies of one machine type in one cell and period. A shared type has no cell."""

    machine: str
    cell: str = ""
    period: str
    count: int
    load: float
    limit: float
    full: bool = False
    wait_hours: float | None = None
    headroom_to_limit: float | None = None
    headroom_to_capacity: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Staffing:
    """The people that one cell needs in one period, in the plan and today."""

    cell: str = ""
    period: str
    attended_hours: float
    operators: int
    today_attended_hours: float | None = None
    today_operators: int | None = None
