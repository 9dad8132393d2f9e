"""What a proposal holds. proposal.proto gives each field's meaning and unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from cellplan._model.common import Notice
from cellplan._model.lead_time import Stay
from cellplan._model.plan import CellPeriod, Plan
from cellplan._model.plant import Plant


@dataclass(frozen=True, slots=True, kw_only=True)
class Design:
    """One way to divide the machines into cells."""

    cells: int
    duplicates: Sequence[str] = ()
    recommended: bool = False
    trips_between: float
    trips_inside: float
    trips_shared: float
    one_cell_share: float
    highest_load: float
    lead_time: Stay | None = None
    layout: Sequence[CellPeriod]
    remainder: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class SharedMachine:
    """A machine type that serves all cells."""

    machine: str
    order_share: float
    given: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class ProposedCell:
    """One cell of a design, with its machines and parts."""

    name: str
    machines: Mapping[str, int]
    parts: Sequence[str]
    orders: float
    one_cell_share: float
    hours: float
    highest_load: float
    remainder: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class PartVolume:
    """One bar of a Pareto chart."""

    part: str
    volume: Literal["runner", "repeater", "stranger"]
    pieces: float
    orders: float
    hours: float
    share_so_far: float
    cell: str = ""
    one_cell_share: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Obstacle:
    """The operations for which one cell's orders leave it for one machine type."""

    cell: str
    machine: str
    done_in: str
    parts: Sequence[str]
    operations: Sequence[str]
    orders: float
    orders_cured: float
    trips: float
    hours: float
    load: float
    cure: Literal["reroute", "duplicate", "share"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Steadiness:
    """A design under one period's demand."""

    period: str
    orders: float
    one_cell_share: float
    trips_between: float
    trips_inside: float
    highest_load: float
    busiest: str
    working_hours: float


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class ProposalFields:
    """All that a `Proposal` holds. Its summary is written from these, and so need not import it."""

    cells_help: bool
    designs: Sequence[Design]
    chosen: int
    reasons: Sequence[str]
    today: Design | None = None
    plan: Plan
    plant: Plant
    shared: Sequence[SharedMachine] = ()
    cells: Sequence[ProposedCell]
    parts: Sequence[PartVolume]
    obstacles: Sequence[Obstacle] = ()
    periods: Sequence[Steadiness] = ()
    chance_share_inside: float
    warnings: Sequence[Notice] = ()
