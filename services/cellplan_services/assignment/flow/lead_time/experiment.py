"""Simulates one period until its mean lead time is known well enough.

The run is cut into batches. The first only fills the floor, and the scatter among the others gives
the error. A run that is too short is doubled, and its batches are joined in pairs.
"""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.flow.lead_time.events import (
    ON_THE_WAY,
    Floor,
    Network,
    Tally,
    release,
)
from cellplan_services.assignment.flow.lots import NO_FAMILY
from cellplan_services.kernels import new_dice
from cellplan_services.watch import Watch

BATCHES = 15  # that count
_STUDENT = 2.145  # for 95 % confidence from so many
_WANTED_MARGIN = 0.02  # of the mean lead time
# A stop's own waits are blended with so many of its station's, so that rare parts get a figure too.
_BORROWED_VISITS = 10


class Length(NamedTuple):
    """Of a run, in visits of a lot to a station."""

    least: float
    most: float


class Measured(NamedTuple):
    """Working hours of a lot."""

    wait: Floats  # by stop
    saved: Floats  # by stop
    errors: Floats  # route x batch: its share of the error in the route's waits; see `margin`
    station_wait: Floats  # by station


def margin(errors: Floats) -> Floats:
    """From errors with a batch on the last axis. Those of a weighted sum are the weighted sum."""
    found: Floats = _STUDENT * np.sqrt((errors**2).sum(axis=-1) * BATCHES / (BATCHES - 1))
    return found


def measure(
    network: Network, weights: Floats, unqueued: float, length: Length, seed: int, watch: Watch
) -> Measured:
    """The mean lead time is `unqueued` plus the waits of the routes, each times its weight."""
    stops_a_lot = np.diff(network.share_so_far, prepend=0) @ np.diff(network.first_stop)
    doublings = int(np.log2(length.most / length.least))
    lots = 1 + int(length.most / 2**doublings / stops_a_lot / (BATCHES + 1))
    floor, done = _empty_floor(network, seed), 0
    tallies = np.zeros((BATCHES + 1, len(Tally._fields), len(network.station)))
    while True:
        for tally in watch.checking(tallies[done:]):
            floor = _with_room(floor, lots)
            release(network, floor, Tally(*tally), lots)
        measured = _summed_up(network, *tallies[1:].transpose(1, 0, 2))
        mean = unqueued + weights @ np.add.reduceat(measured.wait, network.first_stop[:-1])
        if not doublings or margin(weights @ measured.errors) <= _WANTED_MARGIN * mean:
            return measured
        done, lots, doublings = len(tallies) // 2, 2 * lots, doublings - 1
        tallies[:done] = tallies[::2] + tallies[1::2]
        tallies[done:] = 0


def _empty_floor(network: Network, seed: int) -> Floor:
    copies = network.first_copy[-1]
    return Floor(
        releases=new_dice(seed),
        times=new_dice(seed),
        seed=seed << 52,
        next_release=np.zeros(1),
        counts=np.zeros(2, np.int64),
        due=np.zeros(0),
        arrival=np.zeros(0, np.int64),
        free_at=np.zeros(copies),
        last_family=np.full(copies, NO_FAMILY),
    )


def _with_room(floor: Floor, lots: int) -> Floor:
    size = floor.counts[ON_THE_WAY] + lots + 1
    if size <= len(floor.due):
        return floor
    more = 0, 2 * size - len(floor.due)
    return floor._replace(due=np.pad(floor.due, more), arrival=np.pad(floor.arrival, more))


def _summed_up(network: Network, visits: Floats, waited: Floats, saved: Floats) -> Measured:
    """The arrays are batch x stop."""
    station, stations = network.station, len(network.variability)

    def by_station(table: Floats) -> Floats:
        return np.array([np.bincount(station, row, stations) for row in table])

    all_visits, all_waited = by_station(visits), by_station(waited)
    station_wait = ratio(all_waited.sum(axis=0), all_visits.sum(axis=0))
    station_errors = ratio(all_waited - all_visits * station_wait, all_visits.sum(axis=0))
    seen, own = visits.sum(axis=0), waited.sum(axis=0)
    errors = waited - visits * ratio(own, seen) + _BORROWED_VISITS * station_errors[:, station]
    blended = seen + _BORROWED_VISITS
    return Measured(
        wait=(own + _BORROWED_VISITS * station_wait[station]) / blended,
        saved=ratio(saved.sum(axis=0), seen),
        errors=np.add.reduceat((errors / blended).T, network.first_stop[:-1]),
        station_wait=station_wait,
    )
