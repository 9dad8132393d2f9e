"""The routes of a whole plan."""

from collections.abc import Sequence

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.routing.exact import exact_routes
from cellplan_services.assignment.flow.routing.router import Router, by_period
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.flow.routing.ties import steadied
from cellplan_services.watch import Watch


def cheapest(routers: Sequence[Router], placed: Ints, watch: Watch) -> RouteTable:
    """The cheapest routes that make the most. They are found whatever the time limit."""
    copies = routers[0].problem.with_shared(placed)
    tables = by_period(lambda router, k: exact_routes(router, copies, k, watch), routers, watch)
    return steadied(RouteTable.joined(tables), copies, watch)
