"""The lead times of a plan's routes, and their means over any groups of parts."""

import copy
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.flow.lead_time.events import Network
from cellplan_services.assignment.flow.lead_time.experiment import (
    BATCHES,
    Length,
    margin,
    measure,
)
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.model.stations import is_full
from cellplan_services.kernels import kernel_threads
from cellplan_services.watch import Watch

# Visits to simulate in a period. A busy station takes some hundreds to settle. The most follows
# the work of the search, and keeps a plan's simulations under a tenth of it.
_VISITS_A_STATION, _LEAST_MOST, _MOST_A_ROOT = 4_000, 1_000_000, 70_000
_FULL_AS = 0.95  # A full station is run at this load, for the sake of the stations after it.
# A station's queue is not known if more of its hours than this are of parts with no lot size.
_UNKNOWN_WORK = 0.1
_NEGLIGIBLE = 1e-6  # A share of the pieces that is only rounding.
# In releases. A longer trip or vendor's time would change no queue, and only fill the floor.
_LONGEST_DELAY = 200


class Means(NamedTuple):
    """By group of parts. NaN where there is no figure."""

    pieces: Floats  # made, or left unmade
    hours: Floats
    margin: Floats
    piece_hours: Floats  # pieces x hours
    full_share: Floats
    unknown_share: Floats


class FloorTimes:
    """Nothing is simulated until a figure is asked for that needs it."""

    def __init__(self, routed: RoutedPlan, watch: Watch, *, is_brief: bool = False) -> None:
        self.routed, self._watch = routed, watch
        self._is_brief = is_brief or watch.seconds_left() <= 0
        self._runs: dict[bool, _Run] = {}
        problem, table = routed.problem, routed.routes
        # In an order that owes nothing to how the routes were given.
        order = np.lexsort((-table.pieces, table.part, table.period))
        self.routes = routes = table.take(order[(~table.bought & (table.pieces > 0))[order]])
        self.load: Floats = routed.load
        """Machine x cell x period, with the shared machines and the outside."""
        at = self._at = routes.machine, routes.cell, routes.period[routes.route]
        is_absent = routed.copies == 0
        self._is_jammed = self._by_route((is_full(self.load) | is_absent)[at]) > 0
        lacks_lot = ~problem.lots.is_known[routes.part]
        lotless = routes.take(np.flatnonzero(lacks_lot)).loads(routed.copies)
        self._is_vague = lotless > _UNKNOWN_WORK * routed.hours
        self._is_vague[problem.own_types :] = False
        self._is_unknown = (lacks_lot | (self._by_route(self._is_vague[at]) > 0)) & ~self._is_jammed
        self._is_stated = ~(self._is_jammed | self._is_unknown)

    def watched_by(self, watch: Watch) -> "FloorTimes":
        """The same floor for another call. They share its simulation, whichever runs it."""
        twin = copy.copy(self)
        twin._watch, twin._is_brief = watch, watch.seconds_left() <= 0
        return twin

    def means(self, group: Ints, count: int) -> Means:
        """`group` is part x period, from 0 to `count` - 1."""
        routes = self.routes
        of_route = group[routes.part, routes.period]

        def summed(values: Floats | Bools) -> Floats:
            return np.bincount(of_route, routes.pieces * values, count).astype(float)

        stated, unknown = summed(self._is_stated), summed(self._is_unknown)
        jammed = summed(self._is_jammed) + np.bincount(group.flat, self.routed.unmade.flat, count)
        pieces = stated + unknown + jammed
        full_share = ratio(jammed, pieces)
        full_share[full_share <= _NEGLIGIBLE] = 0
        piece_hours, margins = np.full((2, count), np.nan)
        if (has_figure := (stated > 0) & (full_share == 0)).any():
            run = self._run
            errors = np.stack([summed(each * self._is_stated) for each in run.errors.T], axis=-1)
            piece_hours[has_figure] = summed(run.hours * self._is_stated)[has_figure]
            margins[has_figure] = ratio(margin(errors), stated)[has_figure]
        hours = piece_hours / np.where(has_figure, stated, 1)
        return Means(pieces, hours, margins, piece_hours, full_share, ratio(unknown, pieces))

    @property
    def holding_cost(self) -> float | None:
        """None if a part that has a holding cost has no lead time."""
        lots, routes = self.routed.problem.lots, self.routes
        is_priced = lots.holding_cost[routes.part] > 0
        if not is_priced.any():
            return 0.0
        if routes.pieces[is_priced & ~self._is_stated].sum() > _NEGLIGIBLE * routes.pieces.sum():
            return None
        return float(routes.pieces * self._run.hours @ lots.value[routes.part, routes.period])

    @property
    def waits(self) -> Floats:
        """By stop of `routes`, in working hours."""
        return self._run.waits

    @property
    def station_waits(self) -> Floats:
        """Like `load`. NaN where there is no figure."""
        has_figure = (self.load > 0) & ~is_full(self.load) & ~self._is_vague
        return np.where(has_figure, self._run.station_waits if has_figure.any() else 0, np.nan)

    def _by_route(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.routes.route, values, len(self.routes)).astype(float)

    @property
    def _run(self) -> "_Run":
        """No cached_property: before Python 3.12 that has one lock for the floors of all calls."""
        if self._is_brief not in self._runs:
            self._runs[self._is_brief] = self._simulated()
        return self._runs[self._is_brief]

    def _simulated(self) -> "_Run":
        routes, periods = self.routes, np.unique(self.routes.period).tolist()
        unqueued = self._by_route(routes.lot_hours + routes.move_hours)
        run = _Run(
            unqueued.copy(),
            np.zeros((len(routes), BATCHES)),
            np.zeros(len(routes.stops)),
            np.full(self.load.shape, np.nan),
        )

        def simulate(k: int) -> None:
            mine = np.flatnonzero(routes.period == k)
            table, pieces = routes.take(mine), routes.pieces[mine]
            network, machine, cell = _network(
                table, self.routed.copies[:, :, k], self.load[:, :, k]
            )
            weights, length = pieces / pieces.sum(), self._length(len(machine))
            found = measure(network, weights, weights @ unqueued[mine], length, k, self._watch)
            run.hours[mine] += np.bincount(table.route, found.wait - found.saved)
            run.errors[mine], run.waits[self._at[2] == k] = found.errors, found.wait
            run.station_waits[machine, cell, k] = found.station_wait

        with kernel_threads() as pool:
            list(pool.map(simulate, periods))
        return run

    def _length(self, stations: int) -> Length:
        problem, least = self.routed.problem, _VISITS_A_STATION * (stations + 4)
        most = max(_LEAST_MOST, _MOST_A_ROOT * problem.size**0.5 / problem.periods)
        return Length(least, least if self._is_brief else most)


class _Run(NamedTuple):
    hours: Floats  # by route
    errors: Floats  # route x batch
    waits: Floats  # by stop
    station_waits: Floats  # machine x cell x period


def _network(routes: RouteTable, copies: Ints, load: Floats) -> tuple[Network, Ints, Ints]:
    """One period's, and each station's machine and cell. The two arrays are machine x cell."""
    problem, lots, k = routes.problem, routes.problem.lots, routes.period[0]
    places, station = np.unique(routes.machine * copies.shape[1] + routes.cell, return_inverse=True)
    machine, cell = np.divmod(places, copies.shape[1])
    queued = copies[machine, cell] * (machine < problem.own_types)
    released = (routes.pieces / lots.size[routes.part]).cumsum()
    gap = lots.working_hours[k] / released[-1]
    here = load[routes.machine, routes.cell]
    eased = _FULL_AS / np.where(is_full(here), here, _FULL_AS)
    longest = np.where(queued[station] > 0, np.inf, _LONGEST_DELAY * gap)
    onward = np.roll(np.minimum(routes.move_hours, _LONGEST_DELAY * gap), -1)
    onward[routes.first_stop[1:] - 1] = -1
    network = Network(
        gap=float(gap),
        share_so_far=released / released[-1],
        first_stop=routes.first_stop,
        station=station,
        step=np.arange(len(station)) - routes.first_stop[routes.route],
        hours=np.minimum(routes.lot_hours * eased, longest),
        saving=lots.saving[routes.way] / lots.speed[routes.machine, k] * eased,
        family=lots.family[routes.way],
        onward=onward,
        first_copy=np.cumsum([0, *queued]),
        variability=lots.variability[machine],
    )
    return network, machine, cell
