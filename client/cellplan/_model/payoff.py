"""What a plan spends and saves against staying put: sums and differences of its own figures."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cellplan._model.figures import Costs, Figures, Purchase, Traffic
from cellplan._model.plan_fields import CellPeriod, PlanFields

_NOISE = 1e-9  # as a share of the total cost


class Charge(NamedTuple):
    """One kind of cost. It has no period if the plan gives only its total."""

    period: str | None
    kind: str
    cost: float


class Travel(NamedTuple):
    trips: float
    distance: float


def charges(plan: PlanFields) -> Iterator[Charge]:
    """They add up to the total cost."""
    return _charges(plan, [each.costs for each in plan.periods])


def staying_charges(plan: PlanFields) -> Iterator[Charge]:
    """The same for staying put. A plan of an earlier release has only its total."""
    if plan.staying_put and plan.staying_plan and plan.staying_plan.period_costs:
        yield from _charges(plan, plan.staying_plan.period_costs)
    elif plan.staying_put:
        yield Charge(None, "other", plan.staying_put.total_cost)


def _charges(plan: PlanFields, by_period: Sequence[Costs]) -> Iterator[Charge]:
    for each, costs in zip(plan.periods, by_period, strict=True):
        for kind, cost in dataclasses.asdict(costs).items():
            if cost:
                yield Charge(each.period, kind, cost)


def holding_saved(plan: PlanFields, other: Figures | None) -> float | None:
    """None unless both have a holding cost, and one of them is above 0."""
    if not other or other.holding_cost is None or plan.holding_cost is None:
        return None
    return (
        other.holding_cost - plan.holding_cost if other.holding_cost or plan.holding_cost else None
    )


def whole_saving(plan: PlanFields) -> float | None:
    """The saving, with holding cost if that is known on both sides."""
    if plan.saving is None:
        return None
    return plan.saving + (holding_saved(plan, plan.staying_put) or 0)


def payback(plan: PlanFields) -> str | None:
    """The period by whose end the plan is ahead of staying put for good, holding cost aside."""
    if not plan.moves or (plan.saving or 0) <= 0 or (whole_saving(plan) or 0) <= 0:
        return None
    if not (staying := plan.staying_plan.period_costs if plan.staying_plan else ()):
        return None
    periods = [each.period for each in plan.periods]
    so_far = itertools.accumulate(
        sum(dataclasses.astuple(costs)) - sum(dataclasses.astuple(each.costs))
        for each, costs in zip(plan.periods[:-1], staying, strict=False)
    )
    least = -_NOISE * plan.total_cost
    behind = max((k for k, gain in enumerate(so_far) if gain < least), default=-1)
    return periods[max(behind + 1, periods.index(plan.moves[0].period))]


def machines_moved(plan: PlanFields) -> int:
    """What `max_moves` limits."""
    return sum(move.count for move in plan.moves if move.from_cell)


def break_even(plan: PlanFields) -> float | None:
    """The plan's relocation cost at which it would save nothing."""
    saving = whole_saving(plan)
    if saving is None or not machines_moved(plan):
        return None
    most = plan.costs.relocation + saving
    return most if most > 0 else None


def list_prices(plan: PlanFields) -> list[tuple[Purchase, float | None]]:
    """Each purchase with its price, which the plant may give though the plan leaves it out."""
    prices = {machine.name: machine.price for machine in plan.plant.machines} if plan.plant else {}

    def price(each: Purchase) -> float | None:
        one = prices.get(each.machine)
        return each.cost if each.cost is not None or one is None else one * each.count

    return [(each, price(each)) for each in plan.purchases]


def added_by_staying(plan: PlanFields) -> Counter[str]:
    """The most copies of each type that staying put has in the cells beyond today's."""
    return _added(plan, plan.staying_plan.schedule if plan.staying_plan else ())


def staying_buys_too(plan: PlanFields) -> bool:
    """Whether staying put has as many copies of each type that the plan buys."""
    planned, staying = _added(plan, plan.schedule), added_by_staying(plan)
    return all(0 < planned[each.machine] <= staying[each.machine] for each in plan.purchases)


def travel(plan: PlanFields, period: str = "") -> tuple[Travel | None, Travel | None]:
    """Between cells, in the plan and by staying put. A family plan counts no trips."""
    if plan.method != "flow":
        return None, None

    def of(traffic: Sequence[Traffic]) -> Travel:
        return _summed(each for each in traffic if period in ("", each.period))

    return of(plan.traffic), of(plan.staying_plan.traffic) if plan.staying_plan else None


def _added(plan: PlanFields, schedule: Sequence[CellPeriod]) -> Counter[str]:
    if not plan.plant:
        return Counter()
    by_period: dict[str, Counter[str]] = {}
    for entry in schedule:
        by_period.setdefault(entry.period, Counter()).update(entry.machines)
    most: Counter[str] = Counter()
    for copies in by_period.values():
        most |= copies
    for each in plan.plant.layout:
        most[each.machine] -= each.count or 0
    return +most


def _summed(traffic: Iterable[Traffic]) -> Travel:
    ways = [(each.trips, each.distance) for each in traffic]
    return Travel(sum((n for n, _ in ways), 0.0), sum((n * length for n, length in ways), 0.0))
