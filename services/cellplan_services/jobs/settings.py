"""How the jobs service is to run. `cellplan serve` holds the defaults and the meanings."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cellplan import Planner
from cellplan._transport.wire import Address
from cellplan_services.runtime.settings import check_ranges

_RANGES = {"queue": (0, 100_000), "keep_days": (0.00001, 36_500), "max_store_gib": (0.0001, 1e6)}


@dataclass(frozen=True, kw_only=True)
class JobSettings:
    http: Address
    store: str = field(repr=False)
    queue: int
    keep_days: float
    max_store_gib: float
    webhook: str | None = field(default=None, repr=False)
    webhook_secrets: str = field(default="", repr=False)
    solvers: Callable[[], Planner]
    """Makes a new planner. A new connection finds the replicas that have been added meanwhile."""

    def __post_init__(self) -> None:
        check_ranges(self, _RANGES)
