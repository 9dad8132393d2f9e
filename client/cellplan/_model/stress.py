"""The answer to a stress test. stress.proto gives each field's meaning and unit."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellplan._model.common import Method, Notice
from cellplan._model.lead_time import Stay
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Draw:
    """One made-up demand, priced for the plan and for staying put."""

    number: int
    total_cost: float
    hours_short: float
    staying_put_cost: float | None = None
    staying_put_hours_short: float | None = None
    saving: float | None = None
    plan_wins: bool = False
    hours_unmade: float | None = None
    staying_put_hours_unmade: float | None = None
    lead_time: Stay | None = None
    staying_put_lead_time: Stay | None = None
    holding_cost: float | None = None
    staying_put_holding_cost: float | None = None
    common_factor: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Bottleneck:
    """How near one machine type comes to running out of hours."""

    machine: str
    draws_short: int
    mean_hours_short: float
    first_period: str | None = None
    peak_utilisation: float


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class StressResult:
    """How a plan's machines fare if the forecast is wrong."""

    method: Method | None
    swing: float
    seed: int
    forecast: Draw
    draws: Sequence[Draw]
    wins: int | None = None
    losses: int | None = None
    mean_saving: float | None = None
    bottlenecks: Sequence[Bottleneck] = ()
    warnings: Sequence[Notice] = ()
    common_swing: float = 0.0
