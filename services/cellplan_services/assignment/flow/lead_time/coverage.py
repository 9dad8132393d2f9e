"""Which routes and stations get a figure, and how long each period must be simulated for that."""

import numpy as np

from cellplan_services.arrays import Bools, Floats, ratio
from cellplan_services.assignment.flow.lead_time.experiment import Length
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.queues import lots_ahead
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.model.stations import is_full

# Visits to simulate in a period. The most follows the work of the search, and keeps a plan's
# simulations under a tenth of it.
_VISITS_A_STATION, _LEAST_MOST, _MOST_A_ROOT = 4_000, 1_000_000, 70_000
_BRIEF_MOST = 3  # times the least
# A queue at a load u forgets its start after about 1 / (1 - u)² lots. It needs so many such spells
# for any figure, and is given more if there is time.
_FEWEST_SPELLS, _ENOUGH_SPELLS = 4, 20
_MATTERS = 0.1  # A wait does if it is more than this share of a route's lead time, by the formula.
# A station's queue is not known if more of its hours than this are of parts with no lot size.
_UNKNOWN_WORK = 0.1


class Coverage:
    """A place is machine x cell x period, with the shared machines and the outside."""

    def __init__(self, routed: RoutedPlan, routes: RouteTable, *, is_brief: bool) -> None:
        """`routes` are those of the plan that are made."""
        self._routed, self._routes, problem = routed, routes, routed.problem
        self._at = at = routes.machine, routes.cell, routes.period[routes.route]
        self.is_jammed = self._by_route((is_full(routed.load) | (routed.copies == 0))[at]) > 0
        """By route."""
        lacks_lot = ~problem.lots.is_known[routes.part]
        lotless = routes.take(np.flatnonzero(lacks_lot)).loads(routed.copies)
        is_vague = (lotless > _UNKNOWN_WORK * routed.hours) & (routed.load > 0)
        self.has_wait: Bools = (routed.load > 0) & ~is_full(routed.load) & ~is_vague
        """By place."""
        self.is_unknown = (lacks_lot | (self._by_route(is_vague[at]) > 0)) & ~self.is_jammed
        """By route."""
        self.is_simulated = (self._by_route(self.has_wait[at]) > 0) | self.is_stated
        """By route. The others would only use up the run."""
        self.lengths, is_unsettled = self._lengths(is_brief)
        """By period."""
        self.is_too_rare = self.is_stated & (self._by_route(is_unsettled) > 0)
        """By route: one of its stations has too few of the lots for its queue to settle."""
        self.is_unknown |= self.is_too_rare
        self.has_wait &= self._by_place(is_unsettled) == 0

    @property
    def is_stated(self) -> Bools:
        """By route."""
        return ~(self.is_jammed | self.is_unknown)

    def _lengths(self, is_brief: bool) -> tuple[list[Length], Bools]:
        """And by stop: whether its wait matters, and even the longest run would not settle it."""
        problem, routes, period = self._routed.problem, self._routes, self._at[2]
        lots = (routes.pieces / problem.lots.size[routes.part] * self.is_simulated)[routes.route]
        hours, squares = (self._by_place(lots * routes.lot_hours**n)[self._at] for n in (1, 2))
        has_wait, copies = self.has_wait[self._at], self._routed.copies[self._at].clip(1, 1e9)
        load, scatter = self._routed.load[self._at] * has_wait, problem.lots.variability**2
        rest = ratio(squares, hours) * (1 + scatter[routes.machine]) / 2
        wait = rest * lots_ahead(load, np.ones(1), np.ones(1), copies)
        lead_time = self._by_route(routes.lot_hours + routes.move_hours + wait)
        matters = wait > _MATTERS * lead_time[routes.route]
        # Small lots among large ones do little to settle a queue, so lots count by their hours.
        visits = np.bincount(period, lots, problem.periods)[period]
        a_spell = matters * visits * ratio(squares, hours**2) / (1 - load) ** 2
        wanted = np.zeros(problem.periods)
        np.maximum.at(wanted, period, _ENOUGH_SPELLS * a_spell)

        least = _VISITS_A_STATION * ((self._routed.load > 0).sum(axis=(0, 1)) + 4.0)
        most = np.maximum(least, max(_LEAST_MOST, _MOST_A_ROOT * problem.size**0.5 / len(least)))
        most = np.minimum(most, _BRIEF_MOST * least) if is_brief else most
        least = wanted.clip(least, most)
        lengths = [*map(Length, least, least if is_brief else most)]
        return lengths, _FEWEST_SPELLS * a_spell > most[period]

    def _by_route(self, values: Floats | Bools) -> Floats:
        return np.bincount(self._routes.route, values, len(self._routes)).astype(float)

    def _by_place(self, values: Floats | Bools) -> Floats:
        shape = self._routed.copies.shape
        place = np.ravel_multi_index(self._at, shape)
        return np.bincount(place, values, self._routed.copies.size).astype(float).reshape(shape)
