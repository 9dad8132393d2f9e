"""Prices placements near a flow plan's, for valuing its moves."""

from collections.abc import Sequence

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.flow.planning import Planned
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.paths import cheapest_routes
from cellplan_services.assignment.flow.routing.router import Router, by_period
from cellplan_services.watch import Watch

# Shares of the work that the plan took, and the least that is worth setting out with.
_VALUING, _FIRST_FEW = 0.25, 0.05
_LEAST_WORK = 2e8


class FlowMovePricing:
    """Placements come with their cells as in the answer, and go to the routers in `order`."""

    def __init__(self, planned: Planned, order: Ints, watch: Watch) -> None:
        self._order = order
        work = max(planned.work, _LEAST_WORK)
        self._plan = _Near(planned.best, planned.routers, _VALUING * work, watch)
        stayed = planned.staying_put
        self._staying = stayed and _Near(stayed, planned.staying_routers, _FIRST_FEW * work, watch)

    def guess(self, placed: Ints) -> float:
        return self._plan.guess(placed[:, self._order])

    def near_plan(self, placed: Ints) -> Floats | None:
        return self._plan.costs(placed[:, self._order])

    def near_staying(self, placed: Ints) -> float | None:
        if not self._staying or self._staying.is_spent():
            return None
        costs = self._staying.costs(placed[:, self._order])
        return None if costs is None else float(costs.sum())

    def is_spent(self) -> bool:
        return self._plan.is_spent()


class _Near:
    """The routers hold the plan's routes, each for its share of the periods."""

    def __init__(
        self, routed: RoutedPlan, routers: Sequence[Router], work: float, watch: Watch
    ) -> None:
        self._plan, self._routers, self._watch = routed, routers, watch
        self._until = self._work() + work
        self._routing = sum(routed.costs.values()) - self._machine_costs(routed.placed)
        self._short = routed.short.sum(axis=(0, 1))
        self._dual: dict[int, float] = {}

    def is_spent(self) -> bool:
        return self._work() > self._until

    def costs(self, placed: Ints) -> Floats | None:
        copies = self._plan.problem.with_shared(placed)
        changed = (placed != self._plan.placed).any(axis=(0, 1))
        if (
            self._plan.problem.sure_shortage(copies.sum(axis=1)).sum(axis=0) > self._most_short()
        ).any():
            return None

        def solve(router: Router, k: int) -> tuple[float, float]:
            return router.attempt(copies, k) if changed[k] else (self._short[k], self._routing[k])

        short, routing = np.transpose(by_period(solve, self._routers, self._watch))
        if (short > self._most_short()).any():
            return None
        costs: Floats = routing + self._machine_costs(placed)
        return costs

    def guess(self, placed: Ints) -> float:
        """From one period, with every machine's hours at the prices that they have in the plan."""
        changed = np.flatnonzero((placed != self._plan.placed).any(axis=(0, 1)))
        if not len(changed):
            return -np.inf
        k = int(changed[len(changed) // 2])
        if k not in self._dual:
            self._dual[k] = self._at_prices(self._plan.copies, k)
        rise = self._at_prices(self._plan.problem.with_shared(placed), k) - self._dual[k]
        return float(rise * len(changed) + self._machine_costs(placed).sum())

    def _at_prices(self, copies: Ints, k: int) -> float:
        """A place that is new takes the mean price of its type."""
        problem, router = self._plan.problem, self._routers[k % len(self._routers)]
        had, prices = self._plan.copies[:, :, k], router.routes.price[k]
        usual = (prices * had).sum(axis=1, keepdims=True) / had.sum(axis=1, keepdims=True).clip(1)
        router.lp.paths.price[:] = prices = np.where(had > 0, prices, usual)
        parts, now = problem.parts, np.ascontiguousarray(copies[:, :, k])
        routes, costs = np.zeros((parts, len(router.lp.entering)), np.int32), np.zeros(parts)
        cheapest_routes(router.shop, router.lp.paths, now, k, 1.0, routes, costs)
        hours = now * problem.fleet.hours_a_copy[:, k, None]
        return float((costs * problem.demand[:, k]).sum() - (prices * hours).sum())

    def _most_short(self) -> Floats:
        most: Floats = self._short * (1 + 1e-6)
        return most

    def _machine_costs(self, placed: Ints) -> Floats:
        costs: Floats = np.sum(list(self._plan.problem.machine_costs(placed).values()), axis=0)
        return costs

    def _work(self) -> int:
        return max(router.work for router in self._routers)
