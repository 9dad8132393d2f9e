"""What one more hour of work costs at a station, as its load rises.

The cost is convex, so the routing programs take it as segments, each dearer than the last. Overtime
is one step in it, and with holding costs the growing queue is several more.
"""

from typing import NamedTuple

import numpy as np

from cellplan_services.arrays import Bools, Floats, ratio
from cellplan_services.assignment.flow.lots import NO_FAMILY
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.queues import NEARLY_FULL, Queues, lots_ahead

# The loads between which the cost of waiting is taken as straight. Below the first it is nothing.
_BENDS = np.array([0.25, 0.5, 0.65, 0.76, 0.84, 0.9, 0.94, NEARLY_FULL, 1])
_SIZES = 12  # A station of more copies is priced like one of so many.


class LoadCurve(NamedTuple):
    """The first segment is free, and the last ends at all that a station can do."""

    ends: Floats  # period x machine x segment, as shares of the regular hours
    price: Floats  # period x machine x (copies - 1) x segment, money an hour
    is_over: Bools  # period x machine x segment: past the load limit


def load_curve(problem: FlowProblem, queues: Queues) -> LoadCurve:
    most = np.broadcast_to(1 + problem.prices.max_overtime, problem.load_limit.T.shape)
    limit = most * problem.load_limit.T
    points = [np.ones(most.shape), most]
    points += [limit] if problem.max_load < 1 else []
    points += [most * bend for bend in _BENDS[:-1]] if queues.are_priced else []
    ends = np.sort(np.stack(points, axis=-1))
    price = ((ends > 1) * problem.prices.overtime[:, None])[:, :, None]
    if queues.are_priced:
        bend = np.searchsorted(_BENDS, ends / most[:, :, None] * (1 - 1e-12))
        price = price + np.take_along_axis(_waiting(problem, queues), bend[:, :, None], axis=3)
    return LoadCurve(ends, price, ends > limit[:, :, None])


def _waiting(problem: FlowProblem, queues: Queues) -> Floats:
    """Period x machine x (copies - 1) x bend: money an hour up to the bend.

    Each station is taken to have the mix of work that its whole type has.
    """
    routings, lots = problem.routings, problem.lots
    part = routings.part_of_way
    pieces, size = problem.demand[part], lots.size[part]
    hours = problem.hours_by_machine(routings.hours)
    squares = problem.hours_by_machine(routings.hours**2 * size)
    at_stake = ratio(problem.hours_by_machine(lots.price[part]), lots.working_hours)

    alike = lots.family != NO_FAMILY
    family_lots = np.zeros((len(queues.machine_of_family) + 1, problem.periods))
    np.add.at(family_lots, lots.family, pieces / size[:, None] * alike[:, None])
    share = ratio(family_lots[lots.family], problem.hours_by_machine(1 / size)[routings.machine])
    saved = np.zeros(hours.shape)
    np.add.at(saved, routings.machine, share * pieces * (lots.saving / size)[:, None])
    kept = (1 - ratio(saved, hours)).clip(min=0).T

    scale = ratio(at_stake * squares, hours**2).T * queues.rest * kept
    copies = np.arange(1.0, _SIZES + 1)[:, None]
    each = np.s_[:, :, None, None]
    cost = _BENDS * lots_ahead(_BENDS, kept[each], queues.bunching[each], copies)
    cost[..., 0] = 0
    slope = np.diff(cost, prepend=0) / np.diff(_BENDS, prepend=0)
    price: Floats = scale[each] * np.maximum.accumulate(slope, axis=-1)
    return price
