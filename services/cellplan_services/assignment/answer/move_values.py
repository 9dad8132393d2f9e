"""What each of a plan's moves is worth: how much dearer the plan is without it."""

import dataclasses
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.answer.move_groups import (
    Group,
    Step,
    done,
    grouped,
    read_steps,
    undone,
)
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.watch import Watch
from cellplan_services.wording import counted

_FIRST_FEW = 5
# Machine types x cells x periods x moves. Past this, only the dearest moves are looked at.
_MOST_ENTRIES = 2e7


class MovePricing(Protocol):
    """How a method prices a placement near the plan's. Costs are by period."""

    def guess(self, placed: Ints) -> float:
        """Roughly what the placement costs, up to a constant, to tell large moves from small."""

    def near_plan(self, placed: Ints) -> Floats | None:
        """None if it leaves more work undone than the plan."""

    def near_staying(self, placed: Ints) -> float | None:
        """The total for one near staying put. None if it leaves more undone, or would take long."""

    def is_spent(self) -> bool:
        """Whether valuing has had its share of the work."""


class _Valued(NamedTuple):
    group: Group
    gains: Floats | None  # by period, money; None if the plan needs the group


def add_move_values(
    plan: plan_pb2.Plan,
    floor: Floor,
    placements: tuple[Ints, Ints | None],
    pricing: MovePricing,
    watch: Watch,
) -> None:
    """`placements` are the plan's and that of staying put."""
    placed, staying = placements
    steps = read_steps(floor, plan.moves)
    dearest = sorted(steps, key=lambda step: -plan.moves[step.row].cost)
    steps = sorted(dearest[: int(_MOST_ENTRIES / placed.size)])
    if watch.seconds_left() > 0 and steps:
        groups = grouped(floor, placed, steps, watch)
        if staying is not None:  # A limit that staying put keeps is no reason to need a move.
            lax = dataclasses.replace(floor, least=np.zeros_like(floor.least))
            groups = [group for group in groups if lax.allows(undone(placed, group))]
        valued = _Valuer(floor, placed, pricing, watch).all(groups)
        valued.sort(key=lambda each: np.inf if each.gains is None else -each.gains.sum())
        for each in valued:
            _add_group(plan, floor, each)
        if staying is not None and plan.saving > 0:
            _add_savings_so_far(plan, floor, staying, valued, pricing, watch)
    if left_out := sum(not move.HasField("group") for move in plan.moves):
        plan.warnings.add(
            code="moves_not_valued",
            message=f"No value was worked out for {left_out:,} of the "
            f"{counted(len(plan.moves), 'move')}. To save time, those that look largest come "
            "first, and one that is tied to many others is left out.",
        )


class _Valuer:
    def __init__(self, floor: Floor, placed: Ints, pricing: MovePricing, watch: Watch) -> None:
        self._floor, self._placed, self._pricing, self._watch = floor, placed, pricing, watch
        self._costs = pricing.near_plan(placed)

    def all(self, groups: Sequence[Group]) -> list[_Valued]:
        guess = self._pricing.guess
        largest = sorted(groups, key=lambda group: -guess(undone(self._placed, group)))
        valued = {
            group: self._value(group) for group in itertools.takewhile(self._may_go_on, largest)
        }
        for one, other in itertools.takewhile(self._may_go_on, _neighbours(list(valued))):
            if one in valued and other in valued:
                both = self._value(one | other)
                if _only_work_together(both, valued[one], valued[other]):
                    del valued[one], valued[other]
                    valued[both.group] = both
        return list(valued.values())

    def _may_go_on(self, _: object) -> bool:
        self._watch.check()
        return not self._pricing.is_spent() and self._watch.seconds_left() > 0

    def _value(self, group: Group) -> _Valued:
        without = undone(self._placed, group)
        costs = self._pricing.near_plan(without) if self._floor.allows(without) else None
        return _Valued(group, None if costs is None or self._costs is None else costs - self._costs)


def _neighbours(groups: Sequence[Group]) -> Iterator[tuple[Group, Group]]:
    """Single moves between the same two cells in the same period, either way."""
    alike: dict[tuple[int, frozenset[int | None]], list[Group]] = {}
    for group in groups:
        step, *more = group
        if not more and None not in (ends := frozenset((step.source, step.target))):
            alike.setdefault((step.period, ends), []).append(group)
    for moves in alike.values():
        yield from itertools.combinations(moves, 2)


def _only_work_together(both: _Valued, one: _Valued, other: _Valued) -> bool:
    """Whether making either move without the other is dearer than making neither."""
    if both.gains is None or one.gains is None or other.gains is None:
        return False
    return bool(both.gains.sum() < min(one.gains.sum(), other.gains.sum()))


def _add_group(plan: plan_pb2.Plan, floor: Floor, valued: _Valued) -> None:
    moves = [plan.moves[step.row] for step in valued.group]
    group = plan.move_groups.add(number=len(plan.move_groups) + 1, needed=valued.gains is None)
    group.cost = sum(sorted(move.cost + _price_paid(plan, move) for move in moves))
    if valued.gains is not None:
        so_far = valued.gains.cumsum()
        so_far[np.abs(so_far) <= 1e-9 * plan.total_cost] = 0
        group.saves = so_far[-1]
        if so_far[-1] >= 0:
            behind = np.flatnonzero(so_far < 0).max(initial=-1)
            group.pays_back_in = floor.periods[max(behind + 1, min(valued.group).period)]
    for move in moves:
        move.group = group.number
        for name in ("saves", "pays_back_in"):
            if group.HasField(name):
                setattr(move, name, getattr(group, name))


def _price_paid(plan: plan_pb2.Plan, move: plan_pb2.Move) -> float:
    """A move's share of the machines of its type that are bought in its period."""
    if move.HasField("from_cell"):
        return 0.0
    same = move.period, move.machine
    paid = sum(each.cost for each in plan.purchases if (each.period, each.machine) == same)
    installs = (m for m in plan.moves if (m.period, m.machine) == same and not m.from_cell)
    return paid and paid * move.count / sum(each.count for each in installs)


def _add_savings_so_far(
    plan: plan_pb2.Plan,
    floor: Floor,
    staying: Ints,
    ranked: Sequence[_Valued],
    pricing: MovePricing,
    watch: Watch,
) -> None:
    for n, group in enumerate(plan.move_groups[:_FIRST_FEW], 1):
        if group.needed or watch.seconds_left() <= 0:
            return
        steps = [step for each in ranked[:n] for step in each.group]
        if (cost := _cost_with_only(steps, floor, staying, pricing)) is not None:
            group.saving_so_far = plan.staying_put.total_cost - cost


def _cost_with_only(
    steps: Sequence[Step], floor: Floor, staying: Ints, pricing: MovePricing
) -> float | None:
    """The cost of staying put but for these steps. None if no way was found to do that.

    Staying put may add machines that the steps make needless, or that take their room or their
    budget of changes. Such types are left as they are today, the least missed first.
    """
    today = floor.as_today
    added = set(np.flatnonzero((staying != today).any(axis=(1, 2))).tolist())

    def without(types: set[int]) -> Ints | None:
        is_dropped = np.isin(np.arange(len(today)), [*types])
        return done(np.where(is_dropped[:, None, None], today, staying), steps)

    def cheapest(choices: Iterable[set[int]]) -> tuple[bool, float, set[int]] | None:
        ways = [(way, types) for types in choices if (way := without(types)) is not None]
        allowed = [(way, types) for way, types in ways if floor.allows(way)]
        priced = [(pricing.near_staying(way), types) for way, types in allowed or ways]
        known = [(bool(allowed), cost, types) for cost, types in priced if cost is not None]
        return min(known, key=lambda each: each[1], default=None)

    alike = added & {step.machine for step in steps}
    best = cheapest([alike, set()] if alike else [set()])
    while best and not best[0]:
        best = cheapest([best[2] | {i} for i in sorted(added - best[2])])
    return best[1] if best else None
