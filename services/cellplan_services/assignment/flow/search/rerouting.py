"""Anneals the copies in each cell, and prices each change by rerouting the work.

Most proposals are turned down on an estimate, which is kept for when they come again. Only the
rest are solved, one period at a time, for as long as they may still pay.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellplan_services.arrays import Floats1D, Floats2D, Ints, Ints1D, Ints2D, Ints3D
from cellplan_services.assignment.flow.routing.basis import (
    STOP,
    WORK,
    Routes,
    Simplex,
    copy_slot,
)
from cellplan_services.assignment.flow.routing.paths import Shop
from cellplan_services.assignment.flow.routing.simplex import reroute
from cellplan_services.assignment.flow.search.estimates import Offers, estimate, take_offers
from cellplan_services.assignment.flow.search.ledger import Ledger
from cellplan_services.assignment.flow.search.proposals import (
    END,
    FIRST,
    MACHINE,
    SOURCE,
    TARGET,
    Choices,
    make,
    propose,
)
from cellplan_services.kernels import (
    Dice,
    below,
    by_reference,
    called,
    inlined,
    large_kernel,
    uniform,
)

Keys = NDArray[np.uint64]
_SLOTS = 2**17
_LONGEST_SPELL = 50_000
_PATIENCE = 0.25  # Weighing proposals takes this share of the work that solving one does.
# The cost above the best so far, the usual work of solving a proposal, and the work that curiosity
# may still spend.
_RISE, _USUAL_WORK, _SPARE_WORK = range(3)
_MIX = 0x9E3779B97F4A7C15


class Memory(NamedTuple):
    """Estimates and solved costs, found again by a key for the copies that they are of."""

    sign: Annotated[Keys, 3]  # period x machine x cell: random, so that a sum over copies is a key
    key: Annotated[Keys, 1]  # by slot
    value: Floats1D  # by slot, money
    written_at: Ints1D  # by slot: the period's version
    version: Ints1D  # by period: the number of changes made in it
    offered_at: Ints2D  # period x machine: the version of its offers
    present: Floats2D  # period x machine: the estimate for the copies as they stand, or NaN
    doubt: Floats2D  # machine x kind of change: how far its estimates have fallen short, a period
    life: int  # the versions for which offers and solved costs are trusted


class Walk(NamedTuple):
    """Where an anneal has got to."""

    dice: Dice
    changes: Ints2D  # the proposal
    estimates: Floats1D  # by period, for the proposal; NaN where it changes nothing
    chosen: Ints2D  # the best of those weighed so far
    score: Floats1D  # see _RISE and those beside it
    best: Ints3D  # the ledger's copies at best
    shortage_cost: float  # money an hour
    gain: float  # see `reroute`
    curiosity: float  # the share of work for proposals that the estimates would turn down


def new_memory(shape: tuple[int, ...], life: int) -> Memory:
    """`shape` is that of the ledger's copies."""
    memory = Memory(
        sign=np.random.default_rng(0).integers(0, 2**64, shape, np.uint64),
        key=np.zeros(_SLOTS, np.uint64),
        value=np.zeros(_SLOTS),
        written_at=np.zeros(_SLOTS, np.int64),
        version=np.zeros(shape[0], np.int64),
        offered_at=np.full(shape[:2], -life - 1),
        present=np.full(shape[:2], np.nan),
        doubt=np.zeros((shape[1], 3)),
        life=life,
    )
    return by_reference(memory)


class Machinery(NamedTuple):
    shop: Shop
    lp: Simplex
    routes: Routes  # a slot for each period, and then one more each for a trial
    ledger: Ledger
    choices: Choices
    offers: Offers
    memory: Memory
    walk: Walk


@large_kernel
def anneal(m: Machinery, heat: float, until: int) -> None:
    """Make proposals until the count of work is `until`."""
    walk, work = m.walk, m.lp.counts
    while work[WORK] < until and not work[STOP]:
        began, is_curious = work[WORK], walk.score[_SPARE_WORK] > 0
        count, tolerance = _choose(m, heat, until, is_curious)
        if count:
            _try(m, count, tolerance, is_curious)
        walk.score[_SPARE_WORK] += (work[WORK] - began) * (walk.curiosity - is_curious)


@called
def _try(m: Machinery, count: int, tolerance: float, is_curious: bool) -> None:
    """Solve the proposal, and keep it if it costs less than the tolerance."""
    walk, start, money = m.walk, m.lp.counts[WORK], 0.0
    for n in range(count):
        money += make(m.ledger, walk.changes[n], 1)[0]
    hope = _estimate_all(m, count, np.inf, is_curious)
    rise = _solve_all(m, count, tolerance - money)
    walk.score[_USUAL_WORK] += (m.lp.counts[WORK] - start - walk.score[_USUAL_WORK]) / 8
    error = min(rise - hope, 2 * max(abs(hope), abs(money))) / count
    for change in walk.changes[: 0 if is_curious else count]:
        at = change[MACHINE], _kind(change)
        m.memory.doubt[at] += (error / (change[END] - change[FIRST]) - m.memory.doubt[at]) / 2
    if rise + money < tolerance:
        _accept(m, count, money + rise)
    else:
        _undo(m, count)


@inlined
def _kind(change: Ints) -> int:
    """0 for a move, 1 for a copy added, and 2 for one taken out."""
    return int((change[SOURCE] < 0) + 2 * (change[TARGET] < 0))


@called
def _choose(m: Machinery, heat: float, until: int, is_curious: bool) -> tuple[int, float]:
    """Write the most promising of some proposals. Gives its length, and how much it may cost.

    The longer it takes to solve one, the more of them are weighed.
    """
    walk, work = m.walk, m.lp.counts
    enough = work[WORK] + (0 if is_curious else _PATIENCE * walk.score[_USUAL_WORK])
    # A spell with nothing to try ends too, so that curiosity gets its turn.
    until = min(until, work[WORK] + _LONGEST_SPELL + 4 * walk.score[_USUAL_WORK])
    chosen, best, tolerance = 0, np.inf, 0.0
    while work[WORK] < (enough if chosen else until):
        count, money, excess = propose(m.ledger, m.choices, walk.dice, walk.changes)
        work[WORK] += count * (100 + 20 * len(walk.estimates))
        if excess <= 1e-9:
            allowed = -heat * math.log(uniform(walk.dice))
            doubt = 0.0
            for change in walk.changes[:count]:
                doubt += m.memory.doubt[change[MACHINE], _kind(change)] * (
                    change[END] - change[FIRST]
                )
            bar = min(best - doubt, 0.0) + allowed - money
            hope = _estimate_all(m, count, bar, is_curious)
            if hope < bar:
                chosen, best, tolerance = count, money + hope + doubt - allowed, allowed
                _copy_changes(walk.changes, walk.chosen)
        _undo(m, count)
    _copy_changes(walk.chosen, walk.changes)
    return chosen, tolerance


@inlined
def _copy_changes(source: Ints, target: Ints) -> None:
    for n in range(len(source)):
        for column in range(source.shape[1]):
            target[n, column] = source[n, column]


@called
def _undo(m: Machinery, count: int) -> None:
    for n in range(count):
        make(m.ledger, m.walk.changes[n], -1)


@called
def _estimate_all(m: Machinery, count: int, allowed: float, is_curious: bool) -> float:
    """The rise in the cost of the routes, or infinity as soon as it looks hopeless.

    An estimate can be far too gloomy, as with pins. So curiosity believes only those that are good.
    """
    walk, periods, touched = m.walk, len(m.walk.estimates), 0
    for k in range(periods):
        walk.estimates[k] = np.nan
        for change in walk.changes[:count]:
            walk.estimates[k] = 0.0 if change[FIRST] <= k < change[END] else walk.estimates[k]
        touched += walk.estimates[k] == 0
    total, done, start = 0.0, 0, below(walk.dice, periods)
    for n in range(start, start + periods):
        k = n % periods
        if walk.estimates[k] == 0:
            rise = _estimate_period(m, count, k)
            walk.estimates[k] = min(rise, 0.0) if is_curious else rise
            total, done = total + walk.estimates[k], done + 1
            rest = (touched - done) * total / done
            if total + (rest / 2 if rest > 0 else rest * 2) > allowed:
                return np.inf
    return total


@called
def _estimate_period(m: Machinery, count: int, k: int) -> float:
    memory, changes, total = m.memory, m.walk.changes, 0.0
    key = _proposal_key(m, count, k)
    slot = key & np.uint64(_SLOTS - 1)
    if memory.key[slot] == key and memory.version[k] - memory.written_at[slot] <= memory.life:
        return float(memory.value[slot])
    for n in range(count):
        i = changes[n, MACHINE]
        if not _is_first_of_type(changes, n, k):
            continue
        if m.routes.short[k] > 0 and changes[n, SOURCE] < 0:
            total -= m.walk.shortage_cost * m.routes.short[k] * _may_relieve(m, k, i)
        is_stale = memory.version[k] - memory.offered_at[k, i] > memory.life
        if is_stale or np.isnan(memory.present[k, i]):
            _renew(m, count, k, i, is_stale)
        total += _remembered(m, k, i, m.ledger.copies[k, i]) - memory.present[k, i]
    return total


@inlined
def _may_relieve(m: Machinery, k: int, i: int) -> float:
    """Whether the prices show that hours of the type are, or stand in for, those that are short."""
    dearest = 0.0
    for price in m.routes.price[k, i]:
        dearest = max(dearest, price / m.shop.shortage_cost)
    return 1.0 if dearest > 0.999 else 0.5 if dearest > 0.05 else 0.0


@inlined
def _is_first_of_type(changes: Ints, n: int, k: int) -> bool:
    """Whether change n is the first that touches its type in the period."""
    for earlier in range(n + 1):
        change = changes[earlier]
        if change[MACHINE] == changes[n, MACHINE] and change[FIRST] <= k < change[END]:
            return earlier == n
    return False


@called
def _renew(m: Machinery, count: int, k: int, i: int, is_stale: bool) -> None:
    """Estimate the type as it stands without the proposal, if need be from new offers."""
    _shift_copies(m, count, k, -1)
    if is_stale:
        copies, prices = m.ledger.copies[k], m.routes.price[k]
        work = take_offers(m.shop, m.lp.paths, m.offers, k, i, copies, prices)
        m.lp.counts[WORK] += work
        m.memory.offered_at[k, i] = m.memory.version[k]
    m.memory.present[k, i] = _remembered(m, k, i, m.ledger.copies[k, i])
    _shift_copies(m, count, k, 1)


@called
def _shift_copies(m: Machinery, count: int, k: int, sign: int) -> None:
    """Take the proposal out of a period's copies for a moment, or put it back."""
    for change in m.walk.changes[:count]:
        if change[FIRST] <= k < change[END]:
            for j, copies in ((change[SOURCE], -sign), (change[TARGET], sign)):
                if j >= 0:
                    m.ledger.copies[k, change[MACHINE], j] += copies


@inlined
def _copies_key(memory: Memory, k: int, i: int, copies: Ints) -> np.uint64:
    key: np.uint64 = memory.sign[k, i, len(copies) - 1]
    for j in range(len(copies) - 1):
        key += memory.sign[k, i, j] * np.uint64(copies[j])
    return key


@called
def _proposal_key(m: Machinery, count: int, k: int) -> np.uint64:
    """A key for the changes in a period, and for the copies that they lead to."""
    key, sign = np.uint64(1), m.memory.sign
    for change in m.walk.changes[:count]:
        if change[FIRST] <= k < change[END]:
            i = change[MACHINE]
            ends = sign[k, i, change[TARGET]] - sign[k, i, change[SOURCE]]
            key += _copies_key(m.memory, k, i, m.ledger.copies[k, i]) + ends * np.uint64(_MIX)
    return key


@called
def _remembered(m: Machinery, k: int, i: int, copies: Ints) -> float:
    memory = m.memory
    key = _copies_key(memory, k, i, copies) + np.uint64(memory.offered_at[k, i]) * np.uint64(_MIX)
    slot = key & np.uint64(_SLOTS - 1)
    if memory.key[slot] != key:
        memory.key[slot] = key
        memory.value[slot], work = estimate(m.shop, m.offers, k, i, copies)
        m.lp.counts[WORK] += work
    m.lp.counts[WORK] += 40
    return float(memory.value[slot])


@called
def _solve_all(m: Machinery, count: int, allowed: float) -> float:
    """The true rise in the cost of the routes, or infinity as soon as it is too much."""
    walk, routes, periods = m.walk, m.routes, len(m.walk.estimates)
    expected, left, start = 0.0, 0, below(walk.dice, periods)
    for k in range(periods):
        if not np.isnan(walk.estimates[k]):
            expected, left = expected + walk.estimates[k], left + 1
    total, error, done = 0.0, 0.0, 0
    for n in range(start, start + periods):
        k = n % periods
        if np.isnan(walk.estimates[k]):
            continue
        trial = periods + k
        reroute(m.shop, m.lp, k, m.ledger.copies[k], routes, k, trial, walk.gain)
        short = routes.short[trial] - routes.short[k]
        short = short if abs(short) > 1e-9 * routes.short[k] else 0.0
        rise = routes.cost[trial] - routes.cost[k] + walk.shortage_cost * short
        key = _proposal_key(m, count, k)
        slot = key & np.uint64(_SLOTS - 1)
        m.memory.key[slot], m.memory.value[slot] = key, rise
        m.memory.written_at[slot] = m.memory.version[k]
        total, expected = total + rise, expected - walk.estimates[k]
        error, done, left = error + rise - walk.estimates[k], done + 1, left - 1
        if left and total + expected + max(error, 0.0) / done * left / 2 > allowed:
            return np.inf
    return total


@called
def _accept(m: Machinery, count: int, rise: float) -> None:
    walk, periods, copies = m.walk, len(m.walk.estimates), m.ledger.copies
    for k in range(periods):
        if not np.isnan(walk.estimates[k]):
            copy_slot(m.routes, periods + k, k)
            m.memory.version[k] += 1
            for change in walk.changes[:count]:
                m.memory.present[k, change[MACHINE]] = np.nan
    walk.score[_RISE] += rise
    if walk.score[_RISE] < 0:
        walk.score[_RISE] = 0.0
        for index in np.ndindex(copies.shape):
            walk.best[index] = copies[index]
