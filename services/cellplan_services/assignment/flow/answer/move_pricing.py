"""Prices placements near a flow plan's, for valuing its moves."""

from functools import cached_property

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.flow.routed_plan import RoutedPlan, is_more
from cellplan_services.assignment.flow.routing.exact import exact_routes
from cellplan_services.assignment.flow.routing.paths import cheapest_routes
from cellplan_services.assignment.flow.routing.router import Router, by_period
from cellplan_services.kernels import THREADS
from cellplan_services.watch import Watch

# The share of the work that the plan took, and the least that is worth setting out with.
_VALUING, _LEAST_WORK = 0.25, 2e8
# For a period that leaves pieces unmade, and so needs HiGHS: work a routing step, and to begin.
_EXACT_WORK, _EXACT_START = 2e4, 2e6


class FlowMovePricing:
    def __init__(self, routed: RoutedPlan, work: int, watch: Watch) -> None:
        """`work` is what each thread was given for the search."""
        self._plan, self._watch = routed, watch
        self._allowed = _VALUING * max(work, _LEAST_WORK)
        self._routing = self._routing_costs(routed)
        # By period: what the plan's own routes cost beyond a router's, which heed queues less.
        self._offset = np.zeros(routed.problem.periods)
        self._dual: dict[int, float] = {}
        self._exact_work = 0.0

    @cached_property
    def _routers(self) -> list[Router]:
        """They hold the plan's routes, each for its share of the periods.

        Those of the search will not do, as they pass over small gains.
        """
        routers = [Router(self._plan.problem) for _ in range(THREADS)]
        own = by_period(lambda router, k: router.solve(self._plan.copies, k), routers, self._watch)
        if self._plan.problem.lots.are_priced:
            self._offset = self._routing - [each.cost for each in own]
        self._allowed += max(router.work for router in routers)
        return routers

    def is_spent(self) -> bool:
        return max(router.work for router in self._routers) + self._exact_work > self._allowed

    def costs(self, placed: Ints) -> Floats | None:
        problem, unmade = self._plan.problem, self._plan.hours_unmade
        copies = problem.with_shared(placed)
        changed = (placed != self._plan.placed).any(axis=(0, 1))
        if (problem.sure_shortage(copies.sum(axis=1)).any(axis=0) & (unmade == 0)).any():
            return None

        def solve(router: Router, k: int) -> float:
            """Infinite if more is left unmade."""
            if not changed[k]:
                return float(self._routing[k])
            if not unmade[k]:
                short, over, cost = router.attempt(copies, k)
                is_worse = short or is_more(over, self._plan.hours_over[k])
                return np.inf if is_worse else cost + self._offset[k]
            other = RoutedPlan(placed, exact_routes(router, copies, k, self._watch))
            router.solve(self._plan.copies, k)
            is_worse = is_more(other.hours_unmade[k], unmade[k])
            return np.inf if is_worse else float(self._routing_costs(other)[k])

        a_period = _EXACT_START + _EXACT_WORK * len(problem.routings.machine)
        self._exact_work += a_period * np.count_nonzero(changed * unmade) / THREADS
        costs = np.array(by_period(solve, self._routers, self._watch)) + self._machine_costs(placed)
        return costs if np.isfinite(costs).all() else None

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

    def _routing_costs(self, routed: RoutedPlan) -> Floats:
        costs: Floats = sum(routed.costs.values()) - self._machine_costs(routed.placed)
        return costs + routed.holding

    def _machine_costs(self, placed: Ints) -> Floats:
        costs: Floats = np.sum(list(self._plan.problem.machine_costs(placed).values()), axis=0)
        return costs
