"""Adds a plant up, and warns if no real shop could have that much work."""

import operator
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cellplan._model.common import Notice
from cellplan._model.plant import Part, Plant, Variant
from cellplan._wording import hours, quoted
from cellplan.tables._apply.work.parts import minutes_by_machine, routes_of
from cellplan.tables._totals import Totals
from cellplan.tables._values.dates import parse_span

# Hours by machine type and period.
Load = dict[str, dict[str, float]]

_ABSURD_COPIES = 50
_ABSURD_TIMES_ON_HAND = 6
# Where the working hours are not known yet: a shop with two shifts, and a period of a year.
_HOURS_A_DAY = 12
_DAYS = 365


def load_of(plant: Plant) -> Load:
    load: Load = {machine.name: defaultdict(float) for machine in plant.machines}
    for route in (route for part in plant.parts for route in _routes(part)):
        for machine, minutes in first_minutes(route).items():
            by_period = load.setdefault(machine, defaultdict(float))
            for period, pieces in route.demand.items():
                by_period[period] += pieces * minutes / 60
    return load


def _routes(part: Part) -> Sequence[Part | Variant]:
    """The part itself, unless it leaves its minutes or its demand to its variants."""
    return (part,) if part.minutes and part.demand else routes_of(part)


def first_minutes(route: Part | Variant) -> Mapping[str, float]:
    """A part from JSON may have only its operations."""
    given = route.minutes if isinstance(route, Part) else None
    return given or minutes_by_machine(route.operations)


def totals_of(plant: Plant, load: Load, orders: int | None) -> Totals:
    by_machine = {machine: sum(by_period.values(), 0.0) for machine, by_period in load.items()}
    routes = [route for part in plant.parts for route in routes_of(part)]
    outside = {machine.name for machine in plant.machines if machine.kind == "outside"}
    return Totals(
        orders=orders,
        parts=len(plant.parts),
        pieces=sum(sum(own.demand.values()) for part in plant.parts for own in _routes(part)),
        hours=sum(by_machine.values()),
        hours_by_machine=dict(sorted(by_machine.items(), key=lambda entry: -entry[1])),
        machines=len(by_machine.keys() - outside),
        moves=sum(sum(route.demand.values()) * _moves(route) for route in routes),
    )


def _moves(route: Part | Variant) -> int:
    machines = [way.machine for operation in route.operations for way in operation.alternatives[:1]]
    machines = machines or [name for name, minutes in first_minutes(route).items() if minutes]
    return sum(map(operator.ne, machines, machines[1:]))


def absurd_fleet(plant: Plant, load: Load) -> Iterator[Notice]:
    working = {period.name: period.hours or _usual_hours(period.name) for period in plant.periods}
    on_hand: dict[str, int] = defaultdict(int)
    for place in plant.layout:
        on_hand[place.machine] += place.count or 0
    on_hand |= {machine.name: machine.available for machine in plant.machines if machine.available}
    outside = {machine.name for machine in plant.machines if machine.kind == "outside"}
    absurd = [
        (copies, machine, period, work)
        for machine, by_period in load.items()
        for period, work in by_period.items()
        if machine not in outside
        if (copies := work / working.get(period, _usual_hours("")))
        > (_ABSURD_TIMES_ON_HAND * on_hand[machine] or _ABSURD_COPIES)
    ]
    if absurd:
        copies, machine, period, work = max(absurd)
        has = f", where there are {on_hand[machine]:,}" if on_hand[machine] else ""
        yield Notice(
            "absurd_fleet",
            f"{quoted(machine)} has {hours(work)} of work in {quoted(period)}, which would take "
            f"about {copies:,.0f} such machines{has}. Check the unit of the times, whether they "
            "are for one piece or the whole job, and the length of the periods.",
        )


def _usual_hours(period: str) -> float:
    span = parse_span(period)
    return _HOURS_A_DAY * ((span.end - span.start).days if span else _DAYS)
