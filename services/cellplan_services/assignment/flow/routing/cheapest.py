"""The routes of a whole plan."""

from collections.abc import Sequence

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.exact import exact_routes
from cellplan_services.assignment.flow.routing.router import Router, by_period
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.flow.routing.ties import steadied
from cellplan_services.kernels import THREADS
from cellplan_services.watch import Watch


def cheapest(routers: Sequence[Router], placed: Ints, watch: Watch) -> RouteTable:
    """The cheapest routes that make the most. They are found whatever the time limit."""
    copies = routers[0].problem.with_shared(placed)
    tables = by_period(lambda router, k: exact_routes(router, copies, k, watch), routers, watch)
    return steadied(RouteTable.joined(tables), copies, watch)


def for_all_demand(problem: FlowProblem, placed: Ints, watch: Watch) -> RouteTable:
    """The same, but a period that lacks hours overloads its machines, which is quick to find."""
    copies = problem.with_shared(placed)

    def routes(router: Router, k: int) -> RouteTable:
        is_short = router.solve(copies, k).short > 0
        return router.table(k) if is_short else exact_routes(router, copies, k, watch)

    tables = by_period(routes, [Router(problem) for _ in range(THREADS)], watch)
    return steadied(RouteTable.joined(tables), copies, watch)
