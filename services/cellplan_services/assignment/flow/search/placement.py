"""A placement inside a kernel, with the price of changing it by one copy."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats1D, Floats2D, Ints, Ints1D, Ints2D, Ints3D
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.kernels import by_reference, inlined

# In the problem's scale of money. Among equally cheap placements, it prefers the fewest changes.
RELUCTANCE = 1e-7


class Placement(NamedTuple):
    copies: Ints3D  # period x machine x cell, with the shared machines and the outside
    total: Ints2D  # period x machine
    used: Floats2D  # period x cell, space
    changes: Ints1D  # by period
    # What they are held to, and what they cost:
    today: Ints2D  # machine x cell
    stays: Ints2D  # machine x cell
    most: Ints2D  # period x machine
    space: Floats2D  # period x machine, in typical machines
    max_space: Floats2D  # period x cell, likewise
    max_changes: Floats1D  # by period
    relocation_cost: Floats2D  # period x machine
    upkeep: Floats2D  # period x machine
    on_hand: Ints2D  # period x machine
    price: Floats1D  # by machine


def new_placement(problem: FlowProblem, placed: Ints) -> Placement:
    floor, prices = problem.floor, problem.prices
    typical = float(floor.space.mean()) or 1.0
    placement = Placement(
        copies=np.ascontiguousarray(problem.with_shared(placed).transpose(2, 0, 1)),
        total=_by_period(placed.sum(axis=1)),
        used=_by_period(floor.space_used(placed) / typical),
        changes=np.abs(floor.changes(placed)).sum(axis=(0, 1)),
        today=np.ascontiguousarray(floor.today),
        stays=np.ascontiguousarray(floor.stays),
        most=_by_period(floor.most),
        space=_by_period(floor.space / typical),
        max_space=_by_period(floor.max_space / typical * (1 + TOLERANCE / 2)),
        max_changes=floor.max_changes,
        relocation_cost=_by_period(floor.relocation_cost + RELUCTANCE * problem.money_scale),
        upkeep=_by_period(prices.upkeep),
        on_hand=_by_period(prices.on_hand),
        price=np.nan_to_num(prices.purchase),
    )
    return by_reference(placement)


def as_placed(problem: FlowProblem, copies: Ints) -> Ints:
    """A placement's copies as the problem has them."""
    machines, cells, _ = problem.floor.shape
    return copies[:, :machines, :cells].transpose(1, 2, 0).copy()


def excess(placement: Placement) -> float:
    """How far the placement is past its limits, as `put` counts it."""
    pairs = (placement.used, placement.max_space), (placement.changes, placement.max_changes)
    return float(
        sum(
            (level - limit).clip(min=0).sum()
            for level, limit in (*pairs, (placement.total, placement.most))
        )
    )


def _by_period(table: np.ndarray) -> np.ndarray:
    return table.T.copy()


@inlined
def put(placement: Placement, k: int, i: int, j: int, count: int) -> tuple[float, float]:
    """Add copies to a cell in one period, or take them away.

    Gives the change in the costs of relocation and upkeep, and in how far the placement is past
    its limits on space, changes and the fleet.
    """
    old = placement.copies[k, i, j]
    placement.copies[k, i, j] = new = old + count
    before = placement.copies[k - 1, i, j] if k else placement.today[i, j]
    money, excess = _change(placement, k, i, abs(new - before) - abs(old - before))
    if k + 1 < len(placement.copies):
        after = placement.copies[k + 1, i, j]
        more, further = _change(placement, k + 1, i, abs(new - after) - abs(old - after))
        money, excess = money + more, excess + further
    excess += _growth(
        placement.used[k, j], count * placement.space[k, i], placement.max_space[k, j]
    )
    excess += _growth(placement.total[k, i], count, placement.most[k, i])
    placement.used[k, j] += count * placement.space[k, i]
    placement.total[k, i] += count
    return money + count * placement.upkeep[k, i], excess


@inlined
def purchase_cost(placement: Placement, i: int) -> float:
    bought = 0
    for k in range(len(placement.total)):
        bought = max(bought, placement.total[k, i] - placement.on_hand[k, i])
    return float(bought * placement.price[i])


@inlined
def _change(placement: Placement, k: int, i: int, changes: int) -> tuple[float, float]:
    excess = _growth(placement.changes[k], changes, placement.max_changes[k])
    placement.changes[k] += changes
    return changes * placement.relocation_cost[k, i], excess


@inlined
def _growth(level: float, rise: float, limit: float) -> float:
    """How much further past the limit the level gets."""
    return max(level + rise - limit, 0.0) - max(level - limit, 0.0)
