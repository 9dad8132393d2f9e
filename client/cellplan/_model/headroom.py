"""Which stations can take least more demand, in plain words."""

from collections.abc import Iterator

from cellplan._model.lead_time import Station
from cellplan._model.plan_fields import PlanFields
from cellplan._wording import joined, percent

_MOST_NAMED = 3


def tightest(plan: PlanFields) -> list[Station]:
    """Each station that works, in its busiest period. The busiest comes first."""
    busiest: dict[tuple[str, str], Station] = {}
    for each in sorted(plan.stations, key=lambda each: -round(each.load, 6)):
        if each.headroom_to_capacity is not None:
            busiest.setdefault((each.machine, each.cell), each)
    return list(busiest.values())


def sentences(plan: PlanFields) -> Iterator[str]:
    if named := [_in_words(each) for each in tightest(plan)[:_MOST_NAMED]]:
        yield f"With the work as planned, room for more demand is least on {joined(named)}."


def _in_words(station: Station) -> str:
    to_limit, to_capacity = (
        percent(room) if room and room > 0 else "none"
        for room in (station.headroom_to_limit, station.headroom_to_capacity)
    )
    room = f"{to_limit} to its limit, {to_capacity} to capacity"
    place = f"{station.machine} in {station.cell}" if station.cell else station.machine
    return f"{place} ({station.period}: {to_capacity if to_limit == to_capacity else room})"
