"""Reroutes one period after a change of machines, starting from the routes that it had.

The search needs this many thousands of times, and most routes stay as they were. So it is a primal
simplex method that is cut to the model (with generalised upper bounds, after Dantzig and Van
Slyke). Each part has a main route, which stays out of the basis. The basis has a position for each
row, which is a machine type in a cell. A position holds either a part's further route, or a row's
load. A load that is not in the basis is held where it is, mostly at a limit, and has a price.

The cost of a load is convex: regular hours, then overtime, then hours that are short. So any routes
are feasible, and a change of machines changes only costs. The answer is priced afresh from its
routes, so rounding can make it dearer than the optimum, but never wrong.
"""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.flow.routing.paths import (
    BOUGHT,
    CELL_BITS,
    CELL_MASK,
    Paths,
    Shop,
    Stops,
    cheapest_route,
    find_places,
    hours_at,
    is_held,
    new_paths,
    route_cost,
)
from cellplan_services.kernels import called, inlined, kernel
from cellplan_services.kernels.references import by_reference

UNROUTED = -2
_NONE = -1
_TINY, _NOISE = 1e-9, 1e-13
_MOST_ROUNDS = 200  # A guard against cycling.
_ATTEMPTS = 3
# The first times on the clock: a part is priced at 1, before its machines' prices or copies change.
_REPRICED, _REPLACED = 2, 3


class Routes(NamedTuple):
    """The routes of several periods. The first axis is a slot, which holds one period."""

    period: Ints  # by slot: the one that its routes are the cheapest for
    main: Stops  # slot x operation
    further: Stops  # slot x n x stop
    further_part: Ints  # slot x n
    further_share: Floats  # slot x n, of the part's demand
    furthers: Ints  # by slot
    held: Ints  # slot x machine x cell: 1 where the load was out of the basis
    price: Floats  # slot x machine x cell
    regular: Floats  # slot x machine x cell, hours; _NONE where there was no row
    cost: Floats  # by slot: money, leaving out shortages
    short: Floats  # by slot: hours


class Simplex(NamedTuple):
    """Room to solve one period."""

    paths: Paths
    row_of: Ints  # machine x cell, or _NONE
    # By row:
    machine: Ints
    cell: Ints
    regular: Floats
    most: Floats
    load: Floats
    low: Floats  # A load in the basis keeps its price from here...
    high: Floats  # ...to here.
    in_basis: Ints
    inverse: Floats  # row x position: the inverse of the basis, transposed
    # By position:
    part: Ints  # of its route, or _NONE
    row: Ints  # of its load
    route: Stops
    share: Floats
    fall: Floats  # how fast it falls as the entering route or load rises
    falling: Ints  # the positions at which that is not 0
    # By part:
    main_share: Floats
    main_rise: Floats
    priced_at: Ints  # the clock when its cheapest route was last sought
    changed_at: Ints  # by machine: the clock when one of its prices last changed
    is_restless: Ints
    restless: Ints  # those parts
    entering: Stops
    counts: Ints  # rows, the clock, work done, and 1 if another thread wants it to stop


_ROWS, _CLOCK, WORK, STOP = range(4)


def new_routes(shop: Shop, slots: int, rows: int) -> Routes:
    places = slots, len(shop.hourly_cost), shop.outside + 1
    longest = int(np.diff(shop.first_operation).max())
    routes = Routes(
        period=np.full(slots, _NONE),
        main=np.full((slots, len(shop.first_way) - 1), UNROUTED, np.int32),
        further=np.zeros((slots, rows, longest), np.int32),
        further_part=np.zeros((slots, rows), np.int64),
        further_share=np.zeros((slots, rows)),
        furthers=np.zeros(slots, np.int64),
        held=np.zeros(places, np.int64),
        price=np.zeros(places),
        regular=np.zeros(places),
        cost=np.zeros(slots),
        short=np.zeros(slots),
    )
    return by_reference(routes)


def new_simplex(shop: Shop, rows: int) -> Simplex:
    """`rows` is the most pairs of a machine type and a cell that will ever be in use."""
    paths, parts = new_paths(shop), len(shop.trips_a_piece)
    longest = int(np.diff(shop.first_operation).max())
    whole = ("machine", "cell", "in_basis", "part", "row", "falling")
    real = ("regular", "most", "load", "low", "high", "share", "fall")
    by_row: dict[str, np.ndarray] = {name: np.zeros(rows, np.int64) for name in whole}
    by_row |= {name: np.zeros(rows) for name in real}
    simplex = Simplex(
        paths=paths,
        row_of=np.zeros(paths.price.shape, np.int64),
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
def reroute(
    shop: Shop, lp: Simplex, k: int, copies: Ints, routes: Routes, old: int, new: int, gain: float
) -> None:
    """Route period k for `copies` (machine x cell), from the slot `old` into the slot `new`.

    A part changes its route only to save more than `gain`.
    """
    main = routes.main[new]
    _copy(routes.main[old], main, len(main))
    for _ in range(_ATTEMPTS):
        _make_rows(shop, lp, k, copies, routes, old)
        _mend_routes(shop, lp, k, routes, old, main)
        _make_basis(shop, lp, k, routes, old, main)
        _improve(shop, lp, k, main, gain)
        expected, old = _hours_short(lp), new
        _keep(shop, lp, k, routes, new)
        if routes.short[new] <= expected * (1 + _TINY):  # Or rounding has overloaded a machine.
            return


@kernel
def copy_slot(routes: Routes, source: int, target: int) -> None:
    _copy(routes.main[source], routes.main[target], routes.main.shape[1])
    routes.period[target], routes.furthers[target] = routes.period[source], routes.furthers[source]
    for n in range(routes.furthers[source]):
        _copy(routes.further[source, n], routes.further[target, n], routes.further.shape[2])
        routes.further_part[target, n] = routes.further_part[source, n]
        routes.further_share[target, n] = routes.further_share[source, n]
    for i in range(routes.held.shape[1]):
        for j in range(routes.held.shape[2]):
            routes.held[target, i, j] = routes.held[source, i, j]
            routes.price[target, i, j] = routes.price[source, i, j]
            routes.regular[target, i, j] = routes.regular[source, i, j]
    routes.cost[target], routes.short[target] = routes.cost[source], routes.short[source]


@called
def _copy(source: Stops, target: Stops, count: int) -> None:
    for n in range(count):
        target[n] = source[n]


@inlined
def _add_times(target: Floats, factor: float, source: Floats, count: int) -> None:
    for n in range(count):
        target[n] += factor * source[n]


@inlined
def _operations(shop: Shop, p: int) -> slice:
    return slice(shop.first_operation[p], shop.first_operation[p + 1])


@called
def _make_rows(shop: Shop, lp: Simplex, k: int, copies: Ints, routes: Routes, old: int) -> None:
    paths, rows = lp.paths, 0
    find_places(paths, copies)
    for i in range(len(copies)):
        for j in range(copies.shape[1]):
            lp.row_of[i, j] = _NONE
        for place in range(paths.places[i]):
            j = paths.cell[i, place]
            lp.row_of[i, j], lp.machine[rows], lp.cell[rows] = rows, i, j
            lp.regular[rows] = copies[i, j] * shop.hours_a_copy[k, i]
            lp.most[rows] = lp.regular[rows] * (1 + shop.max_overtime[i])
            paths.price[i, j] = max(routes.price[old, i, j], 0.0)
            rows += 1
    lp.counts[_ROWS], lp.counts[_CLOCK] = rows, 1


@called
def _is_possible(shop: Shop, lp: Simplex, k: int, p: int, route: Stops) -> bool:
    first, pinned = shop.first_operation[p], shop.pinned[k, p]
    if route[0] < 0:
        return bool(route[0] == BOUGHT)
    for n in range(shop.first_operation[p + 1] - first):
        j = route[n] & CELL_MASK
        if lp.row_of[shop.machine[route[n] >> CELL_BITS], j] == _NONE:
            return False
        if j != pinned and is_held(shop, lp.paths, first + n, pinned):
            return False
    return True


@called
def _mend_routes(shop: Shop, lp: Simplex, k: int, routes: Routes, old: int, main: Stops) -> None:
    """Give a new route to each part whose machine has gone, and add up the loads."""
    for r in range(lp.counts[_ROWS]):
        lp.load[r] = 0.0
    for p in range(len(lp.main_share)):
        lp.main_share[p], lp.priced_at[p] = 1.0, 1
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if not _is_possible(shop, lp, k, p, routes.further[old, n]):
            lp.priced_at[p] = 0
    for p in range(len(lp.main_share)):
        if shop.demand[k, p] > 0:
            route = main[_operations(shop, p)]
            if not (lp.priced_at[p] and _is_possible(shop, lp, k, p, route)):
                _seek(shop, lp, k, p)
                _copy(lp.entering, route, len(route))
                lp.priced_at[p] = _NONE
            _add_load(shop, lp, p, route, shop.demand[k, p])
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if _survives(shop, lp, k, p):
            pieces = shop.demand[k, p] * routes.further_share[old, n]
            _add_load(shop, lp, p, routes.further[old, n], pieces)
            _add_load(shop, lp, p, main[_operations(shop, p)], -pieces)


@inlined
def _survives(shop: Shop, lp: Simplex, k: int, p: int) -> bool:
    return bool(lp.priced_at[p] > 0 and shop.demand[k, p] > 0)


@called
def _add_load(shop: Shop, lp: Simplex, p: int, route: Stops, pieces: float) -> None:
    if route[0] != BOUGHT:
        for n in range(shop.first_operation[p + 1] - shop.first_operation[p]):
            way = route[n] >> CELL_BITS
            row = lp.row_of[shop.machine[way], route[n] & CELL_MASK]
            lp.load[row] += pieces * hours_at(shop, lp.paths, way)


@inlined
def _stretch(shop: Shop, lp: Simplex, r: int, rising: bool) -> tuple[float, float, float]:
    """The price of an hour just above or below the row's load, and from where to where it holds."""
    i, nudge = lp.machine[r], _TINY * (lp.most[r] + _TINY)
    load = lp.load[r] + (nudge if rising else -nudge)
    if lp.most[r] == 0:
        return shop.shortage_cost, -np.inf, np.inf
    if load > lp.most[r]:
        return shop.shortage_cost, lp.most[r], np.inf
    if load > lp.regular[r]:
        return shop.overtime_cost[i], lp.regular[r], lp.most[r]
    return 0.0, -np.inf, lp.regular[r]


@called
def _make_basis(shop: Shop, lp: Simplex, k: int, routes: Routes, old: int, main: Stops) -> None:
    """Start with every load in the basis, and bring the further routes in, one at a time."""
    rows, price = lp.counts[_ROWS], lp.paths.price
    for r in range(rows):
        for position in range(rows):
            lp.inverse[r, position] = 0.0
        lp.inverse[r, r], lp.part[r], lp.row[r], lp.in_basis[r] = -1.0, _NONE, r, 1
        price[lp.machine[r], lp.cell[r]], lp.low[r], lp.high[r] = _stretch(shop, lp, r, False)
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if not _survives(shop, lp, k, p):
            continue
        _copy(routes.further[old, n], lp.entering, len(lp.entering))
        falling, best, weight = _route_falls(shop, lp, k, p, main), _NONE, 0.0
        for position in lp.falling[:falling]:
            r = lp.row[position]
            if lp.part[position] == _NONE and abs(lp.fall[position]) > _TINY:
                was_held = routes.held[old, lp.machine[r], lp.cell[r]]
                size = abs(lp.fall[position]) * (1e9 if was_held else 1.0)
                best, weight = (position, size) if size > weight else (best, weight)
        if best != _NONE:
            _exchange(lp, best, falling, _reduced_cost(shop, lp, k, p, main))
            _seat_route(lp, best, p, routes.further_share[old, n])
            lp.main_share[p] -= routes.further_share[old, n]

    _mark_changes(shop, lp, k, routes, old)
    lp.counts[WORK] += 6 * len(main) + rows * rows // 8 + 3 * price.size


@called
def _mark_changes(shop: Shop, lp: Simplex, k: int, routes: Routes, old: int) -> None:
    """The old routes were the cheapest at the old prices, so only new ones call for a look."""
    lp.counts[_CLOCK] = _REPLACED
    for i in range(len(lp.row_of)):
        changed_at = 0 if routes.period[old] == k else _REPRICED
        for j in range(lp.row_of.shape[1]):
            r, then = lp.row_of[i, j], routes.price[old, i, j]
            if routes.regular[old, i, j] != (_NONE if r == _NONE else lp.regular[r]):
                changed_at = _REPLACED
            elif r != _NONE:
                noise = 1e-7 * abs(then) + _NOISE * shop.shortage_cost
                changed_at = max(changed_at, _REPRICED * (abs(lp.paths.price[i, j] - then) > noise))
        lp.changed_at[i] = changed_at


@called
def _seek(shop: Shop, lp: Simplex, k: int, p: int) -> float:
    """Make the part's cheapest route the entering one, and give its cost a piece."""
    operations = shop.first_operation[p + 1] - shop.first_operation[p]
    lp.counts[WORK] += 10 + operations * (8 + 6 * lp.counts[_ROWS] // len(lp.changed_at))
    return cheapest_route(shop, lp.paths, k, p, lp.entering, 1.0)


@called
def _reduced_cost(shop: Shop, lp: Simplex, k: int, p: int, main: Stops) -> float:
    """What it would cost to put the whole part on the entering route."""
    entering = route_cost(shop, lp.paths, k, p, lp.entering, 1.0)
    present = route_cost(shop, lp.paths, k, p, main[_operations(shop, p)], 1.0)
    return float(shop.demand[k, p] * (entering - present))


@called
def _improve(shop: Shop, lp: Simplex, k: int, main: Stops, gain: float) -> None:
    """Go round the parts until none has a cheaper route.

    Most changes concern the same few parts, so those are settled before each round of them all.
    """
    restless = 0
    for p in range(len(lp.main_share)):
        lp.is_restless[p] = shop.demand[k, p] > 0 and _changed_at(shop, lp, p) == _REPLACED
        lp.restless[restless] = p
        restless += lp.is_restless[p]
    _release_loads(shop, lp, k, main)
    for _ in range(_MOST_ROUNDS):
        for _ in range(3):
            changes = 0
            for p in lp.restless[:restless]:
                changes += _change_route(shop, lp, k, main, p, gain)
            if not changes + _release_loads(shop, lp, k, main):
                break
        changes = 0
        for p in range(len(lp.main_share)):
            if shop.demand[k, p] > 0 and _change_route(shop, lp, k, main, p, gain):
                lp.restless[restless], changes = p, changes + 1
                restless, lp.is_restless[p] = restless + 1 - lp.is_restless[p], 1
        if not changes + _release_loads(shop, lp, k, main):
            return


@called
def _change_route(shop: Shop, lp: Simplex, k: int, main: Stops, p: int, gain: float) -> bool:
    lp.counts[WORK] += 12
    if _changed_at(shop, lp, p) <= lp.priced_at[p] or lp.counts[STOP]:
        return False
    lp.priced_at[p] = lp.counts[_CLOCK]
    cost = _seek(shop, lp, k, p)
    present = route_cost(shop, lp.paths, k, p, main[_operations(shop, p)], 1.0)
    if shop.demand[k, p] * (present - cost) <= gain or cost >= present * (1 - _TINY):
        return False
    _step(shop, lp, k, main, p, _NONE, 1.0, shop.demand[k, p] * (cost - present))
    if lp.counts[_CLOCK] % 32 == 0:
        _release_loads(shop, lp, k, main)
    return True


@inlined
def _changed_at(shop: Shop, lp: Simplex, p: int) -> int:
    """The clock when a price that the part may pay last changed."""
    latest = 0
    for way in range(*_ways(shop, p)):
        latest = max(latest, lp.changed_at[shop.machine[way]])
    return latest


@inlined
def _ways(shop: Shop, p: int) -> tuple[int, int]:
    return shop.first_way[shop.first_operation[p]], shop.first_way[shop.first_operation[p + 1]]


@called
def _release_loads(shop: Shop, lp: Simplex, k: int, main: Stops) -> int:
    """Let each held load rise or fall, where its price says that this would pay."""
    rows, margin = lp.counts[_ROWS], _NOISE * 10 * shop.shortage_cost
    for steps in range(_MOST_ROUNDS * rows):
        lp.counts[WORK] += 2 * rows
        best, direction, reduced_cost = _NONE, 0.0, -margin
        for r in range(rows):
            if not lp.in_basis[r]:
                price = lp.paths.price[lp.machine[r], lp.cell[r]]
                up = _stretch(shop, lp, r, True)[0] - price
                down = price - _stretch(shop, lp, r, False)[0]
                if min(up, down) < reduced_cost:
                    best, direction, reduced_cost = r, 1.0 if up < down else -1.0, min(up, down)
        if best == _NONE:
            return steps
        _step(shop, lp, k, main, _NONE, best, direction, direction * reduced_cost)
    return 0


@called
def _route_falls(shop: Shop, lp: Simplex, k: int, p: int, main: Stops) -> int:
    """Fill `fall` and `falling` for the entering route, and give the number of the latter."""
    rows, present = lp.counts[_ROWS], main[_operations(shop, p)]
    fall, both_made = lp.fall, lp.entering[0] != BOUGHT and present[0] != BOUGHT
    for position in range(rows):
        fall[position] = 0.0
    for side in range(2):
        route, pieces = (present, -shop.demand[k, p]) if side else (lp.entering, shop.demand[k, p])
        for n in range(len(present) if route[0] != BOUGHT else 0):
            if not (both_made and lp.entering[n] == present[n]):
                way = route[n] >> CELL_BITS
                column = lp.inverse[lp.row_of[shop.machine[way], route[n] & CELL_MASK]]
                hours = pieces * hours_at(shop, lp.paths, way)
                _add_times(fall, hours, column, rows)
    return _list_falling(lp)


@called
def _list_falling(lp: Simplex) -> int:
    falling = 0
    for position in range(lp.counts[_ROWS]):
        lp.falling[falling] = position
        lp.fall[position] = lp.fall[position] if abs(lp.fall[position]) > _NOISE else 0.0
        falling += lp.fall[position] != 0
    lp.counts[WORK] += 60 + 2 * lp.counts[_ROWS]
    return falling


@called
def _step(
    shop: Shop, lp: Simplex, k: int, main: Stops, p: int, r: int, direction: float, cost: float
) -> None:
    """Bring in part p's entering route, or row r's load, as far as it goes.

    `cost` is the reduced cost of one more unit of it. `direction` is -1 for a load that falls.
    """
    if p != _NONE:
        falling, length = _route_falls(shop, lp, k, p, main), np.inf
    else:
        for position in range(lp.counts[_ROWS]):
            lp.fall[position] = -lp.inverse[r, position]
        falling = _list_falling(lp)
        _, lp.low[r], lp.high[r] = _stretch(shop, lp, r, direction > 0)
        length = lp.high[r] - lp.load[r] if direction > 0 else lp.load[r] - lp.low[r]
    length, leaving, emptied = _longest_step(lp, p, falling, direction, length)
    if length == np.inf:  # Only rounding can do this.
        return
    for position in lp.falling[:falling]:
        fallen = length * direction * lp.fall[position]
        if lp.part[position] == _NONE:
            lp.load[lp.row[position]] -= fallen
        else:
            lp.share[position] -= fallen
            lp.main_share[lp.part[position]] += fallen
    if p == _NONE:
        lp.load[r] += length * direction
    else:
        lp.main_share[p] -= length

    if emptied != _NONE:
        leaving = _promote(shop, lp, main, emptied)
        if leaving == _NONE:  # The whole part has changed its route.
            _copy(lp.entering, main[_operations(shop, p)], len(main[_operations(shop, p)]))
            lp.main_share[p] = 1.0
            return
        total = 1.0 if emptied == p else 0.0
        for position in lp.falling[:falling]:
            total -= lp.fall[position] if lp.part[position] == emptied else 0.0
        lp.fall[leaving] = total
        falling = _list_falling(lp)
    if leaving == _NONE:  # The load has reached its next limit.
        return
    _exchange(lp, leaving, falling, cost)
    if p != _NONE:
        _seat_route(lp, leaving, p, length)
    else:
        lp.part[leaving], lp.row[leaving], lp.in_basis[r] = _NONE, r, 1


@called
def _longest_step(
    lp: Simplex, p: int, falling: int, direction: float, length: float
) -> tuple[float, int, int]:
    """How far the step goes, and the position or else the part's main route that ends it."""
    leaving, emptied = _NONE, _NONE
    if p != _NONE:
        lp.main_rise[p] = -1.0
    for position in lp.falling[:falling]:
        fall, r = direction * lp.fall[position], lp.row[position]
        if lp.part[position] == _NONE:
            room = (lp.load[r] - (lp.low[r] if fall > 0 else lp.high[r])) / fall
        else:
            room = lp.share[position] / fall if fall > 0 else np.inf
            lp.main_rise[lp.part[position]] += fall
        if room < length and abs(fall) > _TINY:
            length, leaving = room, position
    for n in range(falling + 1):
        part = lp.part[lp.falling[n]] if n < falling else p
        if part != _NONE:
            rise, lp.main_rise[part] = lp.main_rise[part], 0.0
            if rise < -_TINY and lp.main_share[part] / -rise <= length:
                length, leaving, emptied = lp.main_share[part] / -rise, _NONE, part
    return max(length, 0.0), leaving, emptied


@called
def _promote(shop: Shop, lp: Simplex, main: Stops, p: int) -> int:
    """Make one of the part's further routes its main one, and give the position that it frees."""
    rows, freed = lp.counts[_ROWS], _NONE
    for position in range(rows):
        if lp.part[position] == p:
            if freed == _NONE:
                freed, route = position, main[_operations(shop, p)]
                _copy(lp.route[position], route, len(route))
                lp.main_share[p] = lp.share[position]
            for r in range(rows):
                entry = lp.inverse[r, position]
                lp.inverse[r, freed] = -entry + (0.0 if position == freed else lp.inverse[r, freed])
    return freed


@called
def _exchange(lp: Simplex, leaving: int, falling: int, reduced_cost: float) -> None:
    """Update the inverse and the prices, as what is entering takes the position."""
    lp.counts[_CLOCK] += 1
    if lp.part[leaving] == _NONE:
        lp.in_basis[lp.row[leaving]] = 0
    rows, fall = lp.counts[_ROWS], lp.fall
    for r in range(rows):
        factor = lp.inverse[r, leaving]
        if abs(factor) > _NOISE:
            factor, column = factor / fall[leaving], lp.inverse[r]
            if 8 * falling > rows:  # The processor then does it sooner for all at once.
                _add_times(column, -factor, fall, rows)
            else:
                for position in lp.falling[:falling]:
                    column[position] -= factor * fall[position]
            lp.paths.price[lp.machine[r], lp.cell[r]] -= reduced_cost * factor
            lp.changed_at[lp.machine[r]] = lp.counts[_CLOCK]
            lp.counts[WORK] += 8 + min(falling, rows // 8)
        lp.inverse[r, leaving] = factor if abs(factor) > _NOISE else 0.0
    lp.counts[WORK] += lp.counts[_ROWS]


@called
def _seat_route(lp: Simplex, position: int, p: int, share: float) -> None:
    lp.part[position], lp.share[position] = p, share
    _copy(lp.entering, lp.route[position], len(lp.entering))


@called
def _keep(shop: Shop, lp: Simplex, k: int, routes: Routes, new: int) -> None:
    """Write the further routes and the prices, and price all the routes afresh."""
    rows, furthers, cost = lp.counts[_ROWS], 0, 0.0
    for r in range(rows):
        lp.load[r] = 0.0
    for p in range(len(lp.main_share)):
        lp.main_share[p] = 1.0
    for position in range(rows):
        p, route = lp.part[position], lp.route[position]
        if p != _NONE:
            share = min(max(lp.share[position], 0.0), lp.main_share[p])
            lp.main_share[p] -= share
            _copy(route, routes.further[new, furthers], len(route))
            routes.further_part[new, furthers], routes.further_share[new, furthers] = p, share
            furthers += 1
            cost += _carry(shop, lp, k, p, route, share)
    for p in range(len(lp.main_share)):
        if shop.demand[k, p] > 0:
            cost += _carry(shop, lp, k, p, routes.main[new][_operations(shop, p)], lp.main_share[p])
    for i in range(len(lp.row_of)):
        for j in range(lp.row_of.shape[1]):
            r = lp.row_of[i, j]
            routes.held[new, i, j] = r != _NONE and not lp.in_basis[r]
            routes.price[new, i, j] = 0.0 if r == _NONE else lp.paths.price[i, j]
            routes.regular[new, i, j] = _NONE if r == _NONE else lp.regular[r]
            if r != _NONE and lp.load[r] > lp.regular[r]:
                cost += shop.overtime_cost[i] * (min(lp.load[r], lp.most[r]) - lp.regular[r])
    routes.furthers[new], routes.cost[new], routes.short[new] = furthers, cost, _hours_short(lp)
    routes.period[new] = k
    lp.counts[WORK] += 6 * routes.main.shape[1]


@called
def _carry(shop: Shop, lp: Simplex, k: int, p: int, route: Stops, share: float) -> float:
    """Load the machines of a route, and give its cost."""
    pieces: float = share * shop.demand[k, p]
    _add_load(shop, lp, p, route, pieces)
    return pieces * route_cost(shop, lp.paths, k, p, route, 0.0)


@called
def _hours_short(lp: Simplex) -> float:
    short = 0.0
    for r in range(lp.counts[_ROWS]):
        short += lp.load[r] - lp.most[r] if lp.load[r] > lp.most[r] * (1 + 1e-8) else 0.0
    return short
