"""What one machine type's copies would be worth in other cells, without solving the period.

The other types' hours keep their present prices. Each part that can use the type then has a cost
for doing so in each cell, and one for doing without: its offers. Any placement of the type is
priced by sending the parts' hours to its copies at least cost: a small transportation problem.

It takes for granted that the other types can give more hours at those prices, so it errs on the
hopeful side, which suits its job of choosing the changes that are worth solving.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellplan_services.arrays import Floats, Floats1D, Floats2D, Ints, Ints1D, Ints2D, ratio
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.paths import (
    BOUGHT,
    CELL_BITS,
    Paths,
    ShopArrays,
    Stops,
    Stops1D,
    cheapest_route,
    find_places,
    hours_at,
    segment_price,
)
from cellplan_services.kernels import by_reference, called, inlined

Singles = NDArray[np.float32]
_NONE = -1
_MOST_SHIFTS = 400
# The estimate is too rough to treat a shortage as forbidden. A copy's hours short cost this many.
_SHORT_COPIES = 20.0


class Offers(NamedTuple):
    # A user is a part that can use a machine type.
    first_user: Ints1D  # by machine, and then their number
    part: Ints1D  # by user
    hours: Annotated[NDArray[np.float32], 2]  # period x user
    # Period x user x cell: money an hour over its cheapest offer.
    extra: Annotated[NDArray[np.float32], 3]
    dear: Floats2D  # period x machine: the price of an hour that is short
    # Room to work. An option is a cell that has copies, or the outside for doing without.
    option: Ints1D  # by position: its cell
    sent: Floats2D  # position x user, hours
    copies: Ints1D  # by position
    segment: Ints1D  # by position: the one of the load curve that its next hour is in
    price: Floats1D  # by position: that of its next hour
    room: Floats1D  # by position: hours at that price
    placed: Floats1D  # by position: hours that its copies have taken
    left: Floats1D  # by position: hours that were sent there and are not placed yet
    shift_cost: Floats2D  # from position x to position: the cheapest way to shift an hour
    shifted: Ints2D  # likewise: the user that gives it
    reach: Floats1D  # by position
    onward: Ints1D  # by position
    route: Stops1D


def new_offers(problem: FlowProblem) -> Offers:
    routings, options = problem.routings, problem.outside + 1
    machine, part = np.unique(np.stack([routings.machine, routings.part_of_way]), axis=1)
    users = np.bincount(machine, minlength=len(problem.machines))
    a_copy = np.nan_to_num(problem.prices.purchase) + problem.periods * problem.money_scale
    offers = Offers(
        first_user=np.cumsum([0, *users]),
        part=np.ascontiguousarray(part),
        hours=np.zeros((problem.periods, len(part)), np.float32),
        extra=np.zeros((problem.periods, len(part), options), np.float32),
        dear=ratio(_SHORT_COPIES * a_copy, problem.fleet.hours_a_copy.T).copy(),
        option=np.zeros(options, np.int64),
        sent=np.zeros((options, users.max())),
        copies=np.zeros(options, np.int64),
        segment=np.zeros(options, np.int64),
        price=np.zeros(options),
        room=np.zeros(options),
        placed=np.zeros(options),
        left=np.zeros(options),
        shift_cost=np.zeros((options, options)),
        shifted=np.zeros((options, options), np.int64),
        reach=np.zeros(options),
        onward=np.zeros(options, np.int64),
        route=np.zeros(np.diff(routings.first_operation).max(), np.int32),
    )
    return by_reference(offers)


@called
def take_offers(
    shop: ShopArrays, paths: Paths, offers: Offers, k: int, i: int, copies: Ints, prices: Floats
) -> int:
    """Work out the offers for a type afresh, and give the work done."""
    find_places(paths, copies)
    usual, work = np.inf, 3 * copies.size
    for machine in range(len(prices)):
        for j in paths.cell[machine, : paths.places[machine]]:
            paths.price[machine, j] = prices[machine, j]
            usual = min(usual, prices[machine, j]) if machine == i else usual
    paths.places[i], paths.absent[i], costs = 1, 0, offers.reach
    for user in range(offers.first_user[i], offers.first_user[i + 1]):
        p, most = offers.part[user], 0.0
        offers.hours[k, user] = 0
        if shop.demand[k, p] == 0:
            continue
        # A part with a choice for only some of its visits keeps to what it does now.
        price = usual if _must_use(shop, p, i) else 0.0
        for j in range(shop.outside + 1):
            paths.cell[i, 0], paths.absent[i] = j, j == shop.outside
            paths.price[i, j] = shop.shortage_cost if j == shop.outside else price
            cost = cheapest_route(shop, paths, k, p, offers.route, 1.0)
            hours = _hours_on(shop, paths, p, offers.route, i)
            if j == shop.outside:
                costs[j] = np.inf if hours else cost
            else:
                costs[j], most = cost - hours * price, max(most, hours)
        if most:
            least = _least(costs)
            offers.hours[k, user] = most * shop.demand[k, p]
            for j in range(shop.outside + 1):
                offers.extra[k, user, j] = (costs[j] - least) / most
        work += (shop.outside + 1) * 22 * (shop.first_operation[p + 1] - shop.first_operation[p])
    return int(work)


@inlined
def _least(values: Floats) -> float:
    least = np.inf
    for value in values:
        least = min(least, value)
    return least


@called
def _must_use(shop: ShopArrays, p: int, i: int) -> bool:
    for operation in range(shop.first_operation[p], shop.first_operation[p + 1]):
        way = shop.first_way[operation]
        if shop.machine[way] == i and shop.first_way[operation + 1] == way + 1:
            return bool(shop.subcontract_cost[p] == np.inf)
    return False


@called
def _hours_on(shop: ShopArrays, paths: Paths, p: int, route: Stops, i: int) -> float:
    hours = 0.0
    for n in range(shop.first_operation[p + 1] - shop.first_operation[p]):
        if route[0] != BOUGHT and shop.machine[route[n] >> CELL_BITS] == i:
            hours += hours_at(shop, paths, route[n] >> CELL_BITS)
    return hours


@called
def estimate(shop: ShopArrays, offers: Offers, k: int, i: int, copies: Ints) -> tuple[float, int]:
    """The cost of the type's work on `copies` (by cell), up to a constant, and the work done."""
    first, last = offers.first_user[i], offers.first_user[i + 1]
    extra, hours = offers.extra[k, first:last], offers.hours[k, first:last]
    options, cost = 0, 0.0
    for j in range(shop.outside + 1):
        offers.option[options], offers.left[options] = j, 0.0
        options += copies[j] > 0 or j == shop.outside
    for user in range(last - first):
        best, least = options - 1, np.inf
        for n in range(options):
            offers.sent[n, user] = 0.0
            if extra[user, offers.option[n]] < least:
                best, least = n, extra[user, offers.option[n]]
        if hours[user]:
            offers.sent[best, user] = hours[user]
            offers.left[best] += hours[user]
            cost += hours[user] * (shop.shortage_cost if least == np.inf else least)
    for n in range(options):
        offers.copies[n], offers.segment[n] = copies[offers.option[n]], 0
        offers.placed[n], offers.price[n], offers.room[n] = 0.0, 0.0, np.inf
        if n + 1 < options:
            free = offers.copies[n] * shop.hours_a_copy[k, i] * shop.segment_end[k, i, 0]
            _place(shop, offers, k, i, n, min(offers.left[n], free))
            offers.left[n] = max(offers.left[n] - free, 0.0)
    shifts = 0
    for source in range(options - 1):
        for _ in range(_MOST_SHIFTS):
            if offers.left[source] <= 0:
                break
            for n in range(0 if shifts else options - 1):
                _find_shifts(offers, extra, n, options)
            cost += _shift(shop, offers, extra, k, i, source, options)
            shifts += 1
        cost += offers.left[source] * offers.reach[source] if offers.left[source] > 0 else 0.0
    return cost, 40 + (options + shifts) * (10 * options + 3 * (last - first))


@called
def _find_shifts(offers: Offers, extra: NDArray[np.float32], source: int, options: int) -> None:
    """For each other option, the user whose hours would go there most cheaply."""
    for n in range(options):
        offers.shift_cost[source, n] = np.inf
    for user in range(len(extra)):
        if offers.sent[source, user] > 0:
            _add_shifts(offers, extra, user, source, options)


@inlined
def _add_shifts(offers: Offers, extra: Singles, user: int, source: int, options: int) -> None:
    here = extra[user, offers.option[source]]
    for n in range(options):
        cost = np.float64(extra[user, offers.option[n]]) - here
        if cost < offers.shift_cost[source, n]:
            offers.shift_cost[source, n], offers.shifted[source, n] = cost, user


@inlined
def _place(shop: ShopArrays, offers: Offers, k: int, i: int, n: int, hours: float) -> None:
    """Give hours to an option that has copies, and find the price of its next ones."""
    offers.placed[n] += hours
    regular, ends = offers.copies[n] * shop.hours_a_copy[k, i], shop.segment_end[k, i]
    last = len(ends) - 1
    while offers.segment[n] < last and (
        offers.placed[n] >= regular * ends[offers.segment[n]] * (1 - 1e-9)
    ):
        offers.segment[n] += 1
    segment = offers.segment[n]
    price = segment_price(shop, k, i, offers.copies[n], segment)
    if price >= shop.over_cost:
        price = offers.dear[k, i] * min(price / shop.over_cost, 2.0)
    offers.price[n] = price
    offers.room[n] = np.inf if segment == last else regular * ends[segment] - offers.placed[n]


@called
def _shift(
    shop: ShopArrays, offers: Offers, extra: Singles, k: int, i: int, source: int, options: int
) -> float:
    """Place some of an option's hours by the cheapest chain of shifts, and give the cost.

    Doing so until none is left is the method of successive shortest paths.
    """
    reach, onward, dear = offers.reach, offers.onward, offers.dear[k, i]
    for n in range(options):
        reach[n], onward[n] = offers.price[n], _NONE
    for _ in range(options - 1):
        improved = False
        for n in range(options - 1):
            for m in range(options):
                cost = offers.shift_cost[n, m] + reach[m]
                if m != n and cost < reach[n] - 1e-9 * abs(reach[n]) - 1e-15 * dear:
                    reach[n], onward[n], improved = cost, m, True
        if not improved:
            break
    hours, end, links = offers.left[source], source, 0
    while onward[end] != _NONE and links < options:
        hours = min(hours, offers.sent[end, offers.shifted[end, onward[end]]])
        end, links = onward[end], links + 1
    hours, n = min(hours, offers.room[end]), source
    arrived = _NONE
    for _ in range(links):
        user, m = offers.shifted[n, onward[n]], onward[n]
        offers.sent[n, user] -= hours
        offers.sent[m, user] += hours
        if offers.sent[n, user] <= 0:
            _find_shifts(offers, extra, n, options)
        elif arrived != _NONE:
            _add_shifts(offers, extra, arrived, n, options)
        n, arrived = m, user
    if arrived != _NONE:
        _add_shifts(offers, extra, arrived, end, options)
    if end + 1 < options:
        _place(shop, offers, k, i, end, hours)
    offers.left[source] -= hours
    return float(hours * reach[source])
