"""How much less lots wait where they come from a busy, steady machine, and not at random.

These are the linking equations of Whitt's queueing network analyser, over the machine types with
each operation on its first machine. A scatter is a variance over the square of the mean.
"""

import numpy as np

from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.flow.problem import FlowProblem

_SWEEPS = 12
_LEAST = 0.05  # The search must still see a queue grow.


def calm(problem: FlowProblem) -> Floats:
    """By machine: its wait, over what it would be with random arrivals."""
    routings, types = problem.routings, len(problem.machines)
    if not problem.lots.are_priced:
        return np.ones(types)
    first = routings.first_way[:-1]
    part, machine = routings.part_of_way[first], routings.machine[first]
    size = problem.lots.size[part]
    lots, hours = problem.demand.sum(axis=1)[part] / size, routings.hours[first] * size
    visits, work, squares = (
        np.bincount(machine, lots * hours**n, types).astype(float) for n in range(3)
    )
    own = ((1 + problem.lots.variability**2) * ratio(squares * visits, work**2) - 1).clip(min=0)
    copies = problem.fleet.needed.clip(min=1)
    load = ratio(work, (copies * problem.most_hours_a_copy).sum(axis=1)).clip(max=1)

    left = np.flatnonzero(part[1:] == part[:-1])
    pairs, pair = np.unique(machine[[left, left + 1]], axis=1, return_inverse=True)
    (source, target), between = pairs, np.bincount(pair, lots[left]).astype(float)
    weights = ratio(between, visits[source]) * ratio(between, visits[target])
    arriving = np.ones(types)
    for _ in range(_SWEEPS):
        beyond_random = load**2 * (own - 1) / np.sqrt(copies.mean(axis=1))
        beyond_random += (1 - load**2) * (arriving - 1)
        arriving = (1 + np.bincount(target, weights * beyond_random[source], types)).clip(0, 1)
    found: Floats = ((arriving + own) / (1 + own)).clip(_LEAST, 1)
    return found
