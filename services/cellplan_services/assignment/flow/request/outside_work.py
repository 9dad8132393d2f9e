"""To the solver, outside work is a shared machine with more copies than any demand can fill."""

import dataclasses

import numpy as np

from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.flow.problem import FlowProblem

_MARGIN = 4  # A stress test may double the demand.
_MOST_COPIES = 2**53


def with_ample_vendors(problem: FlowProblem, hours_required: Floats) -> FlowProblem:
    """`hours_required` is machine x period, and has those of outside work too."""
    fleet = problem.fleet
    is_vendor = (np.arange(len(problem.machines)) >= problem.own_types)[:, None]
    # One period could do the work of all, as the search merges periods.
    possible = problem.hours_by_machine(problem.routings.hours).sum(axis=1, keepdims=True)
    ample = 1 + np.minimum(_MARGIN * ratio(possible, fleet.hours_a_copy), _MOST_COPIES)
    available = np.where(is_vendor, ample.astype(np.int64), fleet.available)
    fleet = dataclasses.replace(
        fleet,
        hours_required=hours_required,
        needed=fleet.needed * ~is_vendor,
        available=available,
        stated=fleet.stated | is_vendor,
    )
    shared_copies = available[len(problem.floor.machines) :]
    return dataclasses.replace(problem, fleet=fleet, shared_copies=shared_copies)
