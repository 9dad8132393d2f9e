"""Takes lots through their stations, one arrival at a time.

A queue is first come first served, so a lot's start is known as soon as it arrives: it is when the
station's next copy is free. Arrivals are thus the only events.
"""

import math
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, Floats1D, Ints, Ints1D
from cellplan_services.assignment.flow.lots import NO_FAMILY
from cellplan_services.kernels import Dice, called, inlined, kernel, uniform

_STOP_BITS = 24  # An arrival packs its lot's number and its stop.
_STOP_MASK = 2**_STOP_BITS - 1
_APART = 0x2545F4914F6CDD1D  # Spreads the seeds of a lot's steps over the generator's cycle.


class Network(NamedTuple):
    """One period's routes. Times are working hours."""

    gap: float  # the mean time between two releases
    # By route:
    share_so_far: Floats1D  # of all lots
    first_stop: Ints1D
    # By stop:
    station: Ints1D
    step: Ints1D  # its place in its route, from 0
    hours: Floats1D  # of a lot, with its set-up in full
    saving: Floats1D  # of those, after a lot of the same family
    family: Ints1D
    onward: Floats1D  # on the way to the next stop; negative after the last
    # By station:
    first_copy: Ints1D  # and then their number
    variability: Floats1D


class Floor(NamedTuple):
    """Where the lots are."""

    releases: Dice
    times: Dice
    seed: int
    next_release: Floats1D  # one number
    counts: Ints1D  # see RELEASED and ON_THE_WAY
    # A heap of the arrivals to come:
    due: Floats1D
    arrival: Ints1D
    # By copy, a heap for each station:
    free_at: Floats1D
    last_family: Ints1D


class Tally(NamedTuple):
    """By stop."""

    visits: Floats1D
    waited: Floats1D  # hours
    saved: Floats1D  # hours


RELEASED, ON_THE_WAY = range(2)


@kernel
def release(network: Network, floor: Floor, tally: Tally, lots: int) -> None:
    """Go on until so many more lots are released. The heap must have room for them all."""
    size, until = floor.counts[ON_THE_WAY], floor.counts[RELEASED] + lots
    while floor.counts[RELEASED] < until:
        if size == 0 or floor.next_release[0] <= floor.due[0]:
            now, lot = floor.next_release[0], floor.counts[RELEASED]
            floor.next_release[0] -= network.gap * math.log(uniform(floor.releases))
            floor.counts[RELEASED] += 1
            stop = network.first_stop[_pick(network.share_so_far, uniform(floor.releases))]
            end = _serve(network, floor, tally, now, lot, stop)
            if network.onward[stop] >= 0:
                arrival = lot << _STOP_BITS | stop + 1
                _push(floor.due, floor.arrival, size, end + network.onward[stop], arrival)
                size += 1
            continue
        arrival = floor.arrival[0]
        stop = arrival & _STOP_MASK
        end = _serve(network, floor, tally, floor.due[0], arrival >> _STOP_BITS, stop)
        if network.onward[stop] >= 0:
            due, arrival = end + network.onward[stop], arrival + 1
        else:
            size -= 1
            due, arrival = floor.due[size], floor.arrival[size]
        _replace_first(floor.due, floor.arrival, 0, size, due, arrival)
    floor.counts[ON_THE_WAY] = size


@called
def _serve(network: Network, floor: Floor, tally: Tally, now: float, lot: int, stop: int) -> float:
    """Give the time at which the lot leaves."""
    station, family = network.station[stop], network.family[stop]
    first, end = network.first_copy[station], network.first_copy[station + 1]
    tally.visits[stop] += 1
    if first == end:  # It has no queue.
        return float(now + network.hours[stop])
    start, hours = max(now, floor.free_at[first]), network.hours[stop]
    tally.waited[stop] += start - now
    if family != NO_FAMILY and family == floor.last_family[first]:
        hours -= network.saving[stop]
        tally.saved[stop] += network.saving[stop]
    # A lot has the same luck on every floor, which makes two floors' difference more certain.
    own = (lot << _STOP_BITS | network.step[stop]) + floor.seed
    floor.times[0] = np.uint64(own) * np.uint64(_APART)
    leaves: float = start + hours * _scatter(floor.times, network.variability[station])
    _replace_first(floor.free_at, floor.last_family, first, end - first, leaves, family)
    return leaves


@inlined
def _scatter(dice: Dice, variability: float) -> float:
    """A gamma variate of mean 1, by the method of Marsaglia and Tsang."""
    variance = variability * variability
    if variance < 1e-12:
        return 1.0
    shape, factor = 1 / variance, variance
    if shape < 1:
        shape, factor = shape + 1, factor * uniform(dice) ** variance
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        x = _normal(dice)
        v, u = (1 + c * x) ** 3, uniform(dice)
        if v > 0 and (
            u < 1 - 0.0331 * x**4 or math.log(u) < x * x / 2 + d - d * v + d * math.log(v)
        ):
            return factor * d * v


@inlined
def _normal(dice: Dice) -> float:
    while True:
        x, y = 2 * uniform(dice) - 1, 2 * uniform(dice) - 1
        square = x * x + y * y
        if square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@inlined
def _pick(share_so_far: Floats, share: float) -> int:
    low, high = 0, len(share_so_far) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if share_so_far[middle] < share else (low, middle)
    return low


@inlined
def _push(times: Floats, items: Ints, size: int, time: float, item: int) -> None:
    n = size
    while n > 0 and times[(n - 1) // 2] > time:
        times[n], items[n], n = times[(n - 1) // 2], items[(n - 1) // 2], (n - 1) // 2
    times[n], items[n] = time, item


@inlined
def _replace_first(times: Floats, items: Ints, at: int, size: int, time: float, item: int) -> None:
    """In the heap that starts `at` a place in the arrays."""
    n = 0
    while 2 * n + 1 < size:
        child = 2 * n + 1
        child += child + 1 < size and times[at + child + 1] < times[at + child]
        if times[at + child] >= time:
            break
        times[at + n], items[at + n], n = times[at + child], items[at + child], child
    times[at + n], items[at + n] = time, item
