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
        """The scenarios that no other beats on both cost and worst spread, cheapest first.

        Only those that make the most count, as pieces that are left unmade cost nothing.
        Holding cost counts if every plan has one.
        """
        plans = [(s.plan, s) for s in self.scenarios if s.plan]
        unmade = [sum(each.hours for each in plan.unmade) for plan, _ in plans]
        scored = [
            (cost_of(plan, self), plan.worst_spread, scenario)
            for (plan, scenario), hours in zip(plans, unmade, strict=True)
            if hours <= min(unmade) * (1 + 1e-6)
        ]
        front, evenest = [], float("inf")
        for _, spread, scenario in sorted(scored, key=lambda entry: entry[:2]):
            if spread < evenest:
                front.append(scenario)
                evenest = spread
        return tuple(front)


def counts_holding(comparison: Comparison) -> bool:
    costs = [s.plan.holding_cost for s in comparison.scenarios if s.plan]
    return None not in costs and any(costs)


def cost_of(plan: Plan, comparison: Comparison) -> float:
    """What the scenarios are ranked by."""
    return plan.total_cost + counts_holding(comparison) * (plan.holding_cost or 0)
