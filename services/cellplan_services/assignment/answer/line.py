"""The order of machines along one line: the least trips x distance between their centres."""

import numpy as np

from cellplan_services.arrays import Floats, Floats1D, Floats2D, Ints, Ints1D
from cellplan_services.kernels import Dice, below, called, kernel, new_dice

EXACT = 13  # machines, up to which every order is accounted for
_FRUITLESS_KICKS = 60  # Then the search starts afresh.


def best_order(trips: Floats, lengths: Floats, kicks: int) -> Ints:
    """`trips` is machine x machine, both ways added up. `kicks` is the effort on a long line."""
    count = len(lengths)
    if count <= EXACT:
        return _exact_order(trips, lengths)
    order, best, kept = np.tile(np.arange(count), (3, 1))
    _search(
        trips, lengths, trips.sum(axis=1), kicks, new_dice(0), order, kept, best, np.zeros(count)
    )
    return np.array(best)


def _exact_order(trips: Floats, lengths: Floats) -> Ints:
    """Dynamic programming over the sets of machines that come first.

    The trips that pass a point are those between the machines before it and the rest. So each
    machine adds its length times the mean of the trips that pass its two ends.
    """
    count = len(lengths)
    bits = 1 << np.arange(count)
    holds = (np.arange(2**count)[:, None] & bits) > 0
    passing = np.zeros(2**count)
    for m in range(count):
        passing += holds[:, m] * (~holds * trips[m]).sum(axis=1)
    cost, last, sizes = np.zeros(2**count), np.zeros(2**count, np.int64), holds.sum(axis=1)
    for size in range(1, count + 1):
        sets = np.flatnonzero(sizes == size)
        before = sets[:, None] ^ bits
        costs = cost[before] + lengths * (passing[before] + passing[sets, None]) / 2
        costs[~holds[sets]] = np.inf
        cost[sets], last[sets] = costs.min(axis=1), costs.argmin(axis=1)
    order, rest = [], 2**count - 1
    while rest:
        order.append(last[rest])
        rest ^= bits[last[rest]]
    return np.array(order, np.int64)


@kernel
def _search(
    trips: Floats2D,
    lengths: Floats1D,
    total: Floats1D,
    kicks: int,
    dice: Dice,
    order: Ints1D,
    kept: Ints1D,
    best: Ints1D,
    left: Floats1D,
) -> None:
    """Iterated local search: disturb the order that is kept, settle it, and keep it if no worse."""
    count, kept_cost, best_cost, fruitless = len(order), np.inf, np.inf, 0
    for _ in range(kicks):
        for n in range(count):
            order[n] = kept[n]
        if fruitless > _FRUITLESS_KICKS:
            kept_cost, fruitless = np.inf, 0
        for _ in range(2 * count if kept_cost == np.inf else 2 + below(dice, count // 3)):
            a, b = below(dice, count), below(dice, count)
            order[a], order[b] = order[b], order[a]
        cost = _settle(trips, lengths, total, order, left)
        fruitless = 0 if cost < kept_cost * (1 - 1e-12) else fruitless + 1
        for n in range(count):
            kept[n] = order[n] if cost <= kept_cost else kept[n]
            best[n] = order[n] if cost < best_cost else best[n]
        kept_cost, best_cost = min(cost, kept_cost), min(cost, best_cost)


@called
def _settle(trips: Floats, lengths: Floats, total: Floats, order: Ints, left: Floats) -> float:
    """Put each machine in its best place until none has a better one, and give the cost.

    `left` is each machine's trips to those before it.
    """
    count, cost, passing = len(order), 0.0, 0.0
    for n in range(count):
        m, left[order[n]] = order[n], 0.0
        for before in order[:n]:
            left[m] += trips[m, before]
        rise = total[m] - 2 * left[m]
        cost, passing = cost + lengths[m] * (passing + rise / 2), passing + rise
    n, settled = 0, 0
    while settled < count:
        m, gain, place = order[n], -1e-12 * abs(cost) - 1e-300, n
        for way in (1, -1):
            change, pull = 0.0, 2 * left[m] - total[m]  # the trips before it, less those after
            for at in range(n + way, count if way > 0 else -1, way):
                other, between = order[at], way * trips[m, order[at]]
                change += way * lengths[other] * (pull + between)
                change += way * lengths[m] * (total[other] - 2 * left[other] + between)
                pull += 2 * between
                gain, place = (change, at) if change < gain else (gain, place)
        way = 1 if place > n else -1
        for at in range(n, place, way):
            other = order[at + way]
            left[m] += way * trips[m, other]
            left[other] -= way * trips[m, other]
            order[at], order[at + way] = other, m
        cost, settled = (cost + gain, 0) if place != n else (cost, settled + 1)
        n = (n + 1) % count
    return cost
