"""How busy each cell's machines are, marked by the limit on their load."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from cellplan import Plan

FULL, IDLE = 0.98, 0.05  # The first is as lead_time.proto gives it.
_SLACK = 5e-4  # A load that the search held at its limit is not above it.

Mark = Literal["full", "above", "idle"]
Place = tuple[str, str]  # a machine type, and its cell or none if it is shared


class Load(NamedTuple):
    """One machine type in one cell and period."""

    share: float | None  # None if there is no copy, or the period has no hours
    mark: Mark | None
    own_share: float | None = None  # that the parts listed in the cell take, in a family plan
    overtime_hours: float = 0.0
    lacking_hours: float = 0.0
    has_copies: bool = True


class Row(NamedTuple):
    machine: str
    cell: str
    loads: Sequence[Load | None]  # by period
    mark: Mark | None  # its worst, and idle only if it never does more
    periods: Sequence[str]  # those that have that mark
    peak: float
    today_peak: float | None


def limit_of(plan: Plan) -> float | None:
    """None where only being full is too much."""
    limit = plan.rules.max_load if plan.stations else None
    return limit if limit is not None and limit < FULL else None


def rows(plan: Plan) -> list[Row]:
    """The overloaded first, then the idle, and each kind from the busiest down."""
    loads: dict[Place, dict[str, Load]] = defaultdict(dict)
    for place, period, load in _loads(plan):
        loads[place][period] = load
    today: dict[Place, float] = {}
    for each in plan.today_stations:
        today[each.machine, each.cell] = max(today.get((each.machine, each.cell), 0), each.load)
    periods = [each.period for each in plan.periods]
    found = [_row(place, each, periods, today.get(place)) for place, each in loads.items()]
    return sorted(
        found, key=lambda row: (("full", "above", "idle", None).index(row.mark), -row.peak)
    )


def _row(place: Place, loads: dict[str, Load], periods: list[str], today: float | None) -> Row:
    marks = {load.mark for load in loads.values() if load.share is not None}
    mark: Mark | None = (
        "full"
        if "full" in marks
        else "above"
        if "above" in marks
        else "idle"
        if marks == {"idle"}
        else None
    )
    return Row(
        *place,
        loads=[loads.get(period) for period in periods],
        mark=mark,
        periods=[period for period in periods if period in loads and loads[period].mark == mark],
        peak=max(load.share or 0 for load in loads.values()),
        today_peak=today,
    )


def _loads(plan: Plan) -> Iterator[tuple[Place, str, Load]]:
    """A plan with no stations gives loads against the regular hours only."""
    stations = {(each.machine, each.cell, each.period): each for each in plan.stations}
    limit, by_flow = limit_of(plan), plan.method == "flow"

    def marked(at: tuple[str, str, str], share: float | None, overtime: float) -> Load:
        if share is None:
            return Load(None, None)
        if station := stations.get(at):
            share, is_full = station.load, station.full
        else:
            is_full = share >= FULL and not overtime
        is_above = limit is not None and share > limit + _SLACK
        mark: Mark | None = "full" if is_full else "above" if is_above else None
        return Load(share, mark or ("idle" if share < IDLE else None), overtime_hours=overtime)

    for each in plan.machine_loads:
        if each.count or each.hours_required:
            share = each.utilisation if each.real_utilisation is None else each.real_utilisation
            load = marked((each.machine, each.cell, each.period), share, each.overtime_hours)
            own = None if by_flow else each.utilisation
            load = load._replace(
                own_share=own, lacking_hours=each.deficit_hours, has_copies=each.count > 0
            )
            yield (each.machine, each.cell), each.period, load
    for shared in plan.shared_loads:
        load = marked((shared.machine, "", shared.period), shared.utilisation, 0)
        if load.share is None:
            load = load._replace(lacking_hours=shared.hours_required, has_copies=shared.count > 0)
        yield (shared.machine, ""), shared.period, load
