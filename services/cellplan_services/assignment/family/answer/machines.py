"""What the cells' work means for their machines, and what the fleet cannot do."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Ints, ratio
from cellplan_services.assignment.answer.fleet import list_shortages
from cellplan_services.assignment.answer.machines import Usage
from cellplan_services.assignment.answer.notices import notices
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.assignment.model.floor import Floor, Work
from cellplan_services.shop.shop import pick
from cellplan_services.wording import amount, counted, listed, quoted


def usage(floor: Floor, work: Work, placed: Ints) -> Usage:
    return Usage(
        required=work.hours,
        run=floor.hours_run(work, placed),
        overtime=np.zeros(floor.shape),
        transfer_cost=floor.transfer_costs(work, placed),
    )


def add_shortages(plan: plan_pb2.Plan, periods: tuple[str, ...], *fleets: Fleet) -> None:
    whole = reduce(Fleet.joined_by, fleets)
    list_shortages(plan, whole, whole.shortage_hours)
    for fleet in fleets:
        plan.warnings.extend(shortage_warnings(periods, fleet))


def shortage_warnings(periods: tuple[str, ...], fleet: Fleet) -> Iterator[Notice]:
    lacking = fleet.shortage_hours

    def describe(i: int) -> str:
        k = lacking[i].argmax()
        return (
            f"The fleet cannot do {amount(lacking[i].sum())} hours of work on "
            f"{quoted(fleet.machines[i])}, in period {listed(pick(periods, lacking[i] > 0))}. "
            f"At worst the work needs {counted(fleet.needed[i, k], 'copy', 'copies')} "
            f"and has {fleet.available[i, k]}, "
            + ('as "available" says.' if fleet.stated[i, k] else "as it is fixed.")
        )

    return notices("shortage", lacking.any(axis=1), describe)


def left_out_warnings(floor: Floor, work: Work, placed: Ints) -> Iterator[Notice]:
    """Only a plan without the rule of coverage can leave out a machine that is on hand."""
    on_hand = np.minimum(np.ceil(ratio(work.hours.sum(axis=1), floor.capacity) - 1e-9), floor.most)
    total = placed.sum(axis=1)
    short = (total < on_hand) & (total >= floor.least)

    def describe(i: int) -> str:
        nowhere = short[i] & (total[i] == 0)
        state = "stands in no cell" if nowhere.any() else "has too few copies in the cells"
        periods = listed(pick(floor.periods, nowhere if nowhere.any() else short[i]))
        return (
            f"Machine {quoted(floor.machines[i])} is left out: it {state} in period {periods}, "
            "so some work has nowhere to go."
        )

    return notices("left_out", short.any(axis=1), describe)
