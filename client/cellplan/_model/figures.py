"""The rows of a plan's tables. plan.proto gives each field's meaning and unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """Costs by kind."""

    relocation: float
    transfer: float
    switches: float
    purchase: float = 0.0
    upkeep: float = 0.0
    running: float = 0.0
    overtime: float = 0.0
    subcontract: float = 0.0


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Figures:
    """The headline figures of another plan, to compare with."""

    total_cost: float
    worst_spread: float
    part_switches: int
    holding_cost: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodFigures:
    """One period's costs and spread, with load and floor space by cell."""

    period: str
    costs: Costs
    loads: Mapping[str, float]
    spread: float
    changes: int
    space_used: Mapping[str, float]
    hours_run: Mapping[str, float] = field(default_factory=dict)
    hours_spread: float | None = None


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Move:
    """Copies that change place: installed if from no cell, taken out if to none."""

    period: str
    machine: str
    from_cell: str | None = None
    to_cell: str | None = None
    count: int
    cost: float
    saves: float | None = None
    pays_back_in: str | None = None
    group: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MoveGroup:
    """What a move is worth, or several that only work together."""

    number: int
    saves: float | None = None
    pays_back_in: str | None = None
    cost: float
    needed: bool = False
    saving_so_far: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MovingAlone:
    """A plan's moves without its purchases, beside today's layout with nothing added."""

    total_cost: float
    hours_short: float
    today_cost: float
    today_hours_short: float


@dataclass(frozen=True, slots=True, kw_only=True)
class MachineOrder:
    """The machine types along one cell in one period."""

    cell: str
    period: str
    machines: Sequence[str]


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Purchase:
    """Copies that must be bought for a period."""

    period: str
    machine: str
    count: int
    cost: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Unmade:
    """Pieces that a plan neither makes nor buys, and their hours of work."""

    period: str
    part: str
    variant: str = ""
    pieces: float
    hours: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Shortage:
    """Hours of work beyond what the copies of a machine type can do."""

    period: str
    machine: str
    hours: float
    needed: int
    available: int


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class MachineLoad:
    """One machine type in one cell and period."""

    machine: str
    cell: str
    period: str
    count: int
    change: int
    hours_required: float
    deficit_hours: float
    surplus_hours: float
    utilisation: float | None = None
    transfer_cost: float
    hours_run: float = 0.0
    real_utilisation: float | None = None
    overtime_hours: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class SharedLoad:
    """One shared machine type in one period."""

    machine: str
    period: str
    count: int
    hours_required: float
    utilisation: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Carried:
    """The carrying that is due to one part or machine type."""

    name: str
    pieces: float
    cost: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    """An estimate of the pieces that one cell sends to another, over all periods."""

    from_cell: str
    to_cell: str | None = None
    pieces: float
    cost: float
    machines: Sequence[Carried] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Traffic:
    """The trips from one cell to another in one period."""

    period: str
    from_cell: str
    to_cell: str
    trips: float
    distance: float
    cost: float


@dataclass(frozen=True, slots=True, kw_only=True)
class MachineFlow:
    """The trips from one machine type to another, over all periods."""

    from_machine: str
    to_machine: str
    trips: float
    pieces: float
    trips_between_cells: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Proof:
    """What is proven of a placement, given the cell that each part is made in."""

    status: Literal["optimal", "feasible"]
    gap: float
