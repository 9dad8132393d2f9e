"""A placement inside a kernel, with the price of changing it by one copy."""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Floats1D, Floats2D, Ints, Ints2D, Ints3D
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.model.tally import (
    Tally,
    count_change,
    count_copies,
    growth,
    new_tally,
    total_excess,
)
from cellplan_services.kernels import by_reference, inlined

# In the problem's scale of money. Among equally cheap placements, it prefers the fewest changes.
RELUCTANCE = 1e-7


class Placement(NamedTuple):
    copies: Ints3D  # period x machine x cell, with the shared machines and the outside
    total: Ints2D  # period x machine
    tally: Tally
    # What they are held to, and what they cost:
    today: Ints2D  # machine x cell
    stays: Ints2D  # machine x cell
    most: Ints2D  # period x machine
    relocation_cost: Floats2D  # period x machine
    upkeep: Floats2D  # period x machine
    on_hand: Ints2D  # period x machine
    price: Floats1D  # by machine


def new_placement(problem: FlowProblem, placed: Ints) -> Placement:
    floor, prices = problem.floor, problem.prices
    placement = Placement(
        copies=np.ascontiguousarray(problem.with_shared(placed).transpose(2, 0, 1)),
        total=_by_period(placed.sum(axis=1)),
        tally=new_tally(floor, placed, in_machines=True),
        today=np.ascontiguousarray(floor.today),
        stays=np.ascontiguousarray(floor.stays),
        most=_by_period(floor.most),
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
    return total_excess(placement.tally) + float((placement.total - placement.most).clip(0).sum())


def _by_period(table: np.ndarray) -> np.ndarray:
    return table.T.copy()


@inlined
def put(placement: Placement, k: int, i: int, j: int, count: int) -> tuple[float, float]:
    """Add copies to a cell in one period, or take them away.

    Gives the change in the costs of relocation and upkeep, and in how far the placement is past
    its limits and its fleet.
    """
    old = placement.copies[k, i, j]
    placement.copies[k, i, j] = new = old + count
    before = placement.copies[k - 1, i, j] if k else placement.today[i, j]
    money, excess = _change(placement, k, i, j, old - before, new - before)
    if k + 1 < len(placement.copies):
        after = placement.copies[k + 1, i, j]
        more, further = _change(placement, k + 1, i, j, after - old, after - new)
        money, excess = money + more, excess + further
    excess += count_copies(placement.tally, k, i, j, count)
    excess += growth(placement.total[k, i], count, placement.most[k, i])
    placement.total[k, i] += count
    return money + count * placement.upkeep[k, i], excess


@inlined
def purchase_cost(placement: Placement, i: int) -> float:
    bought = 0
    for k in range(len(placement.total)):
        bought = max(bought, placement.total[k, i] - placement.on_hand[k, i])
    return float(bought * placement.price[i])


@inlined
def _change(
    placement: Placement, k: int, i: int, j: int, was: int, now: int
) -> tuple[float, float]:
    money = (abs(now) - abs(was)) * placement.relocation_cost[k, i]
    return money, count_change(placement.tally, k, i, j, was, now)
