"""The placement that makes the most, as an integer program.

Trips and money have no bearing on that. So work needs a cell only where a pin holds it, and the
program is far smaller than the whole model.
"""

from collections.abc import Hashable

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.floor_model import FloorModel
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.search.coarse import in_full, merged, run_starts, sampled
from cellplan_services.assignment.flow.search.initial import within_fleet
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_LOTS = 4_000  # With many more, a sample of the parts stands for them all.
_MOST_PLACES = 2_500  # Machine types x cells x periods. With more, periods are merged.
# Branching is limited by work and not by time, so that a plan is the same on any machine.
_NODES_BY_PLACES = 200_000
_SLIGHT = 1e-4  # A load of so few copies could hide in the solver's tolerance.


def most_delivering(problem: FlowProblem, start: Ints | None, watch: Watch) -> Ints | None:
    """The best placement found, if there was time and the floor is not too large."""
    machines, cells, periods = problem.floor.shape
    runs = min(_MOST_PLACES // (machines * cells), periods)
    if not runs or watch.time_is_up():
        return None
    smaller = problem
    if runs < periods:
        starts = run_starts(periods, runs)
        smaller, start = merged(problem, starts), None if start is None else start[:, :, starts]
    model = _DeliveryModel(sampled(smaller, max(_LOTS // runs, 1)))
    placed = model.best(start, _NODES_BY_PLACES // (machines * cells * runs), watch)
    if placed is not None:
        placed = within_fleet(problem, in_full(placed, periods))
    return placed if placed is not None and problem.floor.allows(placed) else None


class _DeliveryModel(FloorModel):
    """A row of hours is counted in copies. That of the outside holds all of a type's hours."""

    def __init__(self, problem: FlowProblem) -> None:
        super().__init__(problem)
        self._columns = [(0, upper, whole) for _, upper, whole in self._columns]
        self._offset = 0
        for p, k in np.argwhere(problem.demand > 0).tolist():
            if np.isinf(problem.subcontract_cost[p]):
                self._add_lot(p, k)

    def best(self, start: Ints | None, nodes: int, watch: Watch) -> Ints | None:
        options = {"mip_rel_gap": 1e-7, "mip_abs_gap": 0, "mip_max_nodes": nodes}
        return self._solve(self._problem.fleet.hours_a_copy.mean() / 100, start, options, watch)[0]

    def _add_lot(self, p: int, k: int) -> None:
        """The share that is unmade needs none of its operations, and the rest needs them all."""
        problem, routings, outside = self._problem, self._problem.routings, self._problem.outside
        pieces, home = problem.demand[p, k], int(problem.pinned[p, k])
        operations = range(*routings.first_operation[p : p + 2])
        done = [("done", o, k) for o in operations]
        self._limits |= dict.fromkeys(done, (1, 1))
        self._column(pieces * problem.work_a_piece[p], [(row, 1) for row in done], 1)
        for o, row in zip(operations, done, strict=True):
            for way in range(*routings.first_way[o : o + 2]):
                i = int(routings.machine[way])
                load = pieces * routings.hours[way] / problem.fleet.hours_a_copy[i, k]
                anywhere = self._column(0, [(row, 1)])
                self._load(anywhere, load, i, outside, k)
                self._heed_pin(anywhere, p, k, o, outside)
                if home != NOWHERE and i < len(self._most):
                    at_home = self._column(0, [(row, 1)])
                    for j in (home, outside):
                        self._load(at_home, load, i, j, k)

    def _load(self, share: int, load: float, i: int, j: int, k: int) -> None:
        """A share needs its hours, and a copy however few those are."""
        problem = self._problem
        if i < problem.own_types:
            hours = self._supply(("hours", i, j, k), 1 + problem.prices.max_overtime[i], i, j, k)
            self._put(share, [(hours, load)])
            if load < _SLIGHT:
                self._put(share, [(self._supply(("there", share, j), 1, i, j, k), 1)])

    def _supply(self, row: Hashable, a_copy: float, i: int, j: int, k: int) -> Hashable:
        """A row that is limited by the copies in a cell, or by all of them for the outside."""
        problem, types = self._problem, len(self._most)
        if row not in self._limits:
            self._at_most(row, a_copy * problem.shared_copies[i - types, k] if i >= types else 0)
            for cell in range(problem.outside if i < types else 0):
                if j in (cell, problem.outside):
                    self._put(self._copies[i, cell, k], [(row, -a_copy)])
        return row
