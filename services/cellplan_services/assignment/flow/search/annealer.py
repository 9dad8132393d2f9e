"""One thread's means to price a placement and to improve it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.router import Outcome, Router
from cellplan_services.assignment.flow.search import rerouting, units
from cellplan_services.assignment.flow.search.estimates import new_offers
from cellplan_services.assignment.flow.search.placement import (
    RELUCTANCE,
    as_placed,
    excess,
    new_placement,
)
from cellplan_services.assignment.flow.search.proposals import MOST_CHANGES, new_choices
from cellplan_services.assignment.flow.search.relocating import relocate
from cellplan_services.assignment.flow.search.workspace import AnnealState, Workspace, new_memory
from cellplan_services.kernels import Dice, by_reference
from cellplan_services.watch import Watch

# A short stage is not late for the time that it takes to load a kernel, or to get a core.
_GRACE_SECONDS = 2.0
_SLICE, _FEWEST_SLICES = 30_000_000, 40
# Offers are taken afresh after this many changes for each machine type.
_LIFE = 0.3
# A part changes its route to save this share of the coldest heat.
_GAIN = 0.02
# Up to this many routing steps, solving is cheap enough to give long shots this share of the work.
_CHEAP_STEPS, _EXPLORATION = 300, 0.25


@dataclass(frozen=True)
class Priced:
    placed: Ints
    short: float  # hours
    over: float  # hours past the load limit
    cost: float  # money, with the estimate of holding
    rank: tuple[bool, float, float, float]
    """Lowest for the best: within the floor's limits, and then by the three above in turn."""

    @classmethod
    def of(cls, problem: FlowProblem, placed: Ints, routed: Outcome) -> "Priced":
        floor, cost = problem.floor, problem.machine_cost(placed) + routed.cost
        reluctance = RELUCTANCE * problem.money_scale * floor.change_counts(placed).sum()
        short, over = (float(f"{hours:.6g}") for hours in (routed.short, routed.over))
        rank = not floor.allows(placed), short, over, cost + reluctance
        return cls(placed, routed.short, routed.over, cost, rank)

    @property
    def is_allowed(self) -> bool:
        return not self.rank[0]


class Cooling(NamedTuple):
    hot: float  # money
    cold: float  # money
    work: int  # as in Router.work
    seconds: float  # that it may take of a time limit


class Annealer:
    def __init__(self, problem: FlowProblem, watch: Watch) -> None:
        self.problem, self.router, self._watch = problem, Router(problem), watch
        self._offers, self._choices = new_offers(problem), new_choices(problem)
        shape = problem.periods, len(problem.machines), problem.outside + 1
        self._memory = new_memory(shape, int(_LIFE * len(problem.machines)))
        self._last: Priced | None = None  # whose routes the router has

    def price(self, placed: Ints, gain: float = 0.0) -> Priced:
        if self._last is None or not np.array_equal(placed, self._last.placed):
            routed = self.router.solve_all(self.problem.with_shared(placed), self._watch, gain)
            self._last = Priced.of(self.problem, placed, routed)
        return self._last

    def reroute(self, placed: Ints, cooling: Cooling, dice: Dice) -> Priced:
        """Anneal a placement that the floor allows, as in `rerouting`."""
        problem, router, gain = self.problem, self.router, _GAIN * cooling.cold
        start = self.price(placed, gain)
        if not len(self._choices.movable):
            return start
        placement = new_placement(problem, placed)
        self._memory.version[:] += self._memory.life + 1
        state = AnnealState(
            dice=dice,
            changes=np.zeros((MOST_CHANGES, 5), np.int64),
            chosen=np.zeros((MOST_CHANGES, 5), np.int64),
            estimates=np.zeros(problem.periods),
            score=np.zeros(3),
            best=placement.copies.copy(),
            shortage_cost=1e6 * float(self._offers.dear.max()),
            gain=gain,
            exploration=_EXPLORATION * min(1, _CHEAP_STEPS / len(problem.routings.machine)),
        )
        parts = router.shop, router.lp, router.routes, placement, self._choices, self._offers
        workspace = by_reference(Workspace(*parts, self._memory, by_reference(state)))
        before, self._last = router.work, None
        for heat, work in self._slices(cooling):
            rerouting.anneal(workspace, heat, before + work)
        end = self.price(as_placed(problem, state.best), gain)
        return min(start, end, key=lambda either: either.rank)

    def relocate(self, placed: Ints, cooling: Cooling, dice: Dice) -> Priced:
        """Anneal any placement towards one that the floor allows, as in `relocating`."""
        problem, gain = self.problem, _GAIN * cooling.cold
        start = self.price(placed, gain)
        if problem.outside < 2 or not (placed > problem.floor.stays[:, :, None]).any():
            return start
        placement = new_placement(problem, placed)
        routes = [*map(self.router.table, range(problem.periods))]
        state = units.new_units(problem, placed, routes, excess(placement), dice)
        before = state.cell.copy()
        for heat, work in self._slices(cooling):
            relocate(state, placement, heat, work)
        return self.price(units.moved(placed, state.machine, before, state.best), gain)

    def _slices(self, cooling: Cooling) -> Iterator[tuple[float, int]]:
        """Each slice's heat, and the work done by its end. One that is late cools faster."""
        watch, slices = self._watch, max(_FEWEST_SLICES, cooling.work // _SLICE)
        started, cooled = watch.seconds_used(), 0.0
        seconds = max(cooling.seconds, min(_GRACE_SECONDS, watch.seconds_left() / 3), 1e-9)
        for n in range(slices):
            late = 1.25 * (watch.seconds_used() - started) / seconds - 0.25
            cooled = max(cooled + (n > 0) / slices, late)
            watch.cut_short |= cooled == late
            if watch.time_is_up() or cooled >= 1:
                return
            heat = cooling.hot * (cooling.cold / cooling.hot) ** cooled
            yield heat, cooling.work * (n + 1) // slices
