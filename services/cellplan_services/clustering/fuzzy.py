"""The fuzzy C-means objective on 0/1 prototypes, and a local search that lowers it.

With closeness s = distance^(-2/(m-1)), a part's memberships are its closenesses scaled to sum to
1, and its term of J comes to (sum of closenesses)^(1-m). So J needs no memberships.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cellplan_services.arrays import Bools, Bools2D, Floats, Floats1D, Floats2D, Ints, Ints1D
from cellplan_services.kernels import by_reference, inlined, kernel
from cellplan_services.watch import Watch

# Keeps a sweep short enough to heed a cancel, and lets the prototypes settle together.
_FLIPS_A_SWEEP = 6
_LEAST_GAIN = 1e-10


class Routings:
    """The distinct sets of machine types that parts visit."""

    def __init__(self, visits: csr_array) -> None:
        first: dict[bytes, int] = {}
        rows = np.split(visits.indices, visits.indptr[1:-1])
        twins = [first.setdefault(row.tobytes(), part) for part, row in enumerate(rows)]
        distinct, self.of_part, parts = np.unique(twins, return_inverse=True, return_counts=True)
        self.weights: Floats = parts.astype(float)  # by routing, parts
        self.visits: csr_array = visits[distinct]  # routing x machine
        self.sizes: Ints = np.diff(self.visits.indptr).astype(np.int64)  # by routing, machines

    def __len__(self) -> int:
        return len(self.weights)

    def draw(self, count: int, rng: np.random.Generator) -> Bools:
        """The routings of random parts, all different if there are enough: count x machine."""
        chances = self.weights / self.weights.sum()
        drawn = rng.choice(len(self), count, replace=count > len(self), p=chances)
        rows, starts = np.zeros((count, self.visits.shape[1]), dtype=bool), self.visits.indptr
        for row, r in zip(rows, drawn, strict=True):
            row[self.visits.indices[starts[r] : starts[r + 1]]] = True
        return rows


class _Tables(NamedTuple):
    weights: Floats1D  # by routing, parts
    sizes: Ints1D  # by routing, machine types
    users_start: Ints1D  # by machine, where its routings start in `users`
    users: Ints1D
    closeness: Floats2D  # [types in both, types in either]; infinite at distance 0
    power: float  # 1 - m


class _Scratch(NamedTuple):
    both: Ints1D  # by routing
    close: Floats2D  # cell x routing
    others: Floats1D  # by routing, its closeness to the other prototypes
    if_added: Floats1D  # by routing, the further change in J if an added type is one of its own
    if_dropped: Floats1D  # the same for a dropped type


class FuzzyObjective:
    """J for given routings, cells and fuzziness. Prototypes are cell x machine."""

    def __init__(self, routings: Routings, cells: int, fuzziness: float) -> None:
        self.routings = routings
        self.shape = cells, routings.visits.shape[1]
        both, either = np.ogrid[: routings.sizes.max() + 2, : self.shape[1] + 2]
        distance = np.maximum(1 - both / np.maximum(either, 1), 0)
        with np.errstate(divide="ignore"):
            closeness = distance ** (-2 / (fuzziness - 1))
        users = routings.visits.tocsc()
        tables = _Tables(
            routings.weights,
            routings.sizes,
            users.indptr.astype(np.int64),
            users.indices.astype(np.int64),
            closeness,
            1.0 - fuzziness,
        )
        count = len(routings)
        scratch = _Scratch(
            np.zeros(count, np.int64), np.zeros((cells, count)), *np.zeros((3, count))
        )
        self._tables, self._scratch = by_reference(tables), by_reference(scratch)

    def value(self, prototypes: Bools) -> float:
        return _value(self._tables, self._scratch, prototypes)

    def descend(self, prototypes: Bools, watch: Watch) -> float:
        """Flip bits in place until no single flip lowers J. Gives the new J."""
        self.value(prototypes)
        while _sweep(self._tables, self._scratch, prototypes) and not watch.time_is_up():
            pass
        return self.value(prototypes)

    def memberships(self, prototypes: Bools) -> Floats:
        """Routing x cell. Prototypes at distance 0 share a routing equally."""
        self.value(prototypes)
        close = self._scratch.close.T
        exact = np.isinf(close)
        close = np.where(exact.any(axis=1, keepdims=True), exact, close)
        shares: Floats = close / close.sum(axis=1, keepdims=True)
        return shares


@kernel
def _value(tables: _Tables, scratch: _Scratch, prototypes: Bools2D) -> float:
    for cell in range(len(prototypes)):
        _measure(tables, scratch, prototypes, cell)
    _sum_closeness(scratch, -1)
    total = 0.0
    for r, weight in enumerate(tables.weights):
        total += weight * scratch.others[r] ** tables.power
    return total


@kernel
def _sweep(tables: _Tables, scratch: _Scratch, prototypes: Bools2D) -> bool:
    """Give each prototype its best few flips in turn, and say whether there was any."""
    flipped = False
    for cell in range(len(prototypes)):
        _sum_closeness(scratch, cell)
        for flips in range(_FLIPS_A_SWEEP + 1):
            size = _measure(tables, scratch, prototypes, cell)
            if flips == _FLIPS_A_SWEEP:
                break
            machine = _best_flip(tables, scratch, prototypes[cell], size)
            if machine < 0:
                break
            prototypes[cell, machine] = not prototypes[cell, machine]
            flipped = True
    return flipped


@inlined
def _measure(tables: _Tables, scratch: _Scratch, prototypes: Bools, cell: int) -> int:
    """Fill in `both` and the cell's row of `close`, and give the prototype's size."""
    size = 0
    scratch.both[:] = 0
    for machine in range(prototypes.shape[1]):
        if prototypes[cell, machine]:
            size += 1
            for r in tables.users[tables.users_start[machine] : tables.users_start[machine + 1]]:
                scratch.both[r] += 1
    for r, both in enumerate(scratch.both):
        scratch.close[cell, r] = tables.closeness[both, size + tables.sizes[r] - both]
    return size


@inlined
def _sum_closeness(scratch: _Scratch, left_out: int) -> None:
    scratch.others[:] = 0.0
    for cell in range(len(scratch.close)):
        if cell != left_out:
            for r in range(len(scratch.others)):
                scratch.others[r] += scratch.close[cell, r]


@inlined
def _best_flip(tables: _Tables, scratch: _Scratch, prototype: Bools, size: int) -> int:
    """The bit whose flip lowers J most, or -1.

    A flip gives a routing one of two new distances, as it uses that machine type or not. So one
    pass over the routings and one over their steps price every flip.
    """
    any_added, any_dropped = 0.0, 0.0
    for r, both in enumerate(scratch.both):
        either = size + tables.sizes[r] - both
        now = added = dropped = _term(tables, scratch, r, both, either)
        if both > 0:  # Otherwise the distance is 1 and stays so, whatever else the prototype has.
            added = _term(tables, scratch, r, both, either + 1)
            dropped = _term(tables, scratch, r, both, either - 1) if size > both else now
            scratch.if_dropped[r] = _term(tables, scratch, r, both - 1, either) - dropped
        if both < tables.sizes[r]:
            scratch.if_added[r] = _term(tables, scratch, r, both + 1, either) - added
        any_added += added - now
        any_dropped += dropped - now
    best, best_change = -1, -_LEAST_GAIN
    for machine in range(len(prototype)):
        change = any_dropped if prototype[machine] else any_added
        further = scratch.if_dropped if prototype[machine] else scratch.if_added
        for r in tables.users[tables.users_start[machine] : tables.users_start[machine + 1]]:
            change += further[r]
        if change < best_change:
            best, best_change = machine, change
    return best


@inlined
def _term(tables: _Tables, scratch: _Scratch, r: int, both: int, either: int) -> float:
    close = scratch.others[r] + tables.closeness[both, either]
    return float(tables.weights[r] * close**tables.power)
