"""A factory. plant.proto gives each field's meaning, unit and default."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from cellplan._documents import Document
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Alternative:
    """One way to do an operation: a machine type, and its minutes a piece."""

    machine: str
    minutes: float | None
    _: KW_ONLY
    setup_minutes: float | None = None
    setup_family: str | None = None
    minor_setup_minutes: float | None = None


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a routing, with the machine types that can do it, the preferred one first."""

    name: str
    alternatives: Sequence[Alternative]


@dataclass(frozen=True, slots=True)
class Variant:
    """A routing that some of a part's orders take, with their pieces by period."""

    name: str
    operations: Sequence[Operation]
    demand: Mapping[str, float]
    _: KW_ONLY
    pieces_per_trip: float | None = None
    lot_size: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Part:
    """A part, with pieces by period, and its minutes by machine type, operations or variants."""

    name: str
    minutes: Mapping[str, float] = field(default_factory=dict)
    demand: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    operations: Sequence[Operation] = ()
    pieces_per_trip: float | None = None
    subcontract_cost: float | None = None
    lot_size: float | None = None
    variants: Sequence[Variant] = ()
    holding_cost: float | None = None
    recorded_lead_time: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Period:
    """A planning period, with its working hours and costs."""

    name: str
    _: KW_ONLY
    hours: float | None = None
    transfer_cost: float | None = None
    relocation_cost: float | None = None
    max_changes: int | None = None
    move_hours: float | None = None


@dataclass(frozen=True, slots=True)
class MachinePeriod:
    """A machine type's settings where they differ in one period."""

    period: str
    _: KW_ONLY
    relocation_cost: float | None = None
    availability: float | None = None
    available: int | None = None
    space: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Machine:
    """A type of machine. It is movable unless `kind` says otherwise."""

    name: str
    _: KW_ONLY
    relocation_cost: float | None = None
    availability: float | None = None
    available: int | None = None
    space: float | None = None
    kind: Literal["movable", "fixed", "shared", "outside"] | None = None
    by_period: Sequence[MachinePeriod] = ()
    price: float | None = None
    upkeep: float | None = None
    hourly_cost: float | None = None
    overtime_cost: float | None = None
    max_overtime: float | None = None
    members: Sequence[str] = ()
    variability: float | None = None
    attendance: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that exists or is wanted, with its floor space and its centre."""

    name: str
    _: KW_ONLY
    max_space: float | None = None
    max_space_by_period: Mapping[str, float] = field(default_factory=dict)
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True, slots=True)
class Distance:
    """How far parts travel from one cell to another, and back unless that is given too."""

    from_cell: str
    to_cell: str
    distance: float | None


@dataclass(frozen=True, slots=True)
class Installation:
    """Copies of a machine type that stand in a cell today."""

    machine: str
    cell: str
    count: int | None = 1


@dataclass(frozen=True, slots=True)
class Pin:
    """A part that must be made in a given cell, in one period or in all."""

    part: str
    cell: str
    period: str | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Plant(Document):
    """What a factory makes, what with, and the rules of its floor. The services check it."""

    parts: Sequence[Part]
    periods: Sequence[Period] = ()
    machines: Sequence[Machine] = ()
    _: KW_ONLY
    cells: Sequence[Cell] = ()
    layout: Sequence[Installation] = ()
    pins: Sequence[Pin] = ()
    distances: Sequence[Distance] = ()
