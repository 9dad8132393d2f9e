"""The simplex method as Python sees it, and two threads of it at once."""

import copy
import dataclasses
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing import basis, simplex
from cellplan_services.assignment.flow.routing.load_curve import load_curve
from cellplan_services.assignment.flow.routing.paths import new_shop
from cellplan_services.assignment.flow.routing.queues import new_queues
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.kernels import kernel_threads
from cellplan_services.watch import Watch

Result = TypeVar("Result")


class Outcome(NamedTuple):
    """What routes come to. The first counts for most."""

    short: float  # hours
    over: float  # hours past the load limit
    cost: float  # money, with the estimate of holding


class Router:
    """Keeps each period's last routes, to start from. It serves one thread."""

    def __init__(self, problem: FlowProblem) -> None:
        self._rationing: Router | None = None
        self.change_demand(problem)
        rows = len(problem.machines) * problem.outside
        self.lp = basis.new_simplex(self.shop, rows)
        # A slot for each period, and then one more each for a trial.
        self.routes = basis.new_routes(self.shop, 2 * problem.periods, rows)
        self._latest = 0  # the period that was solved last, from which a new one starts

    @property
    def work(self) -> int:
        """All that it has done, in units of about a nanosecond that are the same everywhere."""
        return int(self.lp.counts[basis.WORK])

    def interrupt(self, stop: bool = True) -> None:
        """From any thread: settle for routes that are possible, though not the cheapest."""
        self.lp.counts[basis.STOP] = stop

    def change_demand(self, problem: FlowProblem) -> None:
        """Go on from the same routes, with a problem that differs only by how much is wanted."""
        queues = new_queues(problem)
        self.problem, self.curve = problem, load_curve(problem, queues)
        self.shop = new_shop(problem, queues, self.curve)
        if self._rationing:
            self._rationing.change_demand(self._with_unmade_bought())

    def _with_unmade_bought(self) -> FlowProblem:
        problem, cost = self.problem, self.problem.subcontract_cost
        dear = np.where(np.isinf(cost), self.shop.shortage_cost * problem.work_a_piece, cost)
        return dataclasses.replace(problem.without_load_limit(), subcontract_cost=dear)

    def rationed(self, copies: Ints, k: int) -> RouteTable:
        """Routes that leave pieces unmade in place of hours short, as if they were bought dearly.

        They are nearly always the best, but only HiGHS can put making before money for certain.
        """
        if not self._rationing:  # It shares the room to work in, and so the count of work too.
            twin = copy.copy(self)
            twin.change_demand(self._with_unmade_bought())
            twin.routes = basis.new_routes(twin.shop, len(self.routes.period), len(self.lp.load))
            self._rationing = twin
        self._rationing.solve(copies, k)
        table, cost = (
            RouteTable.in_slot(self.problem, self._rationing.routes, k),
            self.problem.subcontract_cost,
        )
        return table.take(np.flatnonzero(~table.bought | np.isfinite(cost[table.part])))

    def attempt(self, copies: Ints, k: int, gain: float = 0.0) -> Outcome:
        """Route a period, and do not keep the routes.

        `copies` is a placement with the shared machines. For `gain`, see `simplex.reroute`.
        """
        routes, trial = self.routes, self.problem.periods + k
        old = k if routes.period[k] == k else self._latest
        now = np.ascontiguousarray(copies[:, :, k])
        simplex.reroute(self.shop, self.lp, k, now, routes, old, trial, float(gain))
        return Outcome(routes.short.item(trial), routes.over.item(trial), routes.cost.item(trial))

    def solve(self, copies: Ints, k: int, gain: float = 0.0) -> Outcome:
        """The same, and keep them."""
        outcome = self.attempt(copies, k, gain)
        basis.copy_slot(self.routes, self.problem.periods + k, k)
        self._latest = k
        return outcome

    def solve_all(self, copies: Ints, watch: Watch, gain: float = 0.0) -> Outcome:
        """The same for every period."""
        periods = watch.checking(range(self.problem.periods))
        return Outcome(*np.sum([self.solve(copies, k, gain) for k in periods], axis=0).tolist())

    def table(self, k: int) -> RouteTable:
        return RouteTable.in_slot(self.problem, self.routes, k)

    def all_routes(self) -> RouteTable:
        return RouteTable.joined([self.table(k) for k in range(self.problem.periods)])


def together(
    tasks: Sequence[Callable[[], Result]],
    routers: Sequence[Router],
    watch: Watch,
    meanwhile: Callable[[], bool] = lambda: False,
) -> list[Result]:
    """Run tasks side by side. A cancel interrupts their routers, as does a true `meanwhile`."""
    for router in routers:
        router.interrupt(False)
    with kernel_threads() as pool:
        futures = [pool.submit(task) for task in tasks]
        while wait(futures, timeout=0.2).not_done:
            if watch.cancelled or meanwhile():
                for router in routers:
                    router.interrupt()
    watch.check()
    return [future.result() for future in futures]


def by_period(
    task: Callable[[Router, int], Result], routers: Sequence[Router], watch: Watch
) -> list[Result]:
    """Run a task for each period. The routers take the periods in turn, always the same ones."""
    periods, count = routers[0].problem.periods, len(routers)

    def share(lane: int) -> list[Result]:
        return [task(routers[lane], k) for k in watch.checking(range(lane, periods, count))]

    shares = together([partial(share, lane) for lane in range(count)], routers, watch)
    return [shares[k % count][k // count] for k in range(periods)]
