"""The arrays that the annealing kernel works on.

Periods are the last axis everywhere, as every move covers a run of them. In arrays of floats that
axis is padded with periods of nothing, to fill the last lanes.
"""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from cellplan_services.arrays import (
    Bools1D,
    Bools2D,
    Floats,
    Floats1D,
    Floats2D,
    Floats3D,
    Ints,
    Ints1D,
    Ints2D,
    Ints3D,
    ratio,
)
from cellplan_services.assignment.family.problem import Problem, Solution
from cellplan_services.assignment.family.refinement.levelling import Goal
from cellplan_services.assignment.family.spread_bound import SpreadBound
from cellplan_services.assignment.model.tally import Tally, new_tally
from cellplan_services.kernels import by_reference
from cellplan_services.kernels.lanes import WIDTH
from cellplan_services.shop.balance import NOWHERE, cell_loads, switches

# Places in State.totals.
COST, SWITCHES, SWITCH_WEIGHT, BEST = range(4)

_SIZE_BIAS, _MEAN_DRAWS = 0.7, 3


class Move(NamedTuple):
    """A part, or one copy of a machine type, goes from one cell to another for a run of periods.

    A copy may also come from or go to the spares, which are NOWHERE.
    """

    is_part: int
    mover: int
    old: int
    new: int
    first: int
    last: int  # the period after the run; a move with an empty run is no move


class Parts(NamedTuple):
    free: Ints1D  # those that may change cell in some period, each as often as it should be drawn
    start: Ints1D  # by part, where its steps start in the next two
    machine: Ints1D  # by step
    hours: Floats1D  # by step, a piece
    demand: Floats2D  # part x period, pieces
    active: Floats2D  # part x period, 1 where there is demand
    fare: Floats2D  # part x period, money for carrying all of its pieces once
    share: Floats2D  # part x period, load, where a cell's even share is 1
    pinned: Ints2D  # part x period


class Machines(NamedTuple):
    free: Ints1D  # the types with a copy that may move
    start: Ints1D  # by machine, where its users start in the next
    user: Ints1D
    capacity: Floats2D  # This and the rest are copied from Floor, by name.
    relocation_cost: Floats2D
    least: Ints2D
    most: Ints2D
    today: Ints2D
    stays: Ints2D
    joined: bool


class Work(NamedTuple):
    """Each is machine x cell x period."""

    hours: Floats3D
    stake: Floats3D  # money, if all of those hours were done elsewhere
    supply: Floats3D  # hours that the copies give
    transfer: Floats3D  # money, as it is


class Layout(NamedTuple):
    placed: Ints3D  # machine x cell x period
    fleet: Ints2D  # machine x period, copies placed


class Balance(NamedTuple):
    load: Floats2D  # cell x period
    parts: Floats2D  # cell x period, with demand
    least_parts: Floats2D  # cell x period, 0 where the cell may be idle and otherwise 1
    max_spread: Floats1D  # by period
    max_empty: Ints1D  # by period, cells
    band: Floats1D  # by period: loads belong between this and max_spread above it
    toll: Floats2D  # cell x period, money for each unit of load, which draws it into the band
    wall: Floats1D  # by period, money for each unit of load outside the band


class Homes(NamedTuple):
    """Where parts may be made."""

    closed: Bools1D  # by cell
    needs_machine: Bools2D  # part x period: whether its cell must have one of its machines
    guarded: bool  # whether either holds anywhere


class State(NamedTuple):
    """A plan, with the sums that price a move without pricing the plan."""

    periods: int
    before: Floats2D  # [n, k] is 1 if k < n, to mask the lanes outside a run
    parts: Parts
    machines: Machines
    homes: Homes
    cell_of: Ints2D  # part x period
    layout: Layout
    tally: Tally
    work: Work
    balance: Balance
    totals: Floats1D
    journal: Ints2D  # the moves of the current step, a row each
    best_cell_of: Ints2D  # The best plan so far that meets the goal, if totals[BEST] is finite.
    best_placed: Ints3D


Arrays = TypeVar("Arrays", Parts, Machines, Homes, Work, Layout, Balance)


class StateMaker:
    """Makes states that share the arrays which never change."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem, self._goal = problem, goal
        shop, floor = problem.shop, problem.floor
        self._shares = SpreadBound(problem).shares
        fare = shop.demand * problem.transfer_cost
        self.free_parts = np.flatnonzero((problem.active & (problem.pinned == NOWHERE)).any(axis=1))
        self.parts = _owned(
            Parts(
                free=np.repeat(self.free_parts, _draws(fare[self.free_parts].sum(axis=1))),
                start=shop.hours.indptr.astype(np.int64),
                machine=shop.hours.indices.astype(np.int64),
                hours=shop.hours.data,
                demand=shop.demand,
                active=problem.active.astype(float),
                fare=fare,
                share=self._shares,
                pinned=problem.pinned,
            )
        )
        users = shop.hours.tocsc()
        self.machines = _owned(
            Machines(
                free=np.flatnonzero(floor.most.max(axis=1) > floor.stays.sum(axis=1)),
                start=users.indptr.astype(np.int64),
                user=users.indices.astype(np.int64),
                **{name: getattr(floor, name) for name in Machines._fields[3:]},
            )
        )
        has_machines = shop.visits @ (floor.least > 0).astype(float) > 0
        needs_machine = goal.real & has_machines & problem.active & (problem.pinned == NOWHERE)
        self._homes = _owned(
            Homes(goal.closed, needs_machine, goal.real or bool(goal.closed.any()))
        )

    def state(self, solution: Solution) -> State:
        problem, floor, (cell_of, placed) = self._problem, self._problem.floor, solution
        periods, work = len(floor.periods), problem.work(cell_of)
        load = cell_loads(self._shares, cell_of, problem.cells)
        balance = Balance(
            load=load,
            parts=problem.part_counts(cell_of).astype(float),
            least_parts=np.where(self._goal.idle, 0.0, 1.0),
            max_spread=self._goal.spread,
            max_empty=self._goal.empty_cells,
            band=(load.min(axis=0) + load.max(axis=0) - self._goal.spread) / 2,
            toll=np.zeros_like(load),
            wall=np.zeros(periods),
        )
        supply, transfer = floor.capacity[:, None] * placed, floor.transfer_costs(work, placed)
        switched = switches(cell_of, problem.active).sum()
        state = State(
            periods=periods,
            before=_padded(np.tri(periods + 1, periods, -1)),
            parts=self.parts,
            machines=self.machines,
            homes=self._homes,
            cell_of=cell_of.copy(),
            layout=_owned(Layout(placed=placed, fleet=placed.sum(axis=1))),
            tally=new_tally(floor, placed),
            work=_owned(Work(work.hours, work.stake, supply, transfer)),
            balance=_owned(balance),
            totals=np.array([floor.cost(work, placed), switched, 0, np.inf]),
            journal=np.zeros((2 + len(cell_of) + len(placed), len(Move._fields)), np.int64),
            best_cell_of=cell_of.copy(),
            best_placed=placed.copy(),
        )
        return by_reference(state)


def _draws(fares: Floats) -> Ints:
    """By part: how often it is drawn. Large parts decide where machines go; small ones follow."""
    weights = ratio(fares, fares.max(initial=0)) ** _SIZE_BIAS
    shares = ratio(weights * len(weights), weights.sum())
    return np.maximum(np.ceil(_MEAN_DRAWS * shares), 1).astype(np.int64)


def _owned(arrays: Arrays) -> Arrays:
    """Padded copies in one memory order, so that one compiled kernel serves every plant."""
    fields: list[Any] = [_padded(a) if isinstance(a, np.ndarray) else a for a in arrays]
    return type(arrays)(*fields)


def _padded(array: np.ndarray) -> np.ndarray:
    length = array.shape[-1]
    extra = -length % WIDTH if array.dtype == float else 0
    padded = np.zeros((*array.shape[:-1], length + extra), array.dtype)
    padded[..., :length] = array
    return padded
