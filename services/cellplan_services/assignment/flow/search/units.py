"""Turns a placement and its routes into units with a from-to matrix, and back."""

import numpy as np
from scipy.sparse import csr_array

from cellplan_services.arrays import Ints
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.table import RouteTable
from cellplan_services.assignment.flow.search.placement import RELUCTANCE
from cellplan_services.assignment.flow.search.relocating import Units
from cellplan_services.kernels import Dice, by_reference

# The from-to matrices are dense. Past these limits a sample of the copies moves, and the rest stay.
_MATRIX_ENTRIES = 4_000_000
_COPIES_OF_A_KIND = 12


def new_units(
    problem: FlowProblem, placed: Ints, routes: list[RouteTable], excess: float, dice: Dice
) -> Units:
    """Copies of one type in one cell share its trips evenly. `routes` is by period."""
    machine, cell = _units(problem, placed, np.random.default_rng(dice))
    (periods, units), cells = cell.shape, problem.outside + 1
    places = len(problem.machines) * cells
    in_cell = csr_array((np.ones(places), (np.arange(places), np.arange(places) % cells)))
    fares, cost_at = np.zeros((periods, units, units)), np.zeros((periods, cells, units))
    members, size = (
        np.zeros((periods, cells, units), np.int64),
        np.zeros((periods, cells), np.int64),
    )
    for k, table in enumerate(routes):
        present = np.flatnonzero(cell[k] != problem.outside)
        at = machine[present], cell[k, present]
        shares = csr_array(
            (1 / placed[*at, k], (present, at[0] * cells + at[1])), shape=(units, places)
        )
        between = _from_to(table, k, cells, places)
        sent, received = shares @ between, shares @ between.T
        fares[k] = (sent @ shares.T).toarray()
        cost_at[k] = ((sent @ in_cell) @ csr_array(problem.distance.T)).toarray().T
        cost_at[k] += ((received @ in_cell) @ csr_array(problem.distance)).toarray().T
        for unit, j in enumerate(cell[k].tolist()):
            members[k, j, size[k, j]] = unit
            size[k, j] += 1
    state = Units(
        dice=dice,
        machine=machine,
        cell=cell,
        fares=fares,
        fares_in=fares.transpose(0, 2, 1).copy(),
        distance=problem.distance,
        cost_at=cost_at,
        members=members,
        size=size,
        moving=np.zeros((periods * units, 3), np.int64),
        score=np.array([0, excess, 0, excess], float),
        best=cell.copy(),
        most_saved=4 * (problem.floor.relocation_cost.max() + RELUCTANCE * problem.money_scale),
        work=np.zeros(1, np.int64),
    )
    return by_reference(state)


def moved(placed: Ints, machine: Ints, before: Ints, after: Ints) -> Ints:
    """The placement after its units have gone from some cells to others (period x unit)."""
    k, unit = np.nonzero(before != after)
    placed = placed.copy()
    np.add.at(placed, (machine[unit], before[k, unit], k), -1)
    np.add.at(placed, (machine[unit], after[k, unit], k), 1)
    return placed


def _units(problem: FlowProblem, placed: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
    """Each unit's type, and its cell (period x unit). A unit stays where its cell keeps a copy."""
    free = np.minimum(placed - problem.floor.stays[:, :, None], _COPIES_OF_A_KIND)
    counts = free.sum(axis=1).max(axis=1)
    machine = np.repeat(np.arange(len(free)), counts)
    cell = np.zeros((problem.periods, len(machine)), np.int64)
    for i, first in zip(range(len(free)), np.cumsum(counts) - counts, strict=True):
        cells = [problem.outside] * int(counts[i])
        for k, wanted in enumerate(free[i].T.tolist()):
            wanted.append(len(cells) - sum(wanted))
            leaving = []
            for unit, j in enumerate(cells):
                if wanted[j]:
                    wanted[j] -= 1
                else:
                    leaving.append(unit)
            for unit, j in zip(leaving, np.repeat(range(len(wanted)), wanted), strict=True):
                cells[unit] = int(j)
            cell[k, first : first + len(cells)] = cells
    most = int((_MATRIX_ENTRIES / problem.periods) ** 0.5)
    chosen = np.sort(random.permutation(len(machine))[:most])
    return machine[chosen], np.ascontiguousarray(cell[:, chosen])


def _from_to(table: RouteTable, k: int, cells: int, places: int) -> csr_array:
    """Money for a unit of distance, from each machine type in each cell to each other one.

    The time that a trip takes does not grow with its length, so it is spread over a usual one.
    """
    problem, place, legs = table.problem, table.machine * cells + table.cell, table.legs
    usual = problem.distance.sum() / (problem.outside * (problem.outside - 1)) or 1.0
    held = table.pieces * problem.lots.value[table.part, k] * problem.lots.move_hours[k]
    fares = table.trips * problem.transfer_cost[k] + held / usual
    leaves = place[legs.source] != place[legs.target]
    ends = place[legs.source[leaves]], place[legs.target[leaves]]
    return csr_array((fares[legs.route[leaves]], ends), shape=(places, places))
