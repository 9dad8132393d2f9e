"""The flow model as arrays.

`placed` is machine x cell x period, in copies. The machine types that stand in cells come first,
as in the floor, and the shared ones after them. Outside work counts as shared, and comes last. One
more cell than the floor has, `outside`, is where the shared machines are, and where work goes whose
machine stands in no cell.

Each variant is one more part here. An answer speaks of the plant's parts, through `Owners`.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, beyond, ratio
from cellplan_services.assignment.flow.lots import Lots
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.wording import quoted

ROUNDING = 1e-7  # Hours past a limit by this share of it are not short.
_LEAST_WORK = 1 / 60  # Hours a piece, for a part whose operations take no time.


class Routings(NamedTuple):
    """Each part's operations, and each operation's ways, which are its alternatives."""

    first_operation: Ints  # by part, and then their number
    first_way: Ints  # by operation, and then their number
    machine: Ints  # by way
    hours: Floats  # by way, a piece

    @property
    def part_of_way(self) -> Ints:
        ways = np.diff(self.first_way[self.first_operation])
        return np.repeat(np.arange(len(ways)), ways)

    def operation_of(self, ways: Ints) -> Ints:
        return np.searchsorted(self.first_way, ways, side="right") - 1


class Owners(NamedTuple):
    """Which of the plant's parts each of the problem's parts is, or is a variant of."""

    names: tuple[str, ...]  # the plant's parts
    of: Ints  # by part: its place in `names`
    variants: tuple[str, ...]  # by part: its name as a variant, or ""

    def name(self, p: int) -> str:
        return self.names[int(self.of[p])]

    def in_words(self, p: int) -> str:
        variant = f"variant {quoted(self.variants[p])} of " if self.variants[p] else ""
        return f"{variant}part {quoted(self.name(p))}"

    def summed(self, values: Floats) -> Floats:
        """From an array by part to one by the plant's parts."""
        sums = np.zeros((len(self.names), *values.shape[1:]))
        np.add.at(sums, self.of, values)
        return sums


@dataclass(frozen=True, kw_only=True)
class Prices:
    """By machine type, shared ones too, unless more axes are given."""

    purchase: Floats  # money a copy; NaN where there is none
    is_fixed: Bools
    on_hand: Ints  # machine x period, copies that need not be bought
    upkeep: Floats  # machine x period, money a copy
    hourly: Floats  # money an hour
    overtime: Floats  # money an hour, on top
    max_overtime: Floats  # a share of the regular hours


@dataclass(frozen=True, kw_only=True)
class FlowProblem:
    owners: Owners
    machines: tuple[str, ...]
    own_types: int  # how many of the machines are not outside work
    operations: tuple[str, ...]  # their names
    routings: Routings
    is_unordered: Bools  # by part: it gives no operations, so their order is a guess
    demand: Floats  # part x period, pieces
    trips_a_piece: Floats  # by part
    subcontract_cost: Floats  # by part, money a piece; infinite if it cannot be bought
    pinned: Ints  # part x period: its cell, or NOWHERE
    transfer_cost: Floats  # by period, money for a trip over one unit of distance
    distance: Floats  # from cell x to cell; 0 from and to the outside
    floor: Floor
    has_default_space: Bools  # cell x period: the plant gives no limit, so the floor has ours
    fleet: Fleet  # of all types, as if each operation ran on its first machine
    shared_copies: Ints  # shared machine x period
    prices: Prices
    lots: Lots
    max_load: float  # as it was asked for
    load_limit: Floats  # machine x period: the share of `most_hours` that a station may work

    @property
    def outside(self) -> int:
        return len(self.floor.cells)

    @property
    def parts(self) -> int:
        return len(self.demand)

    @property
    def periods(self) -> int:
        return len(self.floor.periods)

    @cached_property
    def size(self) -> int:
        """Its routing steps, counted in each period with demand."""
        return int((self.demand[self.routings.part_of_way] > 0).sum())

    @cached_property
    def owner_pins(self) -> Ints:
        """The plant's part x period: its cell, or NOWHERE."""
        pins = np.full((len(self.owners.names), self.periods), NOWHERE)
        np.maximum.at(pins, self.owners.of, self.pinned)
        return pins

    @property
    def shared_for_sale(self) -> Bools:
        """By shared machine: whether it has a price."""
        found: Bools = ~np.isnan(self.prices.purchase[len(self.floor.machines) :])
        return found

    @property
    def has_choices(self) -> bool:
        """Whether any copy may be placed, besides those that stay."""
        return bool((self.floor.most.max(axis=1) > self.floor.stays.sum(axis=1)).any())

    @property
    def is_alternative(self) -> Bools:
        """By machine: whether some operation has a choice of it."""
        ways = np.diff(self.routings.first_way)
        return np.isin(range(len(self.machines)), self.routings.machine[np.repeat(ways > 1, ways)])

    @property
    def cannot_be_had(self) -> Bools:
        """By machine: whether it never has a copy, and none can be bought."""
        found: Bools = np.isnan(self.prices.purchase) & ~self.fleet.available.any(axis=1)
        return found

    def with_shared(self, placed: Ints) -> Ints:
        """A placement on the floor, with the shared machines and the outside added."""
        everywhere = np.pad(placed, ((0, len(self.shared_copies)), (0, 1), (0, 0)))
        everywhere[len(placed) :, -1] = self.shared_copies
        return everywhere

    def regular_hours(self, placed: Ints) -> Floats:
        """Machine x cell x period, with the shared machines and the outside."""
        hours: Floats = self.with_shared(placed) * self.fleet.hours_a_copy[:, None]
        return hours

    def most_hours(self, placed: Ints) -> Floats:
        """The same, with all the overtime that is allowed."""
        hours: Floats = self.regular_hours(placed) * (1 + self.prices.max_overtime[:, None, None])
        return hours

    def limit_hours(self, placed: Ints) -> Floats:
        """The same, up to the load limit."""
        hours: Floats = self.most_hours(placed) * self.load_limit[:, None]
        return hours

    @property
    def most_hours_a_copy(self) -> Floats:
        """Machine x period, with all the overtime that is allowed."""
        return self.fleet.hours_a_copy * (1 + self.prices.max_overtime[:, None])

    def hours_by_machine(self, hours_a_piece: Floats) -> Floats:
        """Machine x period, if every piece took every way for these hours (by way)."""
        routings, hours = self.routings, np.zeros(self.fleet.hours_required.shape)
        np.add.at(
            hours, routings.machine, hours_a_piece[:, None] * self.demand[routings.part_of_way]
        )
        return hours

    @cached_property
    def work_a_piece(self) -> Floats:
        """By part: the hours that an unmade piece counts for, on its first machines but vendors."""
        routings, first = self.routings, self.routings.first_way[:-1]
        hours = routings.hours[first] * (routings.machine[first] < self.own_types)
        work = np.bincount(routings.part_of_way[first], hours, self.parts)
        return np.where(work > 0, work, _LEAST_WORK)

    @cached_property
    def unavoidable_hours(self) -> Floats:
        """Machine x period: the work that has no alternative, and cannot be bought."""
        routings, ways = self.routings, np.diff(self.routings.first_way)
        is_sole = np.repeat(ways == 1, ways) & np.isinf(self.subcontract_cost[routings.part_of_way])
        return self.hours_by_machine(routings.hours * is_sole)

    def sure_shortage(self, copies: Ints) -> Floats:
        """Machine x period, like `copies`: hours that are short wherever those copies stand."""
        return beyond(self.unavoidable_hours, copies * self.most_hours_a_copy, ROUNDING)

    def bought(self, placed: Ints) -> Ints:
        """Machine x period: copies that have a price, by the period that first needs them."""
        extra = np.maximum(self.with_shared(placed).sum(axis=1) - self.prices.on_hand, 0)
        bought = np.diff(np.maximum.accumulate(extra, axis=1), prepend=0)
        return np.where(np.isnan(self.prices.purchase)[:, None], 0, bought)

    def machine_costs(self, placed: Ints) -> dict[str, Floats]:
        """The costs that follow from the placement alone, by kind and then by period."""
        return {
            "relocation": self.floor.relocation_costs(placed).sum(axis=(0, 1)),
            "purchase": (np.nan_to_num(self.prices.purchase)[:, None] * self.bought(placed)).sum(0),
            "upkeep": (self.prices.upkeep * self.with_shared(placed).sum(axis=1)).sum(axis=0),
        }

    def machine_cost(self, placed: Ints) -> float:
        return float(sum(costs.sum() for costs in self.machine_costs(placed).values()))

    @cached_property
    def money_scale(self) -> float:
        """About what it is worth to have one machine in the right place for one period."""
        between = self.distance[:-1, :-1]
        trips = self.trips_a_piece * np.diff(self.routings.first_operation)
        carrying = (trips[:, None] * self.demand * self.transfer_cost).sum() * between.mean()
        held = np.diff(self.routings.first_operation) @ (self.demand * self.lots.value)
        carrying += held @ self.lots.move_hours * (1 - 1 / self.outside)
        copies = max(int(self.fleet.needed.sum()), 1)
        prices = self.prices
        running = (prices.hourly + prices.overtime)[:, None] * self.fleet.hours_required
        others = (
            (prices.upkeep * self.fleet.needed).sum()
            + (np.nan_to_num(prices.purchase) * self.fleet.needed.mean(axis=1)).sum()
            + running[: self.own_types].sum()
        )
        return float(carrying + others / 2 or self.floor.relocation_cost.mean() or 1.0) / copies

    def staying_put(self) -> "FlowProblem":
        """The same problem where today's machines never leave, though others may be added."""
        return dataclasses.replace(self, floor=self.floor.staying_put())

    def without_load_limit(self) -> "FlowProblem":
        return dataclasses.replace(self, max_load=1.0, load_limit=np.ones(self.load_limit.shape))

    def with_demand(self, demand: Floats) -> "FlowProblem":
        """The same floor and fleet, of which fewer copies may be needed, but never more."""
        other, routings, fleet = dataclasses.replace(self, demand=demand), self.routings, self.fleet
        is_first = np.isin(np.arange(len(routings.machine)), routings.first_way)
        hours = other.hours_by_machine((routings.hours + 1e-12) * is_first)
        a_copy = self.most_hours_a_copy * self.load_limit
        needed = np.minimum(np.ceil(ratio(hours, a_copy)), fleet.needed).astype(np.int64)
        fleet = dataclasses.replace(fleet, hours_required=hours, needed=needed)
        return dataclasses.replace(other, fleet=fleet)

    def with_cells(self, order: Ints) -> "FlowProblem":
        """The same problem with its cells in another order."""
        everywhere, position = np.append(order, self.outside), np.argsort(order)
        return dataclasses.replace(
            self,
            pinned=np.where(self.pinned == NOWHERE, NOWHERE, position[self.pinned]),
            distance=self.distance[np.ix_(everywhere, everywhere)],
            floor=self.floor.with_cells(order),
            has_default_space=self.has_default_space[order],
        )
