"""Checks and reads the routes that a caller gives to be priced."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services import limits
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.paths import CELL_BITS
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import positions
from cellplan_services.wording import counted, listed, quoted


def read_routes(problem: FlowProblem, routes: Sequence[plan_pb2.Route]) -> RouteTable:
    """A route that does not follow its part's routing cannot be priced, so it is a fault."""
    period_at = positions(problem.floor.periods)
    part_at: dict[str, dict[str, int]] = defaultdict(dict)  # and then by variant
    for p, variant in enumerate(problem.owners.variants):
        part_at[problem.owners.name(p)][variant] = p
    rows, stops = [], []
    with Faults() as faults:
        count = sum(len(route.stops) + 1 for route in routes)
        faults.size("routes", "routes and stops", count, 3 * limits.FLOW_STEPS_BY_PERIODS)
        faults.stop_if_any()
        reader = _StopReader(problem, faults)
        for n, route in enumerate(routes):
            field = f"routes[{n}]"
            faults.number(f"{field}.pieces", route.pieces, of=route.part)
            known = faults.known(f"{field}.period", "period", route.period, period_at)
            if not faults.known(f"{field}.part", "part", route.part, part_at):
                continue
            if route.variant not in part_at[route.part]:
                faults.add(f"{field}.variant", _no_such_variant(route, part_at[route.part]))
            elif known:
                p = part_at[route.part][route.variant]
                rows.append((period_at[route.period], p, route.pieces, not route.stops))
                stops += reader.read(f"{field}.stops", p, route)
    period, part, pieces, bought = map(np.array, zip(*rows, strict=True))
    return RouteTable(problem, period, part, pieces, bought, np.array(stops, np.int64))


def _no_such_variant(route: plan_pb2.Route, variants: Collection[str]) -> str:
    has = "no variants" if "" in variants else f"the variants {listed(variants)}"
    asked = f"there is no variant {quoted(route.variant)}" if route.variant else "is required"
    return f"{asked}, as part {quoted(route.part)} has {has}"


class _StopReader:
    def __init__(self, problem: FlowProblem, faults: Faults) -> None:
        self._problem, self._faults = problem, faults
        self._cell_at = positions((*problem.floor.cells, ""))
        self._first_way = problem.routings.first_way.tolist()
        self._machine = [problem.machines[i] for i in problem.routings.machine]

    def read(self, field: str, p: int, route: plan_pb2.Route) -> list[int]:
        problem, faults = self._problem, self._faults
        operations = range(*problem.routings.first_operation[p : p + 2])
        whose = f"{problem.owners.in_words(p)} in period {quoted(route.period)}"
        if not route.stops:
            if np.isinf(problem.subcontract_cost[p]):
                faults.add(field, f"{whose} is bought, but it has no subcontract_cost")
            return []
        if len(route.stops) != len(operations):
            has = counted(len(operations), "operation")
            faults.add(field, f"a route of {whose} has {len(route.stops)} stops for its {has}")
            return []
        stops = []
        for n, (o, stop) in enumerate(zip(operations, route.stops, strict=True)):
            first, name = self._first_way[o], problem.operations[o]
            machines = self._machine[first : self._first_way[o + 1]]
            if stop.machine not in machines:
                faults.add(
                    f"{field}[{n}].machine",
                    f"operation {quoted(name)} of {whose} is on {quoted(stop.machine)}, but its "
                    f"routing has {listed(machines)}",
                )
            elif faults.known(f"{field}[{n}].cell", "cell", stop.cell, self._cell_at):
                way = first + machines.index(stop.machine)
                is_shared = problem.routings.machine[way] >= len(problem.floor.machines)
                stops.append(way << CELL_BITS | self._cell_at["" if is_shared else stop.cell])
        return stops
