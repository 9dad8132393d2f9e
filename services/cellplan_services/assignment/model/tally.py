"""The running sums of a floor's limits, which both searches keep inside their kernels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats, Floats1D, Floats3D, Ints, Ints3D
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.kernels import inlined


class Tally(NamedTuple):
    """It has only the limits that are set, so the others cost a kernel nothing."""

    # Limits on copies:
    weight: Floats3D  # limit x period x machine
    bound: Floats3D  # limit x period x cell
    held: Floats3D  # limit x period x cell
    # Limits on changes, whose bounds are the budgets:
    gain: Floats3D  # limit x period x machine
    loss: Floats3D  # limit x period x machine
    charged: Ints3D  # limit x period x cell: the number of the budget that pays there
    budget: Floats1D
    spent: Floats1D  # by budget


def new_tally(floor: Floor, placed: Ints, *, in_machines: bool = False) -> Tally:
    """`in_machines` weighs copies in typical machines, so that excesses can be added up."""
    machines, cells, periods = floor.shape
    on_copies = [(n, n.typical if in_machines else 1) for n in floor.copy_limits if n.is_set]
    on_changes = [limit for limit in floor.change_limits if limit.is_set]
    charged, budget, spent = [], list[float](), list[float]()
    for limit in on_changes:
        # The budgets of one period are numbered in a row.
        numbers = len(budget) + np.arange(limit.bound.size).reshape(limit.bound.T.shape).T
        charged.append(np.broadcast_to(numbers, (cells, periods)))
        budget.extend(limit.bound.T.flat)
        spent.extend(floor.level(limit, placed).T.flat)

    def stacked(tables: Sequence[np.ndarray], rows: int) -> Floats:
        return np.array(tables, float).reshape(-1, rows, periods).transpose(0, 2, 1).copy()

    return Tally(
        weight=stacked([n.weight / unit for n, unit in on_copies], machines),
        # Half of the tolerance, so that drift in the sums passes nothing that the floor refuses.
        bound=stacked([n.bound / unit * (1 + n.tolerance / 2) for n, unit in on_copies], cells),
        held=stacked([n.held(placed) / unit for n, unit in on_copies], cells),
        gain=stacked([limit.gain for limit in on_changes], machines),
        loss=stacked([limit.loss for limit in on_changes], machines),
        charged=stacked(charged, cells).astype(np.int64),
        budget=np.array(budget, float),
        spent=np.array(spent, float),
    )


def total_excess(tally: Tally) -> float:
    """How far the sums are past their bounds."""
    pairs = (tally.held, tally.bound), (tally.spent, tally.budget)
    return float(sum((level - bound).clip(min=0).sum() for level, bound in pairs))


@inlined
def count_copies(tally: Tally, k: int, i: int, j: int, count: int) -> float:
    """Cell j has `count` more copies in period k. Gives the growth of the excess."""
    excess = 0.0
    for n in range(len(tally.held)):
        rise = count * tally.weight[n, k, i]
        if rise:
            excess += growth(tally.held[n, k, j], rise, tally.bound[n, k, j])
            tally.held[n, k, j] += rise
    return excess


@inlined
def count_change(tally: Tally, k: int, i: int, j: int, was: int, now: int) -> float:
    """Cell j gains `now` copies as period k starts, in place of `was`. Gives the same."""
    excess = 0.0
    for n in range(len(tally.charged)):
        rise = _cost(tally, n, k, i, now) - _cost(tally, n, k, i, was)
        if rise:
            at = tally.charged[n, k, j]
            excess += growth(tally.spent[at], rise, tally.budget[at])
            tally.spent[at] += rise
    return excess


@inlined
def growth(level: float, rise: float, bound: float) -> float:
    """How much further past the bound the level gets."""
    return max(level + rise - bound, 0.0) - max(level - bound, 0.0)


@inlined
def has_room(tally: Tally, k: int, i: int, j: int) -> bool:
    """For one more copy."""
    for n in range(len(tally.held)):
        if tally.held[n, k, j] + tally.weight[n, k, i] > tally.bound[n, k, j]:
            return False
    return True


@inlined
def is_overfull(tally: Tally, k: int, j: int) -> bool:
    for n in range(len(tally.held)):  # noqa: SIM110 (A kernel has no generators.)
        if tally.held[n, k, j] > tally.bound[n, k, j]:
            return True
    return False


@inlined
def is_overspent(tally: Tally, k: int) -> bool:
    """Whether a budget that pays for changes in period k is passed."""
    for n in range(len(tally.charged)):
        for at in range(tally.charged[n, k, 0], tally.charged[n, k, -1] + 1):
            if tally.spent[at] > tally.budget[at]:
                return True
    return False


@inlined
def overspends(tally: Tally, k: int, i: int, j: int, gained: int) -> bool:
    """Whether this change weighs on a budget that is passed."""
    for n in range(len(tally.charged)):
        at = tally.charged[n, k, j]
        if tally.spent[at] > tally.budget[at] and _cost(tally, n, k, i, gained) > 0:
            return True
    return False


@inlined
def _cost(tally: Tally, n: int, k: int, i: int, gained: int) -> float:
    return float(max(gained * tally.gain[n, k, i], -gained * tally.loss[n, k, i]))
