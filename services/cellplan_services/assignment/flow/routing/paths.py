"""The cheapest way for one part through the cells, at given prices for machine hours.

A route is a stop for each operation, and a stop packs a way and a cell into one number. Pieces that
are bought have BOUGHT for their first stop.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellplan_services.arrays import Floats1D, Floats2D, Floats3D, Floats4D, Ints, Ints1D, Ints2D
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.load_curve import LoadCurve
from cellplan_services.assignment.flow.routing.queues import Queues
from cellplan_services.kernels import by_reference, called, inlined, kernel

Stops = NDArray[np.int32]
Stops1D = Annotated[Stops, 1]
Stops2D = Annotated[Stops, 2]
Stops3D = Annotated[Stops, 3]

BOUGHT = -1
CELL_BITS = 8
CELL_MASK = 2**CELL_BITS - 1
# A stop with no load still needs its machine. Without one, each piece counts as this much short.
IDLE_STOP_HOURS = 1 / 60
# An hour past the load limit, or short, costs this many times the dearest way to avoid it.
_SHORTAGE_FACTOR = 100.0


class ShopArrays(NamedTuple):
    """What the kernels read of a problem. Periods are the first axis, as each is solved alone."""

    first_operation: Ints1D
    first_way: Ints1D
    machine: Ints1D
    hours: Floats1D
    demand: Floats2D  # period x part
    pinned: Ints2D  # period x part
    trips_a_piece: Floats1D
    subcontract_cost: Floats1D
    transfer_cost: Floats1D
    distance_to: Floats2D  # to cell x from cell
    is_trip: Floats2D  # likewise: 1 between two cells, or else 0
    hours_a_copy: Floats2D  # period x machine
    hourly_cost: Floats1D
    overtime_cost: Floats1D
    max_overtime: Floats1D
    load_limit: Floats2D  # period x machine
    # The load curve, with the two costs below in its prices, and a last segment that is short:
    segment_end: Floats3D
    segment_price: Floats4D
    over_cost: float  # money an hour past the load limit
    shortage_cost: float  # money an hour
    queues: Queues
    outside: int


class Paths(NamedTuple):
    """Where the machines are in one period and what their hours cost, and room to work."""

    places: Ints1D  # by machine: the number of cells that have it, or 1 for the outside
    cell: Ints2D  # machine x place
    absent: Ints1D  # by machine: 1 if there is no copy anywhere
    price: Floats2D  # machine x cell, money an hour, beyond the hourly cost
    # A label is the cheapest way to have done an operation and be in a cell.
    label_cost: Floats1D
    label_cell: Ints1D
    label_stop: Stops1D
    label_before: Ints1D


def new_shop(problem: FlowProblem, queues: Queues, curve: LoadCurve) -> ShopArrays:
    routings, prices = problem.routings, problem.prices
    longest_trips = problem.transfer_cost.max() * problem.distance.max() * problem.trips_a_piece
    longest_trips += (queues.value * queues.move_hours[:, None]).max(axis=0)
    at_stake = np.maximum(longest_trips * 2, np.nan_to_num(problem.subcontract_cost, posinf=0))
    loaded = routings.hours > 0
    an_hour = at_stake[routings.part_of_way][loaded] / routings.hours[loaded]
    holding = (queues.value * queues.lot_size).max() * queues.slowness.max()
    running = prices.hourly + np.maximum(prices.overtime, curve.price.max(axis=(0, 2, 3)))
    over_cost = _SHORTAGE_FACTOR * float(max(an_hour.max(initial=0), running.max() + holding) or 1)
    shortage_cost = over_cost * (_SHORTAGE_FACTOR if problem.max_load < 1 else 1)
    price = curve.price + over_cost * curve.is_over[:, :, None]
    last = (0, 0), (0, 0), (0, 1)
    shop = ShopArrays(
        *routings,
        demand=problem.demand.T.copy(),
        pinned=np.ascontiguousarray(problem.pinned.T),
        trips_a_piece=problem.trips_a_piece,
        subcontract_cost=problem.subcontract_cost,
        transfer_cost=problem.transfer_cost,
        distance_to=np.ascontiguousarray(problem.distance.T),
        is_trip=np.pad(1 - np.eye(problem.outside), (0, 1)),
        hours_a_copy=np.ascontiguousarray(problem.fleet.hours_a_copy.T),
        hourly_cost=prices.hourly,
        overtime_cost=prices.overtime,
        max_overtime=prices.max_overtime,
        load_limit=problem.load_limit.T.copy(),
        segment_end=np.pad(curve.ends, last, constant_values=np.inf).copy(),
        segment_price=np.pad(price, ((0, 0), *last), constant_values=shortage_cost).copy(),
        over_cost=over_cost,
        shortage_cost=shortage_cost,
        queues=queues,
        outside=problem.outside,
    )
    return by_reference(shop)


def new_paths(shop: ShopArrays) -> Paths:
    machines, cells = len(shop.hourly_cost), shop.outside + 1
    ways = np.diff(shop.first_way[shop.first_operation])
    labels = 1 + cells * int((ways + np.diff(shop.first_operation)).max())
    paths = Paths(
        places=np.zeros(machines, np.int64),
        cell=np.zeros((machines, cells), np.int64),
        absent=np.zeros(machines, np.int64),
        price=np.zeros((machines, cells)),
        label_cost=np.zeros(labels),
        label_cell=np.zeros(labels, np.int64),
        label_stop=np.zeros(labels, np.int32),
        label_before=np.zeros(labels, np.int64),
    )
    return by_reference(paths)


@called
def find_places(paths: Paths, copies: Ints) -> None:
    """`copies` is machine x cell."""
    machines, cells = copies.shape
    for i in range(machines):
        places = 0
        for j in range(cells):
            paths.cell[i, places] = j
            places += copies[i, j] > 0 and j + 1 < cells
        paths.absent[i] = places == 0 and copies[i, cells - 1] == 0
        paths.places[i] = max(places, 1)


@inlined
def is_held(shop: ShopArrays, paths: Paths, operation: int, pinned: int) -> bool:
    """Whether a pin keeps the operation in its cell, which it does if that has a machine for it."""
    if pinned >= 0:
        for way in range(shop.first_way[operation], shop.first_way[operation + 1]):
            i = shop.machine[way]
            for place in range(paths.places[i]):
                if paths.cell[i, place] == pinned:
                    return True
    return False


@inlined
def hours_at(shop: ShopArrays, paths: Paths, way: int) -> float:
    hours: float = shop.hours[way]
    return IDLE_STOP_HOURS if hours == 0 and paths.absent[shop.machine[way]] else hours


@inlined
def segment_price(shop: ShopArrays, k: int, i: int, copies: int, segment: int) -> float:
    size = max(min(copies, shop.segment_price.shape[2]), 1)
    return float(shop.segment_price[k, i, size - 1, segment])


@inlined
def _holding(shop: ShopArrays, k: int, p: int) -> tuple[float, float]:
    """Money a piece, for each working hour that a piece of its lot takes, and for each trip."""
    queues = shop.queues
    return queues.value[k, p] * queues.lot_size[p], queues.value[k, p] * queues.move_hours[k]


@called
def cheapest_route(
    shop: ShopArrays, paths: Paths, k: int, p: int, route: Stops, money: float
) -> float:
    """Write the part's cheapest route, and give its cost a piece.

    `money` is 1, or 0 to heed nothing but the prices of hours.
    """
    cost, cell_of = paths.label_cost, paths.label_cell
    stop_of, before = paths.label_stop, paths.label_before
    first, pinned = shop.first_operation[p], shop.pinned[k, p]
    fare = money * shop.transfer_cost[k] * shop.trips_a_piece[p]
    (a_lot, a_trip), slowness = _holding(shop, k, p), shop.queues.slowness[k]
    toll = money * a_trip
    cost[0], cell_of[0] = 0.0, shop.outside
    start, end = 0, 1  # the labels of the operation before
    for operation in range(first, shop.first_operation[p + 1]):
        held, labels = is_held(shop, paths, operation, pinned), end
        outside_cost, outside_way = np.inf, 0
        for way in range(shop.first_way[operation], shop.first_way[operation + 1]):
            i, hours = shop.machine[way], hours_at(shop, paths, way)
            an_hour = money * (shop.hourly_cost[i] + a_lot * slowness[i])
            for place in range(paths.places[i]):
                j = paths.cell[i, place]
                here = hours * (paths.price[i, j] + an_hour)
                if held and j != pinned:
                    continue
                if j == shop.outside:
                    if here < outside_cost:
                        outside_cost, outside_way = here, way
                    continue
                least, origin = np.inf, start
                for label in range(start, end):
                    arriving = cost[label] + fare * shop.distance_to[j, cell_of[label]]
                    if toll:
                        arriving += toll * shop.is_trip[j, cell_of[label]]
                    origin = label if arriving < least else origin
                    least = min(arriving, least)
                cost[labels], cell_of[labels], before[labels] = least + here, j, origin
                stop_of[labels] = way << CELL_BITS | j
                labels += 1
        # The outside is passed over in counting trips, so the piece is still where it was.
        for label in range(start, end if outside_cost < np.inf else start):
            rival = end
            while rival < labels and cell_of[rival] != cell_of[label]:
                rival += 1
            if rival == labels or cost[label] + outside_cost < cost[rival]:
                cost[rival], cell_of[rival] = cost[label] + outside_cost, cell_of[label]
                stop_of[rival], before[rival] = outside_way << CELL_BITS | shop.outside, label
                labels = max(labels, rival + 1)
        start, end = end, labels

    best = start
    for label in range(start + 1, end):
        best = label if cost[label] < cost[best] else best
    made: float = cost[best]
    if shop.subcontract_cost[p] < np.inf and money * shop.subcontract_cost[p] < made:
        route[0] = BOUGHT
        return float(money * shop.subcontract_cost[p])
    for n in range(shop.first_operation[p + 1] - first - 1, -1, -1):
        route[n], best = stop_of[best], before[best]
    return made


@called
def route_cost(
    shop: ShopArrays, paths: Paths, k: int, p: int, route: Stops, priced: float
) -> float:
    """Money a piece, with no waiting. `priced` is 1 to count the prices of hours too, or else 0."""
    if route[0] == BOUGHT:
        return float(shop.subcontract_cost[p])
    cost, length, last = 0.0, 0.0, shop.outside
    (a_lot, a_trip), slowness = _holding(shop, k, p), shop.queues.slowness[k]
    for n in range(shop.first_operation[p + 1] - shop.first_operation[p]):
        way, j = route[n] >> CELL_BITS, route[n] & CELL_MASK
        i = shop.machine[way]
        an_hour = shop.hourly_cost[i] + a_lot * slowness[i] + priced * paths.price[i, j]
        cost += hours_at(shop, paths, way) * an_hour + a_trip * shop.is_trip[j, last]
        length += shop.distance_to[j, last]
        last = last if j == shop.outside else j
    return float(cost + length * shop.transfer_cost[k] * shop.trips_a_piece[p])


@kernel
def cheapest_routes(
    shop: ShopArrays,
    paths: Paths,
    copies: Ints2D,
    k: int,
    money: float,
    routes: Stops2D,
    costs: Floats1D,
) -> None:
    """Each part's cheapest route at `paths.price`. Both results are by part."""
    find_places(paths, copies)
    for p in range(len(costs)):
        if shop.demand[k, p] > 0:
            costs[p] = cheapest_route(shop, paths, k, p, routes[p], money)
