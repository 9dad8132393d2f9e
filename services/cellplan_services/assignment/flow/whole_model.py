"""The whole flow model as one integer program.

Each lot (a part in a period) flows as a share through its operations and the cells.
"""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.floor_model import FloorModel
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.watch import Watch

_STATION_ROWS = "hours", "overtime", "limit"


class Slack(NamedTuple):
    """How far a plan may fall short, over all periods."""

    hours_unmade: float = 0
    hours_over: float = 0  # past the load limit


class WholeModel(FloorModel):
    def __init__(self, problem: FlowProblem, slack: Slack) -> None:
        super().__init__(problem)
        self._hours_unmade, self._hours_over = slack
        self._add_hours()
        for p, k in np.argwhere(problem.demand > 0).tolist():
            self._add_lot(p, k)

    def cheapest(
        self, start: Ints | None, options: dict[str, float], watch: Watch
    ) -> tuple[Ints | None, float]:
        return self._solve(self._problem.money_scale / 100, start, options, watch)

    def _add_hours(self) -> None:
        problem, types = self._problem, len(self._most)
        for i, k in np.argwhere(problem.fleet.hours_a_copy > 0).tolist():
            for j in range(problem.outside) if i < types else [problem.outside]:
                self._add_station(i, j, k)

    def _add_station(self, i: int, j: int, k: int) -> None:
        """Its rows are counted in copies."""
        problem, at = self._problem, (i, j, k)
        a_copy, share = problem.fleet.hours_a_copy[i, k], problem.prices.max_overtime[i]
        hours, overtime, limit = (self._at_most((name, *at)) for name in _STATION_ROWS)
        supply = [(hours, 1), (overtime, share), (limit, (1 + share) * problem.load_limit[i, k])]
        if j == problem.outside:
            for row, each in supply:
                self._at_most(row, each * problem.shared_copies[i - len(self._most), k])
        else:
            self._put(self._copies[at], [(row, -each) for row, each in supply])
        self._column(problem.prices.overtime[i] * a_copy, [(hours, -1), (overtime, 1)])
        if self._hours_over:
            over = self._at_most("over", 1 + 1e-7)
            self._column(0, [(limit, -1), (over, a_copy / self._hours_over)])

    def _add_lot(self, p: int, k: int) -> None:
        """A row ("at", p, k, operation, cell) holds the share that is there after the operation."""
        problem, routings, outside = self._problem, self._problem.routings, self._problem.outside
        pieces, first, end = problem.demand[p, k], *routings.first_operation[p : p + 2]
        fare = pieces * problem.trips_a_piece[p] * problem.transfer_cost[k]
        self._limits["at", p, k, first - 1, outside] = -1, -1
        if np.isfinite(problem.subcontract_cost[p]):
            self._column(
                pieces * problem.subcontract_cost[p], [(("at", p, k, first - 1, outside), -1)]
            )
        elif self._hours_unmade:
            weight = pieces * problem.work_a_piece[p] / self._hours_unmade
            unmade = self._at_most("unmade", 1 + 1e-7)
            self._column(0, [(("at", p, k, first - 1, outside), -1), (unmade, weight)])
        places = {outside}
        for o in range(first, end):
            ways, reached = range(*routings.first_way[o : o + 2]), set()
            for way in ways:
                i, hours = routings.machine[way], pieces * routings.hours[way]
                is_shared = i >= len(self._most)
                if is_shared and not problem.shared_copies[i - len(self._most), k]:
                    continue
                for j in sorted(places) if is_shared else range(outside):
                    source = ("at", p, k, o - 1, j) if is_shared else ("to", p, k, o, j)
                    place = i, outside if is_shared else j, k
                    load = hours / problem.fleet.hours_a_copy[i, k]
                    terms = [(source, -1.0), (("hours", *place), load)]
                    terms += [(("limit", *place), load)] if problem.load_limit[i, k] < 1 else []
                    terms += [(("at", p, k, o, j), 1)] if o + 1 < end else []
                    share = self._column(hours * problem.prices.hourly[i], terms)
                    if not is_shared:  # The hours imply it, but this makes the bound far tighter.
                        self._put(share, [(self._at_most(("there", p, o, *place)), 1)])
                        self._put(self._copies[place], [(("there", p, o, *place), -1)])
                    self._heed_pin(share, p, k, o, place[1])
                    reached.add(j)
            for a in sorted(places):
                for b in range(outside):
                    terms = [(("at", p, k, o - 1, a), -1), (("to", p, k, o, b), 1)]
                    self._column(fare * problem.distance[a, b], terms)
            places = reached
