"""Plans side by side. The SDK gathers these itself, so they mirror no message."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from cellplan._model import payoff
from cellplan._model.plan import Plan
from cellplan._pickles import opens_older_pickles


@opens_older_pickles
@dataclass(frozen=True, slots=True, kw_only=True)
class Scenario:
    """One number of cells with one limit on spread and on moves: its plan, or why there is none.

    Where no limit was given, `max_spread` is the 0.2 that was aimed at, and the plan's rules have
    none.
    """

    cells: int
    max_spread: float
    plan: Plan | None = None
    refusal: str | None = None
    max_moves: int | None = None


@dataclass(frozen=True, slots=True)
class Comparison:
    """The scenarios, by number of cells, then by spread limit, and then by limit on moves."""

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


def limits_moves(comparison: Comparison) -> bool:
    return any(scenario.max_moves is not None for scenario in comparison.scenarios)


def by_moves(comparison: Comparison) -> list[list[Scenario]]:
    """The runs of scenarios that differ only in their limit on moves."""
    runs = itertools.groupby(comparison.scenarios, lambda each: (each.cells, each.max_spread))
    return [list(run) for _, run in runs]


def saving_counts_holding(comparison: Comparison) -> bool:
    """Only if staying put has one too, so that the savings compare."""
    stayed = [s.plan.staying_put for s in comparison.scenarios if s.plan and s.plan.staying_put]
    return counts_holding(comparison) and all(each.holding_cost is not None for each in stayed)


def saving_of(plan: Plan, comparison: Comparison) -> float | None:
    return payoff.whole_saving(plan) if saving_counts_holding(comparison) else plan.saving


def against_today(comparison: Comparison) -> list[Plan | None]:
    """Each scenario's plan. Those that differ only in moves share the cheapest way to stay put
    that any of them found."""
    holds = saving_counts_holding(comparison)

    def cost(plan: Plan) -> float:
        stayed = plan.staying_put
        return stayed.total_cost + holds * (stayed.holding_cost or 0) if stayed else float("inf")

    def against(plan: Plan, other: Plan) -> Plan:
        if not (plan.staying_put and other.staying_put) or cost(other) >= cost(plan):
            return plan
        saving = other.staying_put.total_cost - plan.total_cost
        return dataclasses.replace(
            plan, staying_put=other.staying_put, staying_plan=other.staying_plan, saving=saving
        )

    return [
        each.plan and against(each.plan, min((s.plan for s in run if s.plan), key=cost))
        for run in by_moves(comparison)
        for each in run
    ]
