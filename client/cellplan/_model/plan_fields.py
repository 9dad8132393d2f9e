"""What a plan holds. plan.proto gives each field's meaning and unit."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from cellplan._model.common import Limit, LoadMeasure, Method, Notice
from cellplan._model.families import Families
from cellplan._model.figures import (
    Carried,
    Costs,
    Figures,
    Flow,
    MachineFlow,
    MachineLoad,
    MachineOrder,
    Move,
    MoveGroup,
    MovingAlone,
    PeriodFigures,
    Proof,
    Purchase,
    SharedLoad,
    Shortage,
    Traffic,
    Unmade,
)
from cellplan._model.lead_time import LeadTimes, Staffing, Station
from cellplan._model.plant import Plant
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Rules:
    """What a plan is held to, besides the plant's own constraints."""

    method: Method | None = None
    max_spread: float | None = None
    balance_by: LoadMeasure | None = None
    switch_cost: float | None = None
    forbid_switches: bool = False
    max_load: float | None = None
    max_moves: int | None = None
    horizon: int | None = None


@dataclass(frozen=True, slots=True)
class CellPeriod:
    """One cell in one period: the parts that it makes, and its copies by machine type."""

    cell: str
    period: str
    parts: Sequence[str] = ()
    machines: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Stop:
    """Where one operation is done. A shared machine has no cell, and nor has outside work."""

    operation: str
    machine: str
    cell: str = ""


@opens_older_pickles
@dataclass(frozen=True, slots=True)
class Route:
    """The way that some of a part's pieces take in one period. With no stops, they are bought."""

    part: str
    period: str
    pieces: float
    stops: Sequence[Stop] = ()
    _: KW_ONLY
    variant: str = ""


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class StayingPlan:
    """The plan that moves none of today's machines, with one route for each part."""

    schedule: Sequence[CellPeriod]
    traffic: Sequence[Traffic] = ()
    routes: Sequence[Route] = ()
    period_costs: Sequence[Costs] = ()


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class PlanFields:
    """All that a `Plan` holds. Its summary is written from these, and so need not import it."""

    cells: Sequence[str]
    schedule: Sequence[CellPeriod]
    total_cost: float
    costs: Costs
    worst_spread: float
    part_switches: int
    periods: Sequence[PeriodFigures]
    moves: Sequence[Move] = ()
    purchases: Sequence[Purchase] = ()
    shortages: Sequence[Shortage] = ()
    machine_loads: Sequence[MachineLoad] = ()
    shared_loads: Sequence[SharedLoad] = ()
    flows: Sequence[Flow] = ()
    carried_parts: Sequence[Carried] = ()
    placement: Proof | None = None
    refined: bool = False
    stopped_by: Limit | None = None
    before_refinement: Figures | None = None
    staying_put: Figures | None = None
    saving: float | None = None
    history: Sequence[float] = ()
    rules: Rules
    broken_rules: Sequence[Notice] = ()
    warnings: Sequence[Notice] = ()
    cell_of_family: Mapping[str, str] = field(default_factory=dict)
    plant: Plant | None = None
    families: Families | None = None
    started_from_plan: bool = False
    method: Method | None = None
    routes: Sequence[Route] = ()
    lower_bound: float | None = None
    traffic: Sequence[Traffic] = ()
    method_note: str = ""
    move_groups: Sequence[MoveGroup] = ()
    machine_orders: Sequence[MachineOrder] = ()
    staying_plan: StayingPlan | None = None
    unmade: Sequence[Unmade] = ()
    holding_cost: float | None = None
    max_load_cost: float | None = None
    lead_times: LeadTimes | None = None
    stations: Sequence[Station] = ()
    today_stations: Sequence[Station] = ()
    staffing: Sequence[Staffing] = ()
    machine_flows: Sequence[MachineFlow] = ()
    moving_alone: MovingAlone | None = None
