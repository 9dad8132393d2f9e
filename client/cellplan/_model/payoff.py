"""What a plan spends and saves against staying put: sums and differences of its own figures."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cellplan._model.figures import Figures, Purchase, Traffic
from cellplan._model.plan_fields import CellPeriod, PlanFields

_NOISE = 1e-9  # as a share of the total cost


class Charge(NamedTuple):
    """One kind of cost. It has no period if the plan gives only its total."""

    period: str | None
    kind: str
    cost: float


class Payback(NamedTuple):
    period: str
    is_exact: bool  # If not, it may be sooner.


class Travel(NamedTuple):
    trips: float
    distance: float


def charges(plan: PlanFields) -> Iterator[Charge]:
    """They add up to the total cost."""
    for each in plan.periods:
        for kind, cost in dataclasses.asdict(each.costs).items():
            if cost:
                yield Charge(each.period, kind, cost)


def staying_charges(plan: PlanFields) -> Iterator[Charge]:
    """The same for staying put, of whose costs a plan dates only the trips."""
    if not plan.staying_put:
        return
    carried: dict[str, float] = {}
    for each in plan.staying_plan.traffic if plan.staying_plan else ():
        carried[each.period] = carried.get(each.period, 0) + each.cost
    yield from (Charge(period, "transfer", cost) for period, cost in carried.items() if cost)
    total = plan.staying_put.total_cost
    if abs(rest := total - sum(carried.values())) > _NOISE * total:
        yield Charge(None, "other", rest)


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


def payback(plan: PlanFields) -> Payback | None:
    """The period by whose end the plan is ahead of staying put for good, holding cost aside.

    What staying put spends at no known time is counted last, so this is never too early.
    """
    if not plan.moves or (plan.saving or 0) <= 0 or (whole_saving(plan) or 0) <= 0:
        return None
    gains: dict[str | None, float] = {each.period: 0.0 for each in plan.periods}
    for sign, side in (1, staying_charges(plan)), (-1, charges(plan)):
        for charge in side:
            gains[charge.period] = gains.get(charge.period, 0) + sign * charge.cost
    undated, periods = gains.pop(None, 0), [each.period for each in plan.periods]
    so_far = list(itertools.accumulate(gains.values()))[:-1]

    def ahead_from(head_start: float) -> str:
        least = -_NOISE * plan.total_cost - head_start
        behind = max((k for k, gain in enumerate(so_far) if gain < least), default=-1)
        return periods[max(behind + 1, periods.index(plan.moves[0].period))]

    return Payback(ahead_from(0), ahead_from(0) == ahead_from(undated))


def break_even(plan: PlanFields) -> float | None:
    """The plan's relocation cost at which it would save nothing."""
    saving = whole_saving(plan)
    if saving is None or not any(move.from_cell for move in plan.moves):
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
