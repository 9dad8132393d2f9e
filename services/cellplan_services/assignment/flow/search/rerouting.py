"""Anneals the copies in each cell, and prices each change by rerouting the work.

Most proposals are turned down on an estimate, by `screening`. Only the rest are solved, one period
at a time, for as long as they may still pay.
"""

import math

import numpy as np

from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.flow.routing.basis import (
    STOP,
    WORK,
    copy_slot,
)
from cellplan_services.assignment.flow.routing.simplex import reroute
from cellplan_services.assignment.flow.search.proposals import (
    END,
    FIRST,
    MACHINE,
    SOURCE,
    TARGET,
    make,
    propose,
)
from cellplan_services.assignment.flow.search.screening import estimate_all, remember_solved
from cellplan_services.assignment.flow.search.workspace import (
    OVER_WEIGHT,
    RISE,
    SPARE_WORK,
    USUAL_WORK,
    Workspace,
)
from cellplan_services.kernels import (
    below,
    called,
    inlined,
    large_kernel,
    uniform,
)

_LONGEST_SPELL = 50_000
_WEIGHING_SHARE = 0.25  # Weighing proposals takes this share of the work that solving one does.


@large_kernel
def anneal(w: Workspace, heat: float, until: int) -> None:
    """Make proposals until the count of work is `until`."""
    state, work = w.state, w.lp.counts
    while work[WORK] < until and not work[STOP]:
        began, is_exploring = work[WORK], state.score[SPARE_WORK] > 0
        count, tolerance = _choose(w, heat, until, is_exploring)
        if count:
            _try(w, count, tolerance, is_exploring)
        state.score[SPARE_WORK] += (work[WORK] - began) * (state.exploration - is_exploring)


@called
def _try(w: Workspace, count: int, tolerance: float, is_exploring: bool) -> None:
    """Solve the proposal, and keep it if it costs less than the tolerance."""
    state, start, money = w.state, w.lp.counts[WORK], 0.0
    for n in range(count):
        money += make(w.placement, state.changes[n], 1)[0]
    estimated = estimate_all(w, count, np.inf, is_exploring)
    rise = _solve_all(w, count, tolerance - money)
    state.score[USUAL_WORK] += (w.lp.counts[WORK] - start - state.score[USUAL_WORK]) / 8
    error = min(rise - estimated, 2 * max(abs(estimated), abs(money))) / count
    for change in state.changes[: 0 if is_exploring else count]:
        at = change[MACHINE], _kind(change)
        w.memory.bias[at] += (error / (change[END] - change[FIRST]) - w.memory.bias[at]) / 2
    if rise + money < tolerance:
        _accept(w, count, money + rise)
    else:
        _undo(w, count)


@inlined
def _kind(change: Ints) -> int:
    """0 for a move, 1 for a copy added, and 2 for one taken out."""
    return int((change[SOURCE] < 0) + 2 * (change[TARGET] < 0))


@called
def _choose(w: Workspace, heat: float, until: int, is_exploring: bool) -> tuple[int, float]:
    """Write the most promising of some proposals. Gives its length, and how much it may cost.

    The longer it takes to solve one, the more of them are weighed.
    """
    state, work = w.state, w.lp.counts
    enough = work[WORK] + (0 if is_exploring else _WEIGHING_SHARE * state.score[USUAL_WORK])
    # A spell with nothing to try ends too, so that exploration gets its turn.
    until = min(until, work[WORK] + _LONGEST_SPELL + 4 * state.score[USUAL_WORK])
    chosen, best, tolerance = 0, np.inf, 0.0
    while work[WORK] < (enough if chosen else until):
        count, money, excess = propose(w.placement, w.choices, state.dice, state.changes)
        work[WORK] += count * (100 + 20 * len(state.estimates))
        if excess <= 1e-9:
            allowed = -heat * math.log(uniform(state.dice))
            bias = 0.0
            for change in state.changes[:count]:
                bias += w.memory.bias[change[MACHINE], _kind(change)] * (
                    change[END] - change[FIRST]
                )
            bar = min(best - bias, 0.0) + allowed - money
            estimated = estimate_all(w, count, bar, is_exploring)
            if estimated < bar:
                chosen, best, tolerance = count, money + estimated + bias - allowed, allowed
                _copy_changes(state.changes, state.chosen)
        _undo(w, count)
    _copy_changes(state.chosen, state.changes)
    return chosen, tolerance


@inlined
def _copy_changes(source: Ints, target: Ints) -> None:
    for n in range(len(source)):
        for column in range(source.shape[1]):
            target[n, column] = source[n, column]


@called
def _undo(w: Workspace, count: int) -> None:
    for n in range(count):
        make(w.placement, w.state.changes[n], -1)


@called
def _solve_all(w: Workspace, count: int, allowed: float) -> float:
    """The true rise in the cost of the routes, or infinity as soon as it is too much."""
    state, routes, periods = w.state, w.routes, len(w.state.estimates)
    expected, left, start = 0.0, 0, below(state.dice, periods)
    for k in range(periods):
        if not np.isnan(state.estimates[k]):
            expected, left = expected + state.estimates[k], left + 1
    total, error, done = 0.0, 0.0, 0
    for n in range(start, start + periods):
        k = n % periods
        if np.isnan(state.estimates[k]):
            continue
        trial = periods + k
        reroute(w.shop, w.lp, k, w.placement.copies[k], routes, k, trial, state.gain)
        lack = _growth(routes.short, k, trial) + OVER_WEIGHT * _growth(routes.over, k, trial)
        rise = routes.cost[trial] - routes.cost[k] + state.shortage_cost * lack
        remember_solved(w, count, k, rise)
        total, expected = total + rise, expected - state.estimates[k]
        error, done, left = error + rise - state.estimates[k], done + 1, left - 1
        if left and total + expected + max(error, 0.0) / done * left / 2 > allowed:
            return np.inf
    return total


@inlined
def _growth(hours: Floats, old: int, new: int) -> float:
    more: float = hours[new] - hours[old]
    return more if abs(more) > 1e-9 * hours[old] else 0.0


@called
def _accept(w: Workspace, count: int, rise: float) -> None:
    state, periods, copies = w.state, len(w.state.estimates), w.placement.copies
    for k in range(periods):
        if not np.isnan(state.estimates[k]):
            copy_slot(w.routes, periods + k, k)
            w.memory.version[k] += 1
            for change in state.changes[:count]:
                w.memory.present[k, change[MACHINE]] = np.nan
    state.score[RISE] += rise
    if state.score[RISE] < 0:
        state.score[RISE] = 0.0
        for index in np.ndindex(copies.shape):
            state.best[index] = copies[index]
