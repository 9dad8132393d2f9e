"""A whole planning problem as arrays, and the pricing of any answer to it."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.assignment.model.floor import Floor, Work, token_price
from cellplan_services.shop.balance import NOWHERE, cell_loads, spreads, switches
from cellplan_services.shop.shop import Shop


def renumbered(cell_of: Ints, order: Ints, cells: int) -> Ints:
    """Each of the `cells` by its place in `order`, and NOWHERE if it has none."""
    position = np.full(cells, NOWHERE)
    position[order] = np.arange(len(order))
    return np.where(cell_of == NOWHERE, NOWHERE, position[cell_of])


class Solution(NamedTuple):
    cell_of: Ints  # part x period
    placed: Ints  # machine x cell x period

    def with_cells(self, order: Ints) -> "Solution":
        """The same decisions with the cells in another order."""
        return Solution(
            renumbered(self.cell_of, order, self.placed.shape[1]), self.placed[:, order]
        )


class Price(NamedTuple):
    """Orders plans by cost. Carrying comes second, as it can be too cheap to show in the total."""

    total: float
    transfer: float


@dataclass(frozen=True, kw_only=True)
class Problem:
    shop: Shop
    floor: Floor
    fleet: Fleet
    shared_fleet: Fleet
    transfer_cost: Floats  # by period, money a piece
    pinned: Ints  # part x period: the cell that must make it, or NOWHERE
    rules: plan_pb2.Rules

    @property
    def cells(self) -> int:
        return len(self.floor.cells)

    @cached_property
    def active(self) -> Bools:
        """Part x period: whether there is demand."""
        return self.shop.demand > 0

    @cached_property
    def loads(self) -> Floats:
        """Part x period, in the measure of the rules."""
        return self.shop.loads(self.rules.balance_by)

    @cached_property
    def needs_a_cell(self) -> Bools:
        """By part: whether it visits any machine that is not shared."""
        found: Bools = self.shop.visits.sum(axis=1) > 0
        return found

    def by_cell(self, per_piece: csr_array, cell_of: Ints) -> Floats:
        """Machine x cell x period: a quantity (part x machine) summed over each cell's pieces."""
        _, cells, periods = self.floor.shape
        part, period = np.nonzero(self.active & (cell_of != NOWHERE))
        slot = cell_of[part, period] * periods + period
        pieces = csr_array(
            (self.shop.demand[part, period], (part, slot)), shape=(len(cell_of), cells * periods)
        )
        sums: Floats = (per_piece.T @ pieces).toarray()
        return sums.reshape(self.floor.shape)

    def work(self, cell_of: Ints) -> Work:
        pieces = self.by_cell(self.shop.visits, cell_of)
        return Work(self.by_cell(self.shop.hours, cell_of), pieces * self.transfer_cost)

    def cell_loads(self, cell_of: Ints) -> Floats:
        return cell_loads(self.loads, cell_of, self.cells)

    def spreads(self, cell_of: Ints) -> Floats:
        return spreads(self.cell_loads(cell_of))

    def part_counts(self, cell_of: Ints) -> Ints:
        """Cell x period: parts with demand."""
        return cell_loads(self.active.astype(float), cell_of, self.cells).astype(np.int64)

    def has_parts(self, cell_of: Ints) -> Bools:
        """By cell: whether it has a part with demand in any period."""
        found: Bools = self.part_counts(cell_of).sum(axis=1) > 0
        return found

    def figures(self, solution: Solution) -> plan_pb2.Figures:
        switched = int(switches(solution.cell_of, self.active).sum())
        cost = self.floor.cost(self.work(solution.cell_of), solution.placed)
        return plan_pb2.Figures(
            total_cost=cost + self.rules.switch_cost * switched,
            worst_spread=self.spreads(solution.cell_of).max(),
            part_switches=switched,
        )

    def price(self, solution: Solution) -> Price:
        transfer = self.floor.transfer_costs(self.work(solution.cell_of), solution.placed)
        return Price(self.figures(solution).total_cost, float(transfer.sum()))

    def with_rules(self, **changes: Any) -> "Problem":
        rules = plan_pb2.Rules()
        rules.CopyFrom(self.rules)
        rules.MergeFrom(plan_pb2.Rules(**changes))
        return dataclasses.replace(self, rules=rules)

    def in_cells_only(self) -> "Problem":
        """The same problem with no demand for the parts that use only shared machines."""
        kept = self.needs_a_cell[:, None]
        shop = dataclasses.replace(self.shop, demand=self.shop.demand * kept)
        return dataclasses.replace(self, shop=shop, pinned=np.where(kept, self.pinned, NOWHERE))

    def with_ties_broken(self) -> "Problem":
        """Where carrying is free it gets a token price, so that parts stay with their machines."""
        pieces = float((self.shop.visits.T @ self.shop.demand).sum())
        fares = self.shop.demand * self.transfer_cost
        token = token_price(pieces, self.floor.relocation_cost, fares, self.rules.switch_cost)
        prices = np.where(self.transfer_cost > 0, self.transfer_cost, token)
        return dataclasses.replace(self, transfer_cost=prices)

    def with_cells(self, order: Ints) -> "Problem":
        """The same problem with its cells in another order. Pins to any left out are dropped."""
        pinned = renumbered(self.pinned, order, self.cells)
        return dataclasses.replace(self, floor=self.floor.with_cells(order), pinned=pinned)
