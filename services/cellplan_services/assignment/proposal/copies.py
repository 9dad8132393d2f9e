"""Where the copies of a type stand, if it has several, and which duplicates help most.

A layout is machine x cell, in copies.
"""

from collections.abc import Iterator

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.router import Router
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.grouping import Grouping
from cellplan_services.watch import Watch

_TRIED = 12  # changes at each step: those that the trips speak for most
_WORK = 6e8  # for one layout; see Router.work
_WORTH_HAVING = 1e-6


class Arranger:
    def __init__(self, problem: FlowProblem, watch: Watch) -> None:
        """The problem has one period."""
        self._problem, self._router, self._watch = problem, Router(problem), watch

    def arranged(self, grouping: Grouping, may_split: Bools) -> Ints:
        """Each type starts in its own cell. Its spare copies then go where they save most trips."""
        copies = self._problem.floor.most[:, 0]
        layout: Ints = (grouping.cell_of[:, None] == np.arange(grouping.cells)) * copies[:, None]
        if not (may_split := may_split & (copies > 1)).any():
            return layout
        spread = self._by_work(layout, may_split)
        if self._is_sound(spread, layout) and self._rank(spread) < self._rank(layout):
            layout = spread
        while self._router.work < _WORK:
            if (better := self._best(layout, self._moved(layout, may_split))) is None:
                break
            layout = better
        return layout

    def with_duplicate(self, layout: Ints) -> Ints | None:
        """With the one more copy that saves most trips. None if none saves any."""
        return self._best(layout, self._added(layout))

    def _by_work(self, layout: Ints, may_split: Bools) -> Ints:
        """Each part is taken to stay in the cell that has most of its machines."""
        routings, first = self._problem.routings, self._problem.routings.first_way[:-1]
        home = (Visits.of(self._problem).incidence @ (layout > 0)).argmax(axis=1)
        first = first[routings.machine[first] < len(layout)]
        part, hours = routings.part_of_way[first], np.zeros(layout.shape)
        work = self._problem.demand[part, 0] * routings.hours[first]
        np.add.at(hours, (routings.machine[first], home[part]), work)
        spread = layout.copy()
        for i in np.flatnonzero(may_split & hours.any(axis=1)):
            wanted = layout[i].sum() * hours[i] / hours[i].sum()
            spread[i] = wanted
            spread[i, np.argsort(spread[i] - wanted)[: layout[i].sum() - spread[i].sum()]] += 1
        return spread

    def _added(self, layout: Ints) -> Iterator[Ints]:
        for i, j in self._wanted(layout, np.ones(len(layout), bool)):
            more = layout.copy()
            more[i, j] += 1
            yield more

    def _moved(self, layout: Ints, may_split: Bools) -> Iterator[Ints]:
        loads = self._router.table(0).loads(self._copies(layout))[: len(layout), :-1, 0]
        for i, j in self._wanted(layout, may_split):
            is_source = (layout[i] > 0) & (np.arange(layout.shape[1]) != j)
            if is_source.any():
                moved = layout.copy()
                moved[i, np.where(is_source, loads[i] / layout[i].clip(1), np.inf).argmin()] -= 1
                moved[i, j] += 1
                yield moved

    def _wanted(self, layout: Ints, types: Bools) -> Iterator[tuple[int, int]]:
        """Types and cells, by the trips that the cell's work makes to the type elsewhere."""
        routes, trips = self._router.table(0), np.zeros(layout.shape)
        route, source, target = routes.crossings
        for one, other in (source, target), (target, source):
            np.add.at(trips, (routes.machine[one], routes.cell[other]), routes.trips[route])
        trips *= types[:, None]
        for n in np.argsort(-trips, axis=None, kind="stable")[:_TRIED].tolist():
            if trips.flat[n]:
                yield divmod(n, layout.shape[1])

    def _best(self, layout: Ints, others: Iterator[Ints]) -> Ints | None:
        """The others are made from the router's routes, so the layout is routed first."""
        short, over, trips = self._rank(layout)
        best, least = None, (short, over, trips * (1 - _WORTH_HAVING))
        at_work = self._cells_at_work()
        for other in list(others):
            if self._is_sound(other, layout) and (rank := self._rank(other)) < least:
                is_kept_at_work = (self._cells_at_work() >= at_work).all()
                best, least = (other, rank) if is_kept_at_work else (best, least)
        return best

    def _cells_at_work(self) -> Bools:
        """By the last routes. One cell that does everything has no trips, and is no design."""
        return np.isin(range(self._problem.outside), self._router.table(0).cell)

    def _rank(self, layout: Ints) -> tuple[float, float, float]:
        self._watch.check()
        short, over, trips = self._router.solve(self._copies(layout), 0)
        return round(short, 3), round(over, 3), trips

    def _copies(self, layout: Ints) -> Ints:
        return self._problem.with_shared(layout[:, :, None])

    @staticmethod
    def _is_sound(layout: Ints, before: Ints) -> bool:
        """No cell falls below two machines, or grows past half of the types or the copies."""

        def largest(each: Ints) -> Floats:
            types = (each > 0).sum(axis=0).max() / each.any(axis=1).sum()
            return np.array([types, each.sum(axis=0).max() / each.sum()])

        is_bounded = layout.shape[1] == 2 or (largest(layout) <= largest(before).clip(0.5)).all()
        return bool(is_bounded and (layout.sum(axis=0) >= before.sum(axis=0).clip(max=2)).all())
