"""A smaller problem in which runs of periods are merged, for settling the broad layout quickly."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem


def run_starts(periods: int, runs: int) -> Ints:
    return np.arange(runs) * periods // runs


def merged(problem: FlowProblem, starts: Ints) -> FlowProblem:
    """Each run has all the demand of its periods, and the tightest of their limits.

    A copy gives as many hours as make a type as busy as it is in the run's busiest period.
    """

    def over(ufunc: np.ufunc, table: np.ndarray) -> np.ndarray:
        return ufunc.reduceat(table, starts, axis=-1)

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
        transfer_cost=ratio(over(np.add, problem.transfer_cost * pieces), over(np.add, pieces)),
        shared_copies=over(np.maximum, problem.shared_copies),
        floor=dataclasses.replace(
            floor,
            periods=tuple(floor.periods[k] for k in starts),
            capacity=hours_a_copy[: len(floor.machines)],
            relocation_cost=floor.relocation_cost[:, starts],
            least=floor.least[:, starts],
            most=over(np.maximum, floor.most),
            space=over(np.maximum, floor.space),
            max_space=over(np.minimum, floor.max_space),
            max_changes=floor.max_changes[starts],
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
    )


def in_full(placed: Ints, periods: int) -> Ints:
    """A placement for runs of periods, as one for each of them."""
    return np.repeat(placed, np.diff(run_starts(periods, placed.shape[2]), append=periods), axis=2)
