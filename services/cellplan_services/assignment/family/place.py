"""The cheapest placement for given work, with what is proven of it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from cellplan_services.arrays import Ints
from cellplan_services.assignment.model.floor import Floor, Work
from cellplan_services.assignment.model.highs import solve
from cellplan_services.assignment.model.network import Network
from cellplan_services.kernels import THREADS
from cellplan_services.watch import Watch

# Separate machine types are solved in batches of about this many cells x periods x types, as the
# simplex method's time grows faster than the model.
_BATCH = 1_000

# Branching is limited by nodes, not by time, so that a plan is the same on any machine. A small
# model is solved to a proof, and a larger one to within this gap.
_TINY, _SMALL = 60, 400
_GAP = 0.002
_NODES_BY_SIZE = 1_000_000

OPTIMAL_GAP = 1e-6
_MOST_RESCALINGS = 6


@dataclass(frozen=True)
class Placement:
    placed: Ints
    cost: float
    bound: float  # No placement costs less.

    @property
    def gap(self) -> float:
        gap = (self.cost - self.bound) / self.cost if self.cost > 0 else 0.0
        return gap if gap > OPTIMAL_GAP else 0.0


def is_quick(floor: Floor) -> bool:
    """Whether placing takes a moment, so that it can be done again and again."""
    return not floor.joined or int(np.prod(floor.shape)) <= _TINY


def place(floor: Floor, work: Work, start: Ints, watch: Watch) -> Placement:
    """`start` is any placement that the floor allows. The answer is never dearer."""
    if floor.joined:
        return _place_together(floor, work, start, watch)
    machines, cells, periods = floor.shape
    step = max(1, _BATCH // (cells * periods))

    def place_batch(first: int) -> Placement:
        chosen = slice(first, first + step)
        some = Work(work.hours[chosen], work.stake[chosen])
        return _place_together(floor.with_machines(chosen), some, start[chosen], watch)

    with ThreadPoolExecutor(THREADS) as pool:
        batches = list(pool.map(place_batch, range(0, machines, step)))
    return Placement(
        np.concatenate([batch.placed for batch in batches]),
        sum(batch.cost for batch in batches),
        sum(batch.bound for batch in batches),
    )


def _place_together(floor: Floor, work: Work, start: Ints, watch: Watch) -> Placement:
    best = Placement(start, floor.cost(work, start), 0.0)
    if watch.time_is_up():
        return best
    network = Network(floor, work)
    best = _solve(network, floor, work, best, watch)
    if network.is_well_scaled:
        return best
    # Costs of very different sizes: solve again at the size of the answer, until that holds.
    for _ in range(_MOST_RESCALINGS):
        if best.cost == 0 or watch.time_is_up():
            break
        again = _solve(Network(floor, work, best.cost), floor, work, best, watch)
        if again.cost >= best.cost * (1 - OPTIMAL_GAP):
            return Placement(best.placed, best.cost, again.bound)
        best = again
    return Placement(best.placed, best.cost, 0.0)


def _solve(network: Network, floor: Floor, work: Work, known: Placement, watch: Watch) -> Placement:
    best, cost, size = known.placed, known.cost, int(np.prod(floor.shape))
    outcome = solve(
        network.program,
        watch,
        seconds=watch.seconds_left(),
        start=network.values(best) if floor.joined else None,
        options={
            "mip_rel_gap": OPTIMAL_GAP / 10 if size <= _SMALL else _GAP,
            "mip_max_nodes": max(1, _NODES_BY_SIZE // size),
        },
    )
    if outcome.values is not None:
        placed = network.placed(outcome.values)
        if floor.allows(placed) and (found := floor.cost(work, placed)) <= cost * (1 + 1e-12):
            best, cost = placed, found
    bound = network.money(outcome.bound) if outcome.values is not None else 0.0
    return Placement(best, cost, min(max(bound, 0.0), cost))
