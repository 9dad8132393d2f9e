"""Reroutes one period after a change of machines, starting from the routes that it had.

The search needs this many thousands of times, and most routes stay as they were. So it is a primal
simplex method that is cut to the model (with generalised upper bounds, after Dantzig and Van
Slyke). Each part has a main route, which stays out of the basis. The basis has a position for each
row, which is a machine type in a cell. A position holds either a part's further route, or a row's
load. A load that is not in the basis is held where it is, mostly at a limit, and has a price.

The cost of a load is convex: the `load_curve`, and then hours that are short. So any routes are
feasible, and a change of machines changes only costs. The answer is priced afresh from its routes,
so rounding can make it dearer than the optimum, but never wrong. That price has the `queues` of
the work that each station really gets, where the curve knows only its hours.
"""

from cellplan_services.arrays import Ints, Ints2D
from cellplan_services.assignment.flow.routing.basis import (
    CLOCK,
    MOST_ROUNDS,
    NOISE,
    NONE,
    ROWS,
    STOP,
    TINY,
    WORK,
    Routes,
    Simplex,
    copy_stops,
    operations_of,
)
from cellplan_services.assignment.flow.routing.paths import (
    BOUGHT,
    CELL_BITS,
    CELL_MASK,
    ShopArrays,
    Stops,
    cheapest_route,
    find_places,
    hours_at,
    is_held,
    route_cost,
    segment_price,
)
from cellplan_services.assignment.flow.routing.pivots import (
    exchange,
    release_loads,
    route_falls,
    seat_route,
    step,
    stretch,
)
from cellplan_services.assignment.flow.routing.queues import (
    add_visit,
    credit_families,
    forget_visits,
    waiting_cost,
)
from cellplan_services.kernels import called, inlined, kernel

_ATTEMPTS = 3
# The first times on the clock: a part is priced at 1, before its machines' prices or copies change.
_REPRICED, _REPLACED = 2, 3


@kernel
def reroute(
    shop: ShopArrays,
    lp: Simplex,
    k: int,
    copies: Ints2D,
    routes: Routes,
    old: int,
    new: int,
    gain: float,
) -> None:
    """Route period k for `copies` (machine x cell), from the slot `old` into the slot `new`.

    A part changes its route only to save more than `gain`.
    """
    main = routes.main[new]
    copy_stops(routes.main[old], main, len(main))
    for _ in range(_ATTEMPTS):
        _make_rows(shop, lp, k, copies, routes, old)
        _mend_routes(shop, lp, k, routes, old, main)
        _make_basis(shop, lp, k, routes, old, main)
        _improve(shop, lp, k, main, gain)
        expected, old = _hours_short(lp), new
        _keep(shop, lp, k, routes, new)
        if routes.short[new] <= expected * (1 + TINY):  # Or rounding has overloaded a machine.
            return


@called
def _make_rows(
    shop: ShopArrays, lp: Simplex, k: int, copies: Ints, routes: Routes, old: int
) -> None:
    paths, rows = lp.paths, 0
    find_places(paths, copies)
    for i in range(len(copies)):
        for j in range(copies.shape[1]):
            lp.row_of[i, j] = NONE
        for place in range(paths.places[i]):
            j = paths.cell[i, place]
            lp.row_of[i, j], lp.machine[rows], lp.cell[rows] = rows, i, j
            lp.regular[rows] = copies[i, j] * shop.hours_a_copy[k, i]
            lp.most[rows] = lp.regular[rows] * (1 + shop.max_overtime[i])
            lp.copies[rows] = copies[i, j]
            for segment in range(lp.segment_end.shape[1]):
                lp.segment_end[rows, segment] = lp.regular[rows] * shop.segment_end[k, i, segment]
                lp.segment_price[rows, segment] = segment_price(shop, k, i, copies[i, j], segment)
            paths.price[i, j] = max(routes.price[old, i, j], 0.0)
            rows += 1
    lp.counts[ROWS], lp.counts[CLOCK] = rows, 1


@called
def _is_possible(shop: ShopArrays, lp: Simplex, k: int, p: int, route: Stops) -> bool:
    first, pinned = shop.first_operation[p], shop.pinned[k, p]
    if route[0] < 0:
        return bool(route[0] == BOUGHT)
    for n in range(shop.first_operation[p + 1] - first):
        j = route[n] & CELL_MASK
        if lp.row_of[shop.machine[route[n] >> CELL_BITS], j] == NONE:
            return False
        if j != pinned and is_held(shop, lp.paths, first + n, pinned):
            return False
    return True


@called
def _mend_routes(
    shop: ShopArrays, lp: Simplex, k: int, routes: Routes, old: int, main: Stops
) -> None:
    """Give a new route to each part whose machine has gone, and add up the loads."""
    for r in range(lp.counts[ROWS]):
        lp.load[r] = 0.0
    for p in range(len(lp.main_share)):
        lp.main_share[p], lp.priced_at[p] = 1.0, 1
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if not _is_possible(shop, lp, k, p, routes.further[old, n]):
            lp.priced_at[p] = 0
    for p in range(len(lp.main_share)):
        if shop.demand[k, p] > 0:
            route = main[operations_of(shop, p)]
            if not (lp.priced_at[p] and _is_possible(shop, lp, k, p, route)):
                _seek(shop, lp, k, p)
                copy_stops(lp.entering, route, len(route))
                lp.priced_at[p] = NONE
            _add_load(shop, lp, p, route, shop.demand[k, p])
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if _survives(shop, lp, k, p):
            pieces = shop.demand[k, p] * routes.further_share[old, n]
            _add_load(shop, lp, p, routes.further[old, n], pieces)
            _add_load(shop, lp, p, main[operations_of(shop, p)], -pieces)


@inlined
def _survives(shop: ShopArrays, lp: Simplex, k: int, p: int) -> bool:
    return bool(lp.priced_at[p] > 0 and shop.demand[k, p] > 0)


@called
def _add_load(shop: ShopArrays, lp: Simplex, p: int, route: Stops, pieces: float) -> None:
    if route[0] != BOUGHT:
        for n in range(shop.first_operation[p + 1] - shop.first_operation[p]):
            way = route[n] >> CELL_BITS
            row = lp.row_of[shop.machine[way], route[n] & CELL_MASK]
            lp.load[row] += pieces * hours_at(shop, lp.paths, way)


@called
def _make_basis(
    shop: ShopArrays, lp: Simplex, k: int, routes: Routes, old: int, main: Stops
) -> None:
    """Start with every load in the basis, and bring the further routes in, one at a time."""
    rows, price = lp.counts[ROWS], lp.paths.price
    for r in range(rows):
        for position in range(rows):
            lp.inverse[r, position] = 0.0
        lp.inverse[r, r], lp.part[r], lp.row[r], lp.in_basis[r] = -1.0, NONE, r, 1
        price[lp.machine[r], lp.cell[r]], lp.low[r], lp.high[r] = stretch(shop, lp, r, False)
    for n in range(routes.furthers[old]):
        p = routes.further_part[old, n]
        if not _survives(shop, lp, k, p):
            continue
        copy_stops(routes.further[old, n], lp.entering, len(lp.entering))
        falling, best, weight = route_falls(shop, lp, k, p, main), NONE, 0.0
        for position in lp.falling[:falling]:
            r = lp.row[position]
            if lp.part[position] == NONE and abs(lp.fall[position]) > TINY:
                was_held = routes.held[old, lp.machine[r], lp.cell[r]]
                size = abs(lp.fall[position]) * (1e9 if was_held else 1.0)
                best, weight = (position, size) if size > weight else (best, weight)
        if best != NONE:
            exchange(lp, best, falling, _reduced_cost(shop, lp, k, p, main))
            seat_route(lp, best, p, routes.further_share[old, n])
            lp.main_share[p] -= routes.further_share[old, n]

    _mark_changes(shop, lp, k, routes, old)
    lp.counts[WORK] += 6 * len(main) + rows * rows // 8 + 3 * price.size


@called
def _mark_changes(shop: ShopArrays, lp: Simplex, k: int, routes: Routes, old: int) -> None:
    """The old routes were the cheapest at the old prices, so only new ones call for a look."""
    lp.counts[CLOCK] = _REPLACED
    for i in range(len(lp.row_of)):
        changed_at = 0 if routes.period[old] == k else _REPRICED
        for j in range(lp.row_of.shape[1]):
            r, then = lp.row_of[i, j], routes.price[old, i, j]
            if routes.regular[old, i, j] != (NONE if r == NONE else lp.regular[r]):
                changed_at = _REPLACED
            elif r != NONE:
                noise = 1e-7 * abs(then) + NOISE * shop.shortage_cost
                changed_at = max(changed_at, _REPRICED * (abs(lp.paths.price[i, j] - then) > noise))
        lp.changed_at[i] = changed_at


@called
def _seek(shop: ShopArrays, lp: Simplex, k: int, p: int) -> float:
    """Make the part's cheapest route the entering one, and give its cost a piece."""
    operations = shop.first_operation[p + 1] - shop.first_operation[p]
    lp.counts[WORK] += 10 + operations * (8 + 6 * lp.counts[ROWS] // len(lp.changed_at))
    return cheapest_route(shop, lp.paths, k, p, lp.entering, 1.0)


@called
def _reduced_cost(shop: ShopArrays, lp: Simplex, k: int, p: int, main: Stops) -> float:
    """What it would cost to put the whole part on the entering route."""
    entering = route_cost(shop, lp.paths, k, p, lp.entering, 1.0)
    present = route_cost(shop, lp.paths, k, p, main[operations_of(shop, p)], 1.0)
    return float(shop.demand[k, p] * (entering - present))


@called
def _improve(shop: ShopArrays, lp: Simplex, k: int, main: Stops, gain: float) -> None:
    """Go round the parts until none has a cheaper route.

    Most changes concern the same few parts, so those are settled before each round of them all.
    """
    restless = 0
    for p in range(len(lp.main_share)):
        lp.is_restless[p] = shop.demand[k, p] > 0 and _changed_at(shop, lp, p) == _REPLACED
        lp.restless[restless] = p
        restless += lp.is_restless[p]
    release_loads(shop, lp, k, main)
    for _ in range(MOST_ROUNDS):
        for _ in range(3):
            changes = 0
            for p in lp.restless[:restless]:
                changes += _change_route(shop, lp, k, main, p, gain)
            if not changes + release_loads(shop, lp, k, main):
                break
        changes = 0
        for p in range(len(lp.main_share)):
            if shop.demand[k, p] > 0 and _change_route(shop, lp, k, main, p, gain):
                lp.restless[restless], changes = p, changes + 1
                restless, lp.is_restless[p] = restless + 1 - lp.is_restless[p], 1
        if not changes + release_loads(shop, lp, k, main):
            return


@called
def _change_route(shop: ShopArrays, lp: Simplex, k: int, main: Stops, p: int, gain: float) -> bool:
    lp.counts[WORK] += 12
    if _changed_at(shop, lp, p) <= lp.priced_at[p] or lp.counts[STOP]:
        return False
    lp.priced_at[p] = lp.counts[CLOCK]
    cost = _seek(shop, lp, k, p)
    present = route_cost(shop, lp.paths, k, p, main[operations_of(shop, p)], 1.0)
    if shop.demand[k, p] * (present - cost) <= gain or cost >= present * (1 - TINY):
        return False
    step(shop, lp, k, main, p, NONE, 1.0, shop.demand[k, p] * (cost - present))
    if lp.counts[CLOCK] % 32 == 0:
        release_loads(shop, lp, k, main)
    return True


@inlined
def _changed_at(shop: ShopArrays, lp: Simplex, p: int) -> int:
    """The clock when a price that the part may pay last changed."""
    latest = 0
    for way in range(*_ways(shop, p)):
        latest = max(latest, lp.changed_at[shop.machine[way]])
    return latest


@inlined
def _ways(shop: ShopArrays, p: int) -> tuple[int, int]:
    return shop.first_way[shop.first_operation[p]], shop.first_way[shop.first_operation[p + 1]]


@called
def _keep(shop: ShopArrays, lp: Simplex, k: int, routes: Routes, new: int) -> None:
    """Write the further routes and the prices, and price all the routes afresh."""
    rows, furthers, cost = lp.counts[ROWS], 0, 0.0
    for r in range(rows):
        lp.load[r] = 0.0
    for p in range(len(lp.main_share)):
        lp.main_share[p] = 1.0
    if shop.queues.are_priced:
        forget_visits(shop.queues)
    for position in range(rows):
        p, route = lp.part[position], lp.route[position]
        if p != NONE:
            share = min(max(lp.share[position], 0.0), lp.main_share[p])
            lp.main_share[p] -= share
            copy_stops(route, routes.further[new, furthers], len(route))
            routes.further_part[new, furthers], routes.further_share[new, furthers] = p, share
            furthers += 1
            cost += _carry(shop, lp, k, p, route, share)
    for p in range(len(lp.main_share)):
        if shop.demand[k, p] > 0:
            cost += _carry(
                shop, lp, k, p, routes.main[new][operations_of(shop, p)], lp.main_share[p]
            )
    for i in range(len(lp.row_of)):
        for j in range(lp.row_of.shape[1]):
            r = lp.row_of[i, j]
            routes.held[new, i, j] = r != NONE and not lp.in_basis[r]
            routes.price[new, i, j] = 0.0 if r == NONE else lp.paths.price[i, j]
            routes.regular[new, i, j] = NONE if r == NONE else lp.regular[r]
            if r != NONE and lp.load[r] > lp.regular[r]:
                cost += shop.overtime_cost[i] * (min(lp.load[r], lp.most[r]) - lp.regular[r])
    if shop.queues.are_priced:
        cost += _waiting(shop, lp, k)
        lp.counts[WORK] += 8 * routes.main.shape[1] + 3 * shop.queues.family_lots.size + 80 * rows
    routes.furthers[new], routes.cost[new], routes.short[new] = furthers, cost, _hours_short(lp)
    routes.period[new], routes.over[new] = k, _hours_over(shop, lp, k)
    lp.counts[WORK] += 6 * routes.main.shape[1]


@called
def _carry(shop: ShopArrays, lp: Simplex, k: int, p: int, route: Stops, share: float) -> float:
    """Load the machines of a route, and give its cost."""
    pieces: float = share * shop.demand[k, p]
    _add_load(shop, lp, p, route, pieces)
    queues = shop.queues
    if queues.are_priced and route[0] != BOUGHT:
        size, at_stake = queues.lot_size[p], pieces * queues.value[k, p]
        for n in range(shop.first_operation[p + 1] - shop.first_operation[p]):
            way, j = route[n] >> CELL_BITS, route[n] & CELL_MASK
            lot_hours = size * shop.hours[way]
            add_visit(queues, way, shop.machine[way], j, pieces / size, lot_hours, at_stake)
    return pieces * route_cost(shop, lp.paths, k, p, route, 0.0)


@called
def _waiting(shop: ShopArrays, lp: Simplex, k: int) -> float:
    money = -credit_families(shop.queues, k)
    for r in range(lp.counts[ROWS]):
        i, j, copies = lp.machine[r], lp.cell[r], float(lp.copies[r])
        money += waiting_cost(shop.queues, k, i, j, copies, lp.load[r], lp.most[r])
    return money


@called
def _hours_over(shop: ShopArrays, lp: Simplex, k: int) -> float:
    over = 0.0
    for r in range(lp.counts[ROWS]):
        limit = lp.most[r] * shop.load_limit[k, lp.machine[r]]
        over += min(lp.load[r], lp.most[r]) - limit if lp.load[r] > limit * (1 + 1e-8) else 0.0
    return over


@called
def _hours_short(lp: Simplex) -> float:
    short = 0.0
    for r in range(lp.counts[ROWS]):
        short += lp.load[r] - lp.most[r] if lp.load[r] > lp.most[r] * (1 + 1e-8) else 0.0
    return short
