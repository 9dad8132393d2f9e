"""The placement model's own parameters. workload.proto gives each field's meaning and unit."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True, slots=True)
class WorkloadPeriod:
    """A period, with the hours that one machine gives in it (the paper's W)."""

    name: str
    hours: float


@dataclass(frozen=True, slots=True)
class Requirement:
    """A cell's hours on a machine type (the paper's H), and the cost of one that is lacking (C)."""

    machine: str
    cell: str
    period: str
    _: KW_ONLY
    hours_required: float
    deficit_cost: float


@dataclass(frozen=True, slots=True)
class Supply:
    """The cost of gaining or losing a copy (the paper's r), and the copies on hand (N)."""

    machine: str
    period: str
    _: KW_ONLY
    relocation_cost: float
    available: int


@dataclass(frozen=True, slots=True)
class Workload:
    """All that is needed to place machines, without parts."""

    periods: Sequence[WorkloadPeriod]
    requirements: Sequence[Requirement]
    supplies: Sequence[Supply]
