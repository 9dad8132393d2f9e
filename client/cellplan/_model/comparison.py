"""Plans side by side. The SDK gathers these itself, so they mirror no message."""

from collections.abc import Sequence
from dataclasses import dataclass

from cellplan._model.plan import Plan


@dataclass(frozen=True, slots=True, kw_only=True)
class Scenario:
    """One number of cells with one spread limit: its plan, or why there is none.

    Where no limit was given, `max_spread` is the 0.2 that was aimed at, and the plan's rules have
    none.
    """

    cells: int
    max_spread: float
    plan: Plan | None = None
    refusal: str | None = None


@dataclass(frozen=True, slots=True)
class Comparison:
    """The scenarios, by number of cells and then by spread limit."""

    scenarios: Sequence[Scenario]

    @property
    def efficient(self) -> tuple[Scenario, ...]:
        """The scenarios that no other beats on both cost and worst spread, cheapest first."""
        scored = [(s.plan.total_cost, s.plan.worst_spread, s) for s in self.scenarios if s.plan]
        front, evenest = [], float("inf")
        for _, spread, scenario in sorted(scored, key=lambda entry: entry[:2]):
            if spread < evenest:
                front.append(scenario)
                evenest = spread
        return tuple(front)
