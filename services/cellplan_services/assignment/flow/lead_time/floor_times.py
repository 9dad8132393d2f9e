"""The lead times of a plan's routes, and their means over any groups of parts."""

import copy
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.flow.lead_time.coverage import Coverage
from cellplan_services.assignment.flow.lead_time.events import Network
from cellplan_services.assignment.flow.lead_time.experiment import (
    BATCHES,
    margin,
    measure,
)
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.model.stations import is_full
from cellplan_services.kernels import kernel_threads
from cellplan_services.watch import Watch

_FULL_AS = 0.95  # A full station is run at this load, for the sake of the stations after it.
_NEGLIGIBLE = 1e-6  # A share of the pieces that is only rounding.
_FEW = 0.01  # Of the holding cost. For no more of it, a rough figure will do.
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
        self._runs: list[_Run] = []  # at most one, which twins share
        table = routed.routes
        # In an order that owes nothing to how the routes were given.
        order = np.lexsort((-table.pieces, table.part, table.period))
        self.routes = table.take(order[(~table.bought & (table.pieces > 0))[order]])
        self.load: Floats = routed.load
        """Machine x cell x period, with the shared machines and the outside."""
        is_brief = is_brief or watch.seconds_left() <= 0
        self.coverage = Coverage(routed, self.routes, is_brief=is_brief)

    def watched_by(self, watch: Watch) -> "FloorTimes":
        """The same floor for another call. They share its simulation, whichever runs it."""
        twin = copy.copy(self)
        twin._watch = watch
        return twin

    def means(self, group: Ints, count: int) -> Means:
        """`group` is part x period, from 0 to `count` - 1."""
        routes, is_stated = self.routes, self.coverage.is_stated
        of_route = group[routes.part, routes.period]

        def summed(values: Floats | Bools) -> Floats:
            return np.bincount(of_route, routes.pieces * values, count).astype(float)

        stated, unknown = summed(is_stated), summed(self.coverage.is_unknown)
        jammed = summed(self.coverage.is_jammed) + np.bincount(
            group.flat, self.routed.unmade.flat, count
        )
        pieces = stated + unknown + jammed
        full_share = ratio(jammed, pieces)
        full_share[full_share <= _NEGLIGIBLE] = 0
        piece_hours, margins = np.full((2, count), np.nan)
        if (has_figure := (stated > 0) & (full_share == 0)).any():
            run = self._run
            errors = np.stack([summed(each * is_stated) for each in run.errors.T], axis=-1)
            piece_hours[has_figure] = summed(run.hours * is_stated)[has_figure]
            margins[has_figure] = ratio(margin(errors), stated)[has_figure]
        hours = piece_hours / np.where(has_figure, stated, 1)
        return Means(pieces, hours, margins, piece_hours, full_share, ratio(unknown, pieces))

    @property
    def holding_cost(self) -> float | None:
        """None if a part that has a holding cost has no lead time."""
        lots, routes, coverage = self.routed.problem.lots, self.routes, self.coverage
        at_stake = routes.pieces * lots.holding_cost[routes.part]
        if not at_stake.any():
            return 0.0
        lacking = at_stake @ (~coverage.is_stated & ~coverage.is_too_rare) / at_stake.sum()
        if lacking > _NEGLIGIBLE or at_stake @ coverage.is_too_rare > _FEW * at_stake.sum():
            return None
        return float(routes.pieces * self._run.hours @ lots.value[routes.part, routes.period])

    @property
    def waits(self) -> Floats:
        """By stop of `routes`, in working hours."""
        return self._run.waits

    @property
    def station_waits(self) -> Floats:
        """Like `load`. NaN where there is no figure."""
        has_figure = self.coverage.has_wait
        return np.where(has_figure, self._run.station_waits if has_figure.any() else 0, np.nan)

    @property
    def _run(self) -> "_Run":
        """No cached_property: before Python 3.12 that has one lock for the floors of all calls."""
        if not self._runs:
            self._runs.append(self._simulated())
        return self._runs[0]

    def _simulated(self) -> "_Run":
        routes, coverage, copies = self.routes, self.coverage, self.routed.copies
        unqueued = np.bincount(routes.route, routes.lot_hours + routes.move_hours, len(routes))
        run = _Run(
            unqueued.astype(float),
            np.zeros((len(routes), BATCHES)),
            np.zeros(len(routes.stops)),
            np.full(self.load.shape, np.nan),
        )

        def simulate(k: int) -> None:
            mine = (routes.period == k) & coverage.is_simulated
            table = routes.take(np.flatnonzero(mine))
            network, machine, cell = _network(table, copies[:, :, k], self.load[:, :, k])
            pieces = table.pieces * coverage.is_stated[mine]
            weights, length = ratio(pieces, pieces.sum()), coverage.lengths[k]
            found = measure(network, weights, weights @ unqueued[mine], length, k, self._watch)
            run.hours[mine] += np.bincount(table.route, found.wait - found.saved)
            run.errors[mine], run.waits[mine[routes.route]] = found.errors, found.wait
            run.station_waits[machine, cell, k] = found.station_wait

        with kernel_threads() as pool:
            list(pool.map(simulate, np.unique(routes.period[coverage.is_simulated]).tolist()))
        return run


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
