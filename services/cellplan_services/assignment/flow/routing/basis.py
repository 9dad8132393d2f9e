"""What the simplex method keeps: the routes of each period, and the basis of the one in hand."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import (
    Floats1D,
    Floats2D,
    Floats3D,
    Ints1D,
    Ints2D,
    Ints3D,
)
from cellplan_services.assignment.flow.routing.paths import (
    Paths,
    ShopArrays,
    Stops,
    Stops1D,
    Stops2D,
    Stops3D,
    new_paths,
)
from cellplan_services.kernels import by_reference, called, inlined, kernel

UNROUTED = -2
NONE = -1
TINY, NOISE = 1e-9, 1e-13
MOST_ROUNDS = 200  # A guard against cycling.


class Routes(NamedTuple):
    """The routes of several periods. The first axis is a slot, which holds one period."""

    period: Ints1D  # by slot: the one that its routes are the cheapest for
    main: Stops2D  # slot x operation
    further: Stops3D  # slot x n x stop
    further_part: Ints2D  # slot x n
    further_share: Floats2D  # slot x n, of the part's demand
    furthers: Ints1D  # by slot
    held: Ints3D  # slot x machine x cell: 1 where the load was out of the basis
    price: Floats3D  # slot x machine x cell
    regular: Floats3D  # slot x machine x cell, hours; NONE where there was no row
    cost: Floats1D  # by slot: money, with the estimate of holding but leaving out the two below
    over: Floats1D  # by slot: hours past the load limit
    short: Floats1D  # by slot: hours


class Simplex(NamedTuple):
    """Room to solve one period."""

    paths: Paths
    row_of: Ints2D  # machine x cell, or NONE
    # By row:
    machine: Ints1D
    cell: Ints1D
    copies: Ints1D
    regular: Floats1D
    most: Floats1D
    segment_end: Floats2D  # row x segment, hours
    segment_price: Floats2D  # row x segment, money an hour
    load: Floats1D
    low: Floats1D  # A load in the basis keeps its price from here...
    high: Floats1D  # ...to here.
    in_basis: Ints1D
    inverse: Floats2D  # row x position: the inverse of the basis, transposed
    # By position:
    part: Ints1D  # of its route, or NONE
    row: Ints1D  # of its load
    route: Stops2D
    share: Floats1D
    fall: Floats1D  # how fast it falls as the entering route or load rises
    falling: Ints1D  # the positions at which that is not 0
    # By part:
    main_share: Floats1D
    main_rise: Floats1D
    priced_at: Ints1D  # the clock when its cheapest route was last sought
    changed_at: Ints1D  # by machine: the clock when one of its prices last changed
    is_restless: Ints1D
    restless: Ints1D  # those parts
    entering: Stops1D
    counts: Ints1D  # rows, the clock, work done, and 1 if another thread wants it to stop


ROWS, CLOCK, WORK, STOP = range(4)


def new_routes(shop: ShopArrays, slots: int, rows: int) -> Routes:
    places = slots, len(shop.hourly_cost), shop.outside + 1
    longest = int(np.diff(shop.first_operation).max())
    routes = Routes(
        period=np.full(slots, NONE),
        main=np.full((slots, len(shop.first_way) - 1), UNROUTED, np.int32),
        further=np.zeros((slots, rows, longest), np.int32),
        further_part=np.zeros((slots, rows), np.int64),
        further_share=np.zeros((slots, rows)),
        furthers=np.zeros(slots, np.int64),
        held=np.zeros(places, np.int64),
        price=np.zeros(places),
        regular=np.zeros(places),
        cost=np.zeros(slots),
        over=np.zeros(slots),
        short=np.zeros(slots),
    )
    return by_reference(routes)


def new_simplex(shop: ShopArrays, rows: int) -> Simplex:
    """`rows` is the most pairs of a machine type and a cell that will ever be in use."""
    paths, parts = new_paths(shop), len(shop.trips_a_piece)
    longest = int(np.diff(shop.first_operation).max())
    whole = ("machine", "cell", "copies", "in_basis", "part", "row", "falling")
    real = ("regular", "most", "load", "low", "high", "share", "fall")
    by_row: dict[str, np.ndarray] = {name: np.zeros(rows, np.int64) for name in whole}
    by_row |= {name: np.zeros(rows) for name in real}
    simplex = Simplex(
        paths=paths,
        row_of=np.zeros(paths.price.shape, np.int64),
        segment_end=np.zeros((rows, shop.segment_end.shape[2])),
        segment_price=np.zeros((rows, shop.segment_end.shape[2])),
        inverse=np.zeros((rows, rows)),
        route=np.zeros((rows, longest), np.int32),
        main_share=np.zeros(parts),
        main_rise=np.zeros(parts),
        priced_at=np.zeros(parts, np.int64),
        changed_at=np.zeros(len(paths.places), np.int64),
        is_restless=np.zeros(parts, np.int64),
        restless=np.zeros(parts + 1, np.int64),
        entering=np.zeros(longest, np.int32),
        counts=np.zeros(4, np.int64),
        **by_row,
    )
    return by_reference(simplex)


@kernel
def copy_slot(routes: Routes, source: int, target: int) -> None:
    copy_stops(routes.main[source], routes.main[target], routes.main.shape[1])
    routes.period[target], routes.furthers[target] = routes.period[source], routes.furthers[source]
    for n in range(routes.furthers[source]):
        copy_stops(routes.further[source, n], routes.further[target, n], routes.further.shape[2])
        routes.further_part[target, n] = routes.further_part[source, n]
        routes.further_share[target, n] = routes.further_share[source, n]
    for i in range(routes.held.shape[1]):
        for j in range(routes.held.shape[2]):
            routes.held[target, i, j] = routes.held[source, i, j]
            routes.price[target, i, j] = routes.price[source, i, j]
            routes.regular[target, i, j] = routes.regular[source, i, j]
    routes.cost[target], routes.short[target] = routes.cost[source], routes.short[source]
    routes.over[target] = routes.over[source]


@called
def copy_stops(source: Stops, target: Stops, count: int) -> None:
    for n in range(count):
        target[n] = source[n]


@inlined
def operations_of(shop: ShopArrays, p: int) -> slice:
    return slice(shop.first_operation[p], shop.first_operation[p + 1])
