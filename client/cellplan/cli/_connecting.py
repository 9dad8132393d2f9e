"""The flags that say where the services are."""

from dataclasses import dataclass

from cellplan import Planner


@dataclass(frozen=True, kw_only=True)
class ConnectionFlags:
    """Without any, the services run inside the command."""

    timeout: float | None = None

    def planner(self) -> Planner:
        return Planner.local()
