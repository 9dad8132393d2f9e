"""Smaller problems for settling the broad layout quickly: fewer periods, and fewer parts."""

import dataclasses

import numpy as np
from scipy.sparse import csr_array

from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem


def run_starts(periods: int, runs: int) -> Ints:
    return np.arange(runs) * periods // runs


def merged(problem: FlowProblem, starts: Ints) -> FlowProblem:
    """Each run has all the demand of its periods, and the tightest of their limits.

    A copy gives as many hours as make a type as busy as it is in the run's busiest period.
    """

    def over(ufunc: np.ufunc, table: np.ndarray) -> np.ndarray:
        return ufunc.reduceat(table, starts, axis=-1)

    def mean(table: Floats) -> Floats:
        """Weighted by the periods' pieces."""
        return ratio(over(np.add, table * pieces), over(np.add, pieces))

    floor, fleet, pieces = problem.floor, problem.fleet, problem.demand.sum(axis=0)
    hours = over(np.add, fleet.hours_required)
    busiest = over(np.maximum, ratio(fleet.hours_required, fleet.hours_a_copy))
    all_hours, with_overtime = over(np.add, fleet.hours_a_copy), 1 + problem.prices.max_overtime
    at_peak = np.where(busiest > 0, ratio(hours, busiest), all_hours)
    # Overtime is paid only near the peak, so up to half of it counts as regular hours.
    free = np.minimum(np.sqrt(with_overtime), ratio(all_hours.sum(axis=1), at_peak.sum(axis=1)))
    hours_a_copy = at_peak * free[:, None]
    return dataclasses.replace(
        problem,
        demand=over(np.add, problem.demand),
        pinned=over(np.maximum, problem.pinned),
        transfer_cost=mean(problem.transfer_cost),
        shared_copies=over(np.maximum, problem.shared_copies),
        floor=dataclasses.replace(
            floor,
            periods=tuple(floor.periods[k] for k in starts),
            capacity=hours_a_copy[: len(floor.machines)],
            relocation_cost=floor.relocation_cost[:, starts],
            least=floor.least[:, starts],
            most=over(np.maximum, floor.most),
            space=over(np.maximum, floor.space),
            limits=tuple(limit.merged(starts) for limit in floor.limits),
        ),
        fleet=dataclasses.replace(
            fleet,
            hours_required=hours,
            hours_a_copy=hours_a_copy,
            needed=over(np.maximum, fleet.needed),
        ),
        prices=dataclasses.replace(
            problem.prices,
            on_hand=over(np.minimum, problem.prices.on_hand),
            max_overtime=with_overtime / free - 1,
            upkeep=over(np.add, problem.prices.upkeep),
        ),
        lots=dataclasses.replace(
            problem.lots,
            working_hours=mean(problem.lots.working_hours),
            move_hours=mean(problem.lots.move_hours),
            speed=over(np.maximum, problem.lots.speed),
            # The run's queues are as long as at a load between its mean and its peak.
            bunching=np.sqrt(ratio(at_peak, all_hours)),
        ),
        load_limit=over(np.maximum, problem.load_limit),
    )


def sampled(problem: FlowProblem, count: int) -> FlowProblem:
    """The problem for about `count` parts, each of which stands for some that are like it.

    Copies give as many more or fewer hours as keep each type as busy as it was.
    """
    routings, fleet = problem.routings, problem.fleet
    if problem.parts <= 1.5 * count:
        return problem
    first = routings.first_way[:-1]
    hours = csr_array(
        (routings.hours[first], (routings.machine[first], routings.part_of_way[first])),
        shape=(len(problem.machines), problem.parts),
    )
    # A part's chance grows with its hours, and most with those on a type that has little work.
    weights = ratio(np.ones(1), np.sqrt(fleet.hours_required.sum(axis=1)))
    chance = (weights @ hours) * problem.demand.sum(axis=1)
    for _ in range(5):
        chance = np.minimum(chance * count / chance.sum(), 1)
    # Taking them at even steps, with like routings side by side, leaves no kind of part out.
    machines = np.split(routings.machine, routings.first_way[routings.first_operation[1:-1]])
    order = sorted(range(len(chance)), key=lambda p: sorted(set(machines[p].tolist())))
    is_kept = np.zeros(len(chance), bool)
    is_kept[order] = np.diff(np.floor(np.cumsum(chance[order]) + 0.5), prepend=0) > 0
    # Every type keeps its largest part, or the layout would do without it.
    is_kept[(hours * problem.demand.sum(axis=1)).argmax(axis=1)] = True
    demand = ratio(problem.demand * is_kept[:, None], chance[:, None])
    required = hours @ demand
    hours_a_copy = fleet.hours_a_copy * np.where(required, ratio(required, fleet.hours_required), 1)
    floor = dataclasses.replace(problem.floor, capacity=hours_a_copy[: len(problem.floor.machines)])
    fleet = dataclasses.replace(fleet, hours_required=required, hours_a_copy=hours_a_copy)
    return dataclasses.replace(problem, demand=demand, floor=floor, fleet=fleet)


def in_full(placed: Ints, periods: int) -> Ints:
    """A placement for runs of periods, as one for each of them."""
    return np.repeat(placed, np.diff(run_starts(periods, placed.shape[2]), append=periods), axis=2)
