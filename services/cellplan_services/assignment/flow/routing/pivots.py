"""One step of the simplex method: a route or a load enters the basis, and another leaves."""

import numpy as np

from cellplan_services.arrays import Floats
from cellplan_services.assignment.flow.routing.basis import (
    CLOCK,
    MOST_ROUNDS,
    NOISE,
    NONE,
    ROWS,
    TINY,
    WORK,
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
    hours_at,
)
from cellplan_services.kernels import called, inlined


@inlined
def _add_times(target: Floats, factor: float, source: Floats, count: int) -> None:
    for n in range(count):
        target[n] += factor * source[n]


@inlined
def stretch(shop: ShopArrays, lp: Simplex, r: int, rising: bool) -> tuple[float, float, float]:
    """The price of an hour just above or below the row's load, and from where to where it holds."""
    if lp.most[r] == 0:
        return shop.shortage_cost, -np.inf, np.inf
    nudge, ends = TINY * (lp.most[r] + TINY), lp.segment_end[r]
    load, segment = lp.load[r] + (nudge if rising else -nudge), 0
    while load > ends[segment]:
        segment += 1
    return lp.segment_price[r, segment], ends[segment - 1] if segment else -np.inf, ends[segment]


@called
def release_loads(shop: ShopArrays, lp: Simplex, k: int, main: Stops) -> int:
    """Let each held load rise or fall, where its price says that this would pay."""
    rows, margin = lp.counts[ROWS], NOISE * 10 * shop.shortage_cost
    for steps in range(MOST_ROUNDS * rows):
        lp.counts[WORK] += 2 * rows
        best, direction, reduced_cost = NONE, 0.0, -margin
        for r in range(rows):
            if not lp.in_basis[r]:
                price = lp.paths.price[lp.machine[r], lp.cell[r]]
                up = stretch(shop, lp, r, True)[0] - price
                down = price - stretch(shop, lp, r, False)[0]
                if min(up, down) < reduced_cost:
                    best, direction, reduced_cost = r, 1.0 if up < down else -1.0, min(up, down)
        if best == NONE:
            return steps
        step(shop, lp, k, main, NONE, best, direction, direction * reduced_cost)
    return 0


@called
def route_falls(shop: ShopArrays, lp: Simplex, k: int, p: int, main: Stops) -> int:
    """Fill `fall` and `falling` for the entering route, and give the number of the latter."""
    rows, present = lp.counts[ROWS], main[operations_of(shop, p)]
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
    for position in range(lp.counts[ROWS]):
        lp.falling[falling] = position
        lp.fall[position] = lp.fall[position] if abs(lp.fall[position]) > NOISE else 0.0
        falling += lp.fall[position] != 0
    lp.counts[WORK] += 60 + 2 * lp.counts[ROWS]
    return falling


@called
def step(
    shop: ShopArrays,
    lp: Simplex,
    k: int,
    main: Stops,
    p: int,
    r: int,
    direction: float,
    cost: float,
) -> None:
    """Bring in part p's entering route, or row r's load, as far as it goes.

    `cost` is the reduced cost of one more unit of it. `direction` is -1 for a load that falls.
    """
    if p != NONE:
        falling, length = route_falls(shop, lp, k, p, main), np.inf
    else:
        for position in range(lp.counts[ROWS]):
            lp.fall[position] = -lp.inverse[r, position]
        falling = _list_falling(lp)
        _, lp.low[r], lp.high[r] = stretch(shop, lp, r, direction > 0)
        length = lp.high[r] - lp.load[r] if direction > 0 else lp.load[r] - lp.low[r]
    length, leaving, emptied = _longest_step(lp, p, falling, direction, length)
    if length == np.inf:  # Only rounding can do this.
        return
    for position in lp.falling[:falling]:
        fallen = length * direction * lp.fall[position]
        if lp.part[position] == NONE:
            lp.load[lp.row[position]] -= fallen
        else:
            lp.share[position] -= fallen
            lp.main_share[lp.part[position]] += fallen
    if p == NONE:
        lp.load[r] += length * direction
    else:
        lp.main_share[p] -= length

    if emptied != NONE:
        leaving = _promote(shop, lp, main, emptied)
        if leaving == NONE:  # The whole part has changed its route.
            copy_stops(lp.entering, main[operations_of(shop, p)], len(main[operations_of(shop, p)]))
            lp.main_share[p] = 1.0
            return
        total = 1.0 if emptied == p else 0.0
        for position in lp.falling[:falling]:
            total -= lp.fall[position] if lp.part[position] == emptied else 0.0
        lp.fall[leaving] = total
        falling = _list_falling(lp)
    if leaving == NONE:  # The load has reached its next limit.
        return
    exchange(lp, leaving, falling, cost)
    if p != NONE:
        seat_route(lp, leaving, p, length)
    else:
        lp.part[leaving], lp.row[leaving], lp.in_basis[r] = NONE, r, 1


@called
def _longest_step(
    lp: Simplex, p: int, falling: int, direction: float, length: float
) -> tuple[float, int, int]:
    """How far the step goes, and the position or else the part's main route that ends it."""
    leaving, emptied = NONE, NONE
    if p != NONE:
        lp.main_rise[p] = -1.0
    for position in lp.falling[:falling]:
        fall, r = direction * lp.fall[position], lp.row[position]
        if lp.part[position] == NONE:
            room = (lp.load[r] - (lp.low[r] if fall > 0 else lp.high[r])) / fall
        else:
            room = lp.share[position] / fall if fall > 0 else np.inf
            lp.main_rise[lp.part[position]] += fall
        if room < length and abs(fall) > TINY:
            length, leaving = room, position
    for n in range(falling + 1):
        part = lp.part[lp.falling[n]] if n < falling else p
        if part != NONE:
            rise, lp.main_rise[part] = lp.main_rise[part], 0.0
            if rise < -TINY and lp.main_share[part] / -rise <= length:
                length, leaving, emptied = lp.main_share[part] / -rise, NONE, part
    return max(length, 0.0), leaving, emptied


@called
def _promote(shop: ShopArrays, lp: Simplex, main: Stops, p: int) -> int:
    """Make one of the part's further routes its main one, and give the position that it frees."""
    rows, freed = lp.counts[ROWS], NONE
    for position in range(rows):
        if lp.part[position] == p:
            if freed == NONE:
                freed, route = position, main[operations_of(shop, p)]
                copy_stops(lp.route[position], route, len(route))
                lp.main_share[p] = lp.share[position]
            for r in range(rows):
                entry = lp.inverse[r, position]
                lp.inverse[r, freed] = -entry + (0.0 if position == freed else lp.inverse[r, freed])
    return freed


@called
def exchange(lp: Simplex, leaving: int, falling: int, reduced_cost: float) -> None:
    """Update the inverse and the prices, as what is entering takes the position."""
    lp.counts[CLOCK] += 1
    if lp.part[leaving] == NONE:
        lp.in_basis[lp.row[leaving]] = 0
    rows, fall = lp.counts[ROWS], lp.fall
    for r in range(rows):
        factor = lp.inverse[r, leaving]
        if abs(factor) > NOISE:
            factor, column = factor / fall[leaving], lp.inverse[r]
            if 8 * falling > rows:  # The processor then does it sooner for all at once.
                _add_times(column, -factor, fall, rows)
            else:
                for position in lp.falling[:falling]:
                    column[position] -= factor * fall[position]
            lp.paths.price[lp.machine[r], lp.cell[r]] -= reduced_cost * factor
            lp.changed_at[lp.machine[r]] = lp.counts[CLOCK]
            lp.counts[WORK] += 8 + min(falling, rows // 8)
        lp.inverse[r, leaving] = factor if abs(factor) > NOISE else 0.0
    lp.counts[WORK] += lp.counts[ROWS]


@called
def seat_route(lp: Simplex, position: int, p: int, share: float) -> None:
    lp.part[position], lp.share[position] = p, share
    copy_stops(lp.entering, lp.route[position], len(lp.entering))
