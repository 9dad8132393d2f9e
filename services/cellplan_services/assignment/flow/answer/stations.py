"""Each station's load against its limit, and the people that the cells need."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import lead_time_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.answer.full_stations import in_words
from cellplan_services.assignment.flow.routed_plan import RoutedPlan
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.assignment.model.stations import is_full
from cellplan_services.shop.shop import pick
from cellplan_services.wording import listed, percent


def stations(routed: RoutedPlan, waits: Floats | None = None) -> Iterator[lead_time_pb2.Station]:
    """`waits` is from FloorTimes."""
    problem, copies, load = routed.problem, routed.copies, routed.load
    cells = (*problem.floor.cells, "")
    for k, j, i in np.argwhere(copies[: problem.own_types].T).tolist():
        yield lead_time_pb2.Station(
            machine=problem.machines[i],
            cell=cells[j],
            period=problem.floor.periods[k],
            count=copies.item(i, j, k),
            load=load.item(i, j, k),
            limit=problem.load_limit.item(i, k),
            full=is_full(load.item(i, j, k)),
            wait_hours=None if waits is None or np.isnan(waits[i, j, k]) else waits[i, j, k],
        )


def staffing(planned: RoutedPlan, today: RoutedPlan | None) -> Iterator[lead_time_pb2.Staffing]:
    problem = planned.problem
    (hours, people), todays = _attended(planned), _attended(today) if today else None
    has_shared = problem.own_types > len(problem.floor.machines)

    for k, period in enumerate(problem.floor.periods):
        for j, cell in enumerate([*problem.floor.cells, *[""] * has_shared]):
            row = lead_time_pb2.Staffing(
                cell=cell, period=period, attended_hours=hours[j, k], operators=people[j, k]
            )
            if todays is not None:
                row.today_attended_hours, row.today_operators = todays[0][j, k], todays[1][j, k]
            yield row


def _attended(routed: RoutedPlan) -> tuple[Floats, Ints]:
    """Cell x period, with the outside: hours, and people. The same people work the overtime."""
    lots, hours = routed.problem.lots, routed.hours * (routed.copies > 0)
    regular = np.tensordot(lots.attendance, hours - routed.overtime, 1)
    people = np.ceil(ratio(regular, lots.working_hours) - TOLERANCE).astype(np.int64)
    return np.tensordot(lots.attendance, hours, 1), people


def raised_limits(routed: RoutedPlan) -> Iterator[Notice]:
    problem = routed.problem
    is_used = np.minimum(routed.load.max(axis=1), problem.load_limit) > problem.max_load + 1e-5
    if busy := pick(problem.machines, is_used[: problem.own_types].any(axis=1)):
        yield Notice(
            code="max_load",
            message=f"The work of {listed(busy)} is above the load limit of "
            f"{percent(problem.max_load)} even when shared evenly over the copies on hand, so it "
            "is held to that even share instead. No machine is bought just to keep the limit.",
        )


def over_limit(routed: RoutedPlan, why: str) -> Iterator[Notice]:
    problem = routed.problem
    cells = (*problem.floor.cells, "")
    over = [
        (problem.machines[i], cells[j], problem.floor.periods[k])
        for i, j, k in np.argwhere(routed.over_limit).tolist()
    ]
    if over:
        yield Notice(
            code="max_load",
            message=f"The load limit of {percent(problem.max_load)} is passed by {in_words(over)}. "
            + why,
        )
