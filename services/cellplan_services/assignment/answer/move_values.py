"""What each of a plan's moves is worth: how much dearer the plan is without it."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.answer.claims import saving_with_holding
from cellplan_services.assignment.answer.move_groups import (
    Group,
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

    def costs(self, placed: Ints) -> Floats | None:
        """What `evaluate` gives for the plan with these machines. None if they make less."""

    def is_spent(self) -> bool:
        """Whether valuing has had its share of the work."""


class _Valued(NamedTuple):
    group: Group
    gains: Floats | None  # by period, money; None if the plan needs the group


def add_move_values(
    plan: plan_pb2.Plan,
    floor: Floor,
    placed: Ints,
    pricing: MovePricing,
    watch: Watch,
) -> None:
    """The plan must have been compared with staying put."""
    steps = read_steps(floor, plan.moves)
    dearest = sorted(steps, key=lambda step: -plan.moves[step.row].cost)
    steps = sorted(dearest[: int(_MOST_ENTRIES / placed.size)])
    if watch.seconds_left() > 0 and steps:
        groups = grouped(floor, placed, steps, watch)
        if plan.HasField(
            "staying_plan"
        ):  # A limit that staying put keeps is no reason to need a move.
            lax = dataclasses.replace(floor, least=np.zeros_like(floor.least))
            groups = [group for group in groups if lax.allows(undone(placed, group))]
        valuer = _Valuer(floor, placed, pricing, watch)
        valued = valuer.all(groups)
        valued.sort(key=lambda each: np.inf if each.gains is None else -each.gains.sum())
        for each in valued:
            _add_group(plan, floor, each)
        if saving_with_holding(plan) > 0:
            _add_savings_so_far(plan, floor, valued, valuer, watch)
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
        self._costs = pricing.costs(placed)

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

    def dearer_by(self, placed: Ints | None) -> Floats | None:
        """By period, against the plan. None if the placement breaks a rule, or makes less."""
        if placed is None or self._costs is None or not self._floor.allows(placed):
            return None
        costs = self._pricing.costs(placed)
        return None if costs is None else costs - self._costs

    def _may_go_on(self, _: object) -> bool:
        self._watch.check()
        return not self._pricing.is_spent() and self._watch.seconds_left() > 0

    def _value(self, group: Group) -> _Valued:
        return _Valued(group, self.dearer_by(undone(self._placed, group)))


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
    plan: plan_pb2.Plan, floor: Floor, ranked: Sequence[_Valued], valuer: _Valuer, watch: Watch
) -> None:
    """Each is for today's layout with the first groups made, and nothing that is not listed.

    If those alone do not do the work, the groups that the plan needs are made too.
    """
    needed = [step for each in ranked if each.gains is None for step in each.group]
    for n, group in enumerate(plan.move_groups[:_FIRST_FEW], 1):
        if group.needed or watch.seconds_left() <= 0:
            return
        first = [step for each in ranked[:n] for step in each.group]
        for steps in [first, first + needed] if needed else [first]:
            if (gains := valuer.dearer_by(done(floor.as_today, steps))) is not None:
                group.saving_so_far = saving_with_holding(plan) - gains.sum()
                break
