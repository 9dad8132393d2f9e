"""The order of the machines in each cell, which stays the same for as long as they do."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_array

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.answer.line import EXACT, best_order
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.watch import Watch

InnerTrips = Callable[[int], tuple[Ints, Ints, Ints, np.ndarray]]
"""For a period, the steps inside cells: each one's cell, its two machine types, and its trips."""

# Settling a line takes a few steps for each pair of its machines. All long lines share this many.
_PAIRS, _MOST_KICKS = 4e7, 8_000


def add_machine_orders(
    plan: plan_pb2.Plan, floor: Floor, placed: Ints, inner_trips: InnerTrips, watch: Watch
) -> None:
    machines, cells, periods = floor.shape
    trips = []
    for cell, source, target, count in map(inner_trips, range(periods)):
        at = cell * machines + source, target
        trips.append(csr_array((count, at), shape=(cells * machines, machines)))
    runs = list(_runs(placed))
    sizes = np.array([np.count_nonzero(placed[:, j, run[0]]) for j, run in runs])
    kicks = int(np.clip(_PAIRS / max((sizes[sizes > EXACT] ** 2).sum(), 1), 1, _MOST_KICKS))
    orders: dict[tuple[int, int], list[int]] = {}
    before: dict[int, list[int]] = {}
    for j, run in runs:
        watch.check()
        types = np.flatnonzero(placed[:, j, run[0]])
        between = sum(trips[k][j * machines + types][:, types].toarray() for k in run)
        between = np.array(between + np.transpose(between), float, order="C")
        np.fill_diagonal(between, 0)
        lengths = placed[types, j, run[0]] * floor.space[types][:, run].mean(axis=1)
        line = types[best_order(between, lengths, kicks if watch.seconds_left() > 0 else 1)]
        before[j] = _facing(line.tolist(), before.get(j, types.tolist()))
        orders |= {(k, j): before[j] for k in run}
    for (k, j), order in sorted(orders.items()):
        names = [floor.machines[i] for i in order]
        plan.machine_orders.add(cell=floor.cells[j], period=floor.periods[k], machines=names)


def _runs(placed: Ints) -> Iterator[tuple[int, list[int]]]:
    """Each cell, with each run of periods in which it has the same machines, and has some."""
    for j, copies in enumerate(placed.transpose(1, 2, 0).tolist()):
        for counts, run in itertools.groupby(range(len(copies)), copies.__getitem__):
            if any(counts):
                yield j, list(run)


def _facing(line: list[int], before: list[int]) -> list[int]:
    """A line is as good from either end. Take the end that is more like the order before."""
    was_at = {machine: n for n, machine in enumerate(before)}
    places = [was_at[machine] for machine in line if machine in was_at]
    agreement = sum((2 * n + 1 - len(places)) * place for n, place in enumerate(places))
    return line if agreement >= 0 else line[::-1]
