"""How one replica is to serve. `cellplan serve` holds the defaults and the meanings."""

from collections.abc import Mapping
from dataclasses import dataclass

from cellplan import Fault, InvalidInputError
from cellplan._transport.wire import Address
from cellplan_services.runtime.security import Security

_DAY = 86_400
_RANGES = {
    "concurrency": (1, 256),
    "queue": (0, 256),
    "max_seconds": (0.1, 7 * _DAY),
    "drain_seconds": (0, _DAY),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    listen: Address
    metrics: Address | None
    concurrency: int
    queue: int
    max_seconds: float
    drain_seconds: float
    security: Security

    def __post_init__(self) -> None:
        check_ranges(self, _RANGES)


def check_ranges(settings: object, ranges: Mapping[str, tuple[float, float]]) -> None:
    """Refuse, by its flag, each setting that is not between its least and its most."""
    faults = [
        Fault(f"--{name.replace('_', '-')}", f"must be from {least} to {most:,}, not {value}")
        for name, (least, most) in ranges.items()
        if not least <= (value := getattr(settings, name)) <= most
    ]
    if faults:
        raise InvalidInputError(faults)
