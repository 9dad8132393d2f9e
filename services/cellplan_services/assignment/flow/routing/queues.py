"""The holding cost of waiting, by a formula. It steers the search, and is never a stated figure.

A station's lots are taken to follow a lot of their own set-up family as often as that family's
share of its lots. The wait at m copies is Sakasegawa's approximation for random arrivals, eased
where the machines before it pass lots on more steadily.
"""

from typing import NamedTuple, TypeVar

import numpy as np

from cellplan_services.arrays import Floats, Floats1D, Floats2D, Ints1D
from cellplan_services.assignment.flow.lots import NO_FAMILY
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.routing.steadiness import calm
from cellplan_services.assignment.model.stations import FULL
from cellplan_services.kernels import by_reference, called, inlined

Numbers = TypeVar("Numbers", float, Floats)
_STEEPEST = 0.97  # Past this load the wait grows in a straight line, so that it stays finite.

# A full station is judged with every set-up in full, so their saving fades from this load to that.
NEARLY_FULL = 0.975


class Queues(NamedTuple):
    """What the formula reads of a problem, and room to add up the work of one period."""

    are_priced: bool
    value: Floats2D  # period x part, as in Lots
    lot_size: Floats1D  # by part
    move_hours: Floats1D  # by period
    slowness: Floats2D  # period x machine: working hours for an hour of work
    # Period x machine: the mean working hours left of a lot that is found running, over its hours
    # of work. 0 for a vendor, who has no queue.
    rest: Floats2D
    bunching: Floats2D  # period x machine, as in Lots
    family: Ints1D  # by way
    saving: Floats1D  # by way
    machine_of_family: Ints1D
    # Machine x cell, summed over the visits:
    lots: Floats2D
    squares: Floats2D  # of each lot's hours
    at_stake: Floats2D  # money for every lot to wait one hour
    saved: Floats2D  # hours of set-up
    # Family x cell, likewise:
    family_lots: Floats2D
    family_saving: Floats2D  # hours, if every lot followed one of its family
    family_stake: Floats2D  # those hours, each times the money for its lot to take one more


def new_queues(problem: FlowProblem) -> Queues:
    lots, cells = problem.lots, problem.outside + 1
    machine_of_family = np.zeros(lots.family.max(initial=NO_FAMILY) + 1, np.int64)
    has_family = lots.family != NO_FAMILY
    machine_of_family[lots.family[has_family]] = problem.routings.machine[has_family]
    slowness = 1 / lots.speed.T
    is_own = np.arange(len(problem.machines)) < problem.own_types
    queues = Queues(
        lots.are_priced,
        lots.value.T.copy(),
        lots.size,
        lots.move_hours,
        slowness.copy(),
        (slowness * (1 + lots.variability**2) / 2 * calm(problem) * is_own).copy(),
        lots.bunching.T.copy(),
        lots.family,
        lots.saving,
        machine_of_family,
        *np.zeros((4, len(problem.machines), cells)),
        *np.zeros((3, len(machine_of_family), cells)),
    )
    return by_reference(queues)


@inlined
def lots_ahead(planned: Numbers, kept: Numbers, bunching: Numbers, copies: Numbers) -> Numbers:
    """A lot's mean wait, over the mean rest of a running lot.

    Of the `planned` load, a share is `kept` after the savings in set-up.
    """
    fading = np.minimum(np.maximum((planned - NEARLY_FULL) / (FULL - NEARLY_FULL), 0.0), 1.0)
    load = planned * bunching * (kept + fading * (1 - kept))
    settled = np.minimum(load, _STEEPEST)
    crowding = (1 + (load - settled) / (1 - settled)) / (1 - settled)
    ahead: Numbers = settled ** (np.sqrt(2 * copies + 2) - 1) * crowding / copies
    return ahead


@called
def forget_visits(queues: Queues) -> None:
    for i in range(len(queues.lots)):
        for j in range(queues.lots.shape[1]):
            queues.lots[i, j] = queues.squares[i, j] = 0.0
            queues.at_stake[i, j] = queues.saved[i, j] = 0.0
    for f in range(len(queues.family_lots)):
        for j in range(queues.lots.shape[1]):
            queues.family_lots[f, j] = queues.family_saving[f, j] = queues.family_stake[f, j] = 0.0


@inlined
def add_visit(
    queues: Queues, way: int, i: int, j: int, lots: float, lot_hours: float, at_stake: float
) -> None:
    queues.lots[i, j] += lots
    queues.squares[i, j] += lots * lot_hours * lot_hours
    queues.at_stake[i, j] += at_stake
    f = queues.family[way]
    if f != NO_FAMILY:
        queues.family_lots[f, j] += lots
        queues.family_saving[f, j] += lots * queues.saving[way]
        queues.family_stake[f, j] += at_stake * queues.saving[way]


@called
def credit_families(queues: Queues, k: int) -> float:
    """Fill `saved`, and give the money that lots save by their own shorter set-ups."""
    money = 0.0
    for f in range(len(queues.family_lots)):
        i = queues.machine_of_family[f]
        for j in range(queues.lots.shape[1]):
            if queues.family_lots[f, j] > 0:
                share = queues.family_lots[f, j] / queues.lots[i, j]
                queues.saved[i, j] += share * queues.family_saving[f, j]
                money += share * queues.family_stake[f, j] * queues.slowness[k, i]
    return money


@inlined
def waiting_cost(
    queues: Queues, k: int, i: int, j: int, copies: float, hours: float, most: float
) -> float:
    """For a station with so many hours of work, of the `most` that it can do."""
    if hours <= 0 or most <= 0:
        return 0.0
    kept = max(1 - queues.saved[i, j] / hours, 0.0)
    rest = queues.rest[k, i] * kept * queues.squares[i, j] / hours
    ahead = lots_ahead(hours / most, kept, queues.bunching[k, i], copies)
    return float(queues.at_stake[i, j] * rest * ahead)
