"""Lead time and work in progress in a plan's message, today's beside the plan's."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import lead_time_pb2, plan_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Floats, Ints, ratio
from cellplan_services.assignment.flow.lead_time.floor_times import FloorTimes, Means
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.watch import Watch
from cellplan_services.wording import joined, listed, percent, quoted, roughly

LONGER = 0.05  # A plan that lengthens lead time by more than this says so.
_PLACES_NAMED, _WORTH_NAMING = 3, 0.1  # The second is a share of the growth at the worst place.


def add_lead_times(
    plan: plan_pb2.Plan, planned: FloorTimes, today: FloorTimes | None, watch: Watch
) -> None:
    problem = planned.routed.problem
    if planned.holding_cost is not None:
        plan.holding_cost = planned.holding_cost
    plan.warnings.extend(_without_lots(problem))
    plan.warnings.extend(_too_rare(planned))
    if problem.lots.is_known.any():
        times, floors = plan.lead_times, [planned, today] if today else [planned]
        both = lead_time_pb2.LeadTime(planned=overall(planned), today=overall(today))
        times.overall.CopyFrom(both)
        for name, rows in _by_period(floors):
            getattr(times, name).extend(watch.checking(rows))
        pieces, recorded = problem.demand.sum(axis=1), problem.lots.recorded
        if (has_record := ~np.isnan(recorded) & (pieces > 0)).any():
            times.recorded_hours = np.average(recorded[has_record], weights=pieces[has_record])
        if today:
            _compare(times, planned, today)
    if today:
        plan.warnings.extend(_longer(plan.lead_times, planned, today))


def overall(times: FloorTimes | None) -> lead_time_pb2.Stay | None:
    if times is None:
        return None
    problem = times.routed.problem
    means = times.means(np.zeros(problem.demand.shape, np.int64), 1)
    return _stay(means, 0, problem.lots.working_hours.sum())


def _by_period(floors: list[FloorTimes]) -> Iterator[tuple[str, Iterator[lead_time_pb2.LeadTime]]]:
    problem, owner = floors[0].routed.problem, floors[0].routed.problem.owners.of
    everything = np.zeros((problem.parts, 1), np.int64)
    yield "periods", _rows(floors, "part", ("",), [everything for _ in floors])
    cells = [each.routed.cell_of[owner] for each in floors]
    yield "cells", _rows(floors, "cell", problem.floor.cells, cells)
    yield "parts", _rows(floors, "part", problem.owners.names, [owner[:, None] for _ in floors])


def _rows(
    floors: list[FloorTimes], field: str, names: tuple[str, ...], groups: list[Ints]
) -> Iterator[lead_time_pb2.LeadTime]:
    """Each floor's `groups` is part x period, and gives a place in `names`."""
    problem = floors[0].routed.problem
    first, count = len(names) * np.arange(problem.periods), len(names) * problem.periods
    means = [each.means(first + group, count) for each, group in zip(floors, groups, strict=True)]
    for n in np.flatnonzero(sum(each.pieces for each in means)).tolist():
        k, named = divmod(n, len(names))
        planned, *today = (_stay(each, n, problem.lots.working_hours[k]) for each in means)
        row = lead_time_pb2.LeadTime(
            period=problem.floor.periods[k], planned=planned, today=today[0] if today else None
        )
        setattr(row, field, names[named])
        yield row


def _stay(means: Means, n: int, working_hours: float) -> lead_time_pb2.Stay | None:
    if not means.pieces[n]:
        return None
    stay = lead_time_pb2.Stay(full_share=means.full_share[n], unknown_share=means.unknown_share[n])
    if not np.isnan(means.hours[n]):
        stay.hours, stay.margin = means.hours[n], means.margin[n]
        stay.work_in_progress = means.piece_hours[n] / working_hours
    return stay


def _compare(times: lead_time_pb2.LeadTimes, planned: FloorTimes, today: FloorTimes) -> None:
    """Piece for piece, so that a part which is jammed or bought on one floor tips no mean."""
    problem, floors = planned.routed.problem, (planned, today)
    each_lot = np.arange(problem.demand.size).reshape(problem.demand.shape)
    new, old = (floor.means(each_lot, each_lot.size) for floor in floors)
    # Work that one floor leaves undone would shorten the queues of the rest.
    is_short = sum(f.routed.hours_unmade + f.routed.overload.sum(axis=(0, 1)) for f in floors) > 0
    compares = ~np.isnan(new.hours + old.hours) & ~np.tile(is_short, problem.parts)
    pieces = np.minimum(new.pieces, old.pieces) * compares
    if not (before := pieces @ np.nan_to_num(old.hours)):
        return
    times.change = pieces @ np.nan_to_num(new.hours) / before - 1
    times.compared_share = min(pieces.sum() / new.pieces.sum(), 1)
    delays, todays = (
        _delays(floor, ratio(pieces / pieces.sum(), means.pieces)[each_lot])
        for floor, means in ((planned, new), (today, old))
    )
    places = (*problem.machines, "")
    for n in np.argsort(todays - delays, kind="stable").tolist():
        if delays[n] or todays[n]:
            times.delays.add(machine=places[n], hours=delays[n], today_hours=todays[n])


def _delays(times: FloorTimes, weight_a_piece: Floats) -> Floats:
    """By machine, and then on trips. The weights are part x period."""
    routes = times.routes
    weights = (routes.pieces * weight_a_piece[routes.part, routes.period])[routes.route]
    waits = np.bincount(routes.machine, weights * times.waits, len(routes.problem.machines))
    return np.append(waits, weights @ routes.move_hours)


def _longer(
    times: lead_time_pb2.LeadTimes, planned: FloorTimes, today: FloorTimes
) -> Iterator[Notice]:
    new, old = (stay.full_share if (stay := overall(each)) else 0 for each in (planned, today))
    if new > old + 0.005:
        yield Notice(
            code="longer_lead_time",
            message=f"In this plan {percent(new)} of the pieces meet a full station or are not "
            f"made, against {percent(old)} on today's layout. Expect them to take far longer.",
        )
    if times.change > LONGER:
        most = max((each.hours - each.today_hours for each in times.delays), default=0)
        grown = [
            f"{f'at {quoted(each.machine)}' if each.machine else 'on trips between cells'} "
            f"({roughly(each.today_hours)} to {roughly(each.hours)} h)"
            for each in times.delays[:_PLACES_NAMED]
            if each.hours - each.today_hours > max(_WORTH_NAMING * most, 0)
        ]
        share = times.compared_share
        some = f", for the {percent(share)} of the pieces that compare" if share < 0.995 else ""
        yield Notice(
            code="longer_lead_time",
            message=f"Lead time is {percent(times.change)} longer than today{some}."
            + (f" A piece's mean wait grows most {joined(grown)}." if grown else ""),
        )


def _without_lots(problem: FlowProblem) -> Iterator[Notice]:
    """A plant with no lots at all has not asked for lead time, unless it gives holding costs."""
    lots = problem.lots
    lacking = ~lots.is_known & problem.demand.any(axis=1)
    if lacking.any() and (lots.is_known.any() or lots.holding_cost.any()):
        names = dict.fromkeys(map(problem.owners.name, np.flatnonzero(lacking).tolist()))
        yield Notice(
            code="no_lead_time",
            message=f"Part {listed(names)} has no lot_size or pieces_per_trip, so it has no lead "
            "time, and nor have the parts that queue behind much of its work."
            + (" So no holding cost can be stated." if lots.holding_cost[lacking].any() else ""),
        )


def _too_rare(times: FloorTimes) -> Iterator[Notice]:
    parts = np.unique(times.routes.part[times.coverage.is_too_rare]).tolist()
    if names := dict.fromkeys(map(times.routed.problem.owners.name, parts)):
        yield Notice(
            code="no_lead_time",
            message=f"Part {listed(names)} has no lead time in some periods. One of its stations "
            "gets too few of the plant's lots for its queue to settle in the simulation.",
        )
