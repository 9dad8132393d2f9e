"""Estimates what a proposal would cost, and remembers that for when it comes again."""

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.routing.basis import (
    WORK,
)
from cellplan_services.assignment.flow.search.estimates import estimate, take_offers
from cellplan_services.assignment.flow.search.proposals import (
    END,
    FIRST,
    MACHINE,
    SOURCE,
    TARGET,
)
from cellplan_services.assignment.flow.search.workspace import OVER_WEIGHT, SLOTS, Memory, Workspace
from cellplan_services.kernels import (
    below,
    called,
    inlined,
)

_MIX = 0x9E3779B97F4A7C15


@called
def estimate_all(w: Workspace, count: int, allowed: float, is_exploring: bool) -> float:
    """The rise in the cost of the routes, or infinity as soon as it looks hopeless.

    An estimate can be far too gloomy, as with pins. So exploration believes only the good ones.
    """
    state, periods, touched = w.state, len(w.state.estimates), 0
    for k in range(periods):
        state.estimates[k] = np.nan
        for change in state.changes[:count]:
            state.estimates[k] = 0.0 if change[FIRST] <= k < change[END] else state.estimates[k]
        touched += state.estimates[k] == 0
    total, done, start = 0.0, 0, below(state.dice, periods)
    for n in range(start, start + periods):
        k = n % periods
        if state.estimates[k] == 0:
            rise = _estimate_period(w, count, k)
            state.estimates[k] = min(rise, 0.0) if is_exploring else rise
            total, done = total + state.estimates[k], done + 1
            rest = (touched - done) * total / done
            if total + (rest / 2 if rest > 0 else rest * 2) > allowed:
                return np.inf
    return total


@called
def _estimate_period(w: Workspace, count: int, k: int) -> float:
    memory, changes, total = w.memory, w.state.changes, 0.0
    key = _proposal_key(w, count, k)
    slot = key & np.uint64(SLOTS - 1)
    if memory.key[slot] == key and memory.version[k] - memory.written_at[slot] <= memory.life:
        return float(memory.value[slot])
    for n in range(count):
        i = changes[n, MACHINE]
        if not _is_first_of_type(changes, n, k):
            continue
        if w.routes.short[k] + w.routes.over[k] > 0 and changes[n, SOURCE] < 0:
            total -= w.state.shortage_cost * _may_relieve(w, k, i)
        is_stale = memory.version[k] - memory.offered_at[k, i] > memory.life
        if is_stale or np.isnan(memory.present[k, i]):
            _renew(w, count, k, i, is_stale)
        total += _remembered(w, k, i, w.placement.copies[k, i]) - memory.present[k, i]
    return total


@inlined
def _may_relieve(w: Workspace, k: int, i: int) -> float:
    """The hours short that another copy might end, as far as the prices show that hours of the
    type are those hours, or stand in for them."""
    lack, dear = w.routes.short[k], w.shop.shortage_cost
    if not lack:
        lack, dear = OVER_WEIGHT * w.routes.over[k], w.shop.over_cost
    dearest = 0.0
    for price in w.routes.price[k, i]:
        dearest = max(dearest, price / dear)
    return float(lack * (1.0 if dearest > 0.999 else 0.5 if dearest > 0.05 else 0.0))


@inlined
def _is_first_of_type(changes: Ints, n: int, k: int) -> bool:
    """Whether change n is the first that touches its type in the period."""
    for earlier in range(n + 1):
        change = changes[earlier]
        if change[MACHINE] == changes[n, MACHINE] and change[FIRST] <= k < change[END]:
            return earlier == n
    return False


@called
def _renew(w: Workspace, count: int, k: int, i: int, is_stale: bool) -> None:
    """Estimate the type as it stands without the proposal, if need be from new offers."""
    _shift_copies(w, count, k, -1)
    if is_stale:
        copies, prices = w.placement.copies[k], w.routes.price[k]
        work = take_offers(w.shop, w.lp.paths, w.offers, k, i, copies, prices)
        w.lp.counts[WORK] += work
        w.memory.offered_at[k, i] = w.memory.version[k]
    w.memory.present[k, i] = _remembered(w, k, i, w.placement.copies[k, i])
    _shift_copies(w, count, k, 1)


@called
def _shift_copies(w: Workspace, count: int, k: int, sign: int) -> None:
    """Take the proposal out of a period's copies for a moment, or put it back."""
    for change in w.state.changes[:count]:
        if change[FIRST] <= k < change[END]:
            for j, copies in ((change[SOURCE], -sign), (change[TARGET], sign)):
                if j >= 0:
                    w.placement.copies[k, change[MACHINE], j] += copies


@inlined
def _copies_key(memory: Memory, k: int, i: int, copies: Ints) -> np.uint64:
    key: np.uint64 = memory.sign[k, i, len(copies) - 1]
    for j in range(len(copies) - 1):
        key += memory.sign[k, i, j] * np.uint64(copies[j])
    return key


@called
def _proposal_key(w: Workspace, count: int, k: int) -> np.uint64:
    """A key for the changes in a period, and for the copies that they lead to."""
    key, sign = np.uint64(1), w.memory.sign
    for change in w.state.changes[:count]:
        if change[FIRST] <= k < change[END]:
            i = change[MACHINE]
            ends = sign[k, i, change[TARGET]] - sign[k, i, change[SOURCE]]
            key += _copies_key(w.memory, k, i, w.placement.copies[k, i]) + ends * np.uint64(_MIX)
    return key


@called
def _remembered(w: Workspace, k: int, i: int, copies: Ints) -> float:
    memory = w.memory
    key = _copies_key(memory, k, i, copies) + np.uint64(memory.offered_at[k, i]) * np.uint64(_MIX)
    slot = key & np.uint64(SLOTS - 1)
    if memory.key[slot] != key:
        memory.key[slot] = key
        memory.value[slot], work = estimate(w.shop, w.offers, k, i, copies)
        w.lp.counts[WORK] += work
    w.lp.counts[WORK] += 40
    return float(memory.value[slot])


@inlined
def remember_solved(w: Workspace, count: int, k: int, rise: float) -> None:
    """The true rise in a period then stands in for the proposal's estimate."""
    key = _proposal_key(w, count, k)
    slot = key & np.uint64(SLOTS - 1)
    w.memory.key[slot], w.memory.value[slot] = key, rise
    w.memory.written_at[slot] = w.memory.version[k]
