"""Anneals a part-machine matrix into a given number of blocks, for the highest grouping efficacy.

Parts and machine types are the two sides of one graph, and the same moves serve both.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array

from cellplan_services.arrays import Ints1D, Ints2D
from cellplan_services.clustering.blocks import Blocks, measure
from cellplan_services.kernels import Dice, below, inlined, kernel, new_dice, other_than, uniform
from cellplan_services.watch import Watch

# In operations: a move that loses this many is taken with a chance of 1/e.
_HOT, _COLD = 0.55, 0.13
_STEPS_A_SLICE = 1_000_000
_FEWEST_SLICES = 20


class _Graph(NamedTuple):
    parts: int  # Nodes below this are parts, and the rest machine types.
    start: Ints1D  # by node, where its neighbours start
    neighbours: Ints1D


class _Cut(NamedTuple):
    block_of: Ints1D  # by node
    links: Ints2D  # node x block, its neighbours there
    sizes: Ints2D  # side x block, nodes
    tally: Ints1D  # operations inside blocks, and voids


class EfficacySearch:
    def __init__(self, visits: csr_array) -> None:
        self._visits = visits
        self._links = block_array([[None, visits], [visits.T, None]], format="csr")
        self._graph = _Graph(
            visits.shape[0],
            self._links.indptr.astype(np.int64),
            self._links.indices.astype(np.int64),
        )

    def anneal(self, blocks: int, steps: int, seeds: tuple[int, ...], watch: Watch) -> Blocks:
        """The best cut of one run from a random start."""
        rng, dice = np.random.default_rng(seeds), new_dice(*seeds)
        sides = [rng.permutation(count) % blocks for count in self._visits.shape]
        best = measure(self._visits, *sides)
        block_of = np.concatenate(sides)
        cut = _Cut(
            block_of,
            (self._links @ np.eye(blocks)[block_of]).astype(np.int64),
            np.stack([np.bincount(side) for side in sides]),
            np.array([best.inside, best.voids]),
        )
        kept, efficacy = block_of.copy(), best.efficacy
        slices = max(_FEWEST_SLICES, steps // _STEPS_A_SLICE)
        for temperature in np.geomspace(_HOT, _COLD, slices if blocks > 1 else 0):
            if watch.time_is_up():
                break
            efficacy = _anneal(self._graph, cut, kept, efficacy, temperature, steps // slices, dice)
        return measure(self._visits, *np.split(kept, [self._graph.parts]))


@kernel
def _anneal(
    graph: _Graph, cut: _Cut, kept: Ints1D, best: float, temperature: float, steps: int, dice: Dice
) -> float:
    """Take steps at one temperature. A cut that beats `best` is copied to `kept`."""
    nodes, blocks = cut.links.shape
    ones = len(graph.neighbours) // 2
    for _ in range(steps):
        node = below(dice, nodes)
        side, old = int(node >= graph.parts), cut.block_of[node]
        new = other_than(dice, blocks, old)
        gained = cut.links[node, new] - cut.links[node, old]
        area = cut.sizes[1 - side, new] - cut.sizes[1 - side, old]
        heir = -1
        if cut.sizes[side, old] == 1:  # The last of its side goes only if another takes its place.
            heir = side * graph.parts + below(dice, nodes - graph.parts if side else graph.parts)
            home = cut.block_of[heir]
            if home == old or (home != new and cut.sizes[side, home] == 1):
                continue
            gained += cut.links[heir, old] - cut.links[heir, home]
            area += cut.sizes[1 - side, old] - cut.sizes[1 - side, home]
        inside, voids = cut.tally[0], cut.tally[1]
        loss = inside / (ones + voids) * (area - gained) - gained
        if loss > 0 and (loss > 12 * temperature or uniform(dice) > math.exp(-loss / temperature)):
            continue
        _move(graph, cut, node, side, new)
        if heir >= 0:
            _move(graph, cut, heir, side, old)
        cut.tally[0], cut.tally[1] = inside + gained, voids + area - gained
        if cut.tally[0] / (ones + cut.tally[1]) > best:
            best = cut.tally[0] / (ones + cut.tally[1])
            for n in range(nodes):
                kept[n] = cut.block_of[n]
    return best


@inlined
def _move(graph: _Graph, cut: _Cut, node: int, side: int, new: int) -> None:
    old = cut.block_of[node]
    cut.block_of[node] = new
    cut.sizes[side, old] -= 1
    cut.sizes[side, new] += 1
    for neighbour in graph.neighbours[graph.start[node] : graph.start[node + 1]]:
        cut.links[neighbour, old] -= 1
        cut.links[neighbour, new] += 1
