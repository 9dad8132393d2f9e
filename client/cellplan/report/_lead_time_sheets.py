"""Lead time, stations and people as tables, with today's figures beside the plan's."""

from collections.abc import Sequence

from cellplan import Draw, LeadTime, Plan
from cellplan.report._xlsx import Sheet, Value

_STAY = "hours", "margin", "work_in_progress", "full_share", "unknown_share"
_STAY_COLUMNS = [prefix + name for name in _STAY for prefix in ("", "today_")]
_PEOPLE = "attended_hours", "today_attended_hours", "operators", "today_operators"
_STATION = "count", "load", "limit", "full", "wait_hours"
_HEADROOM = "headroom_to_limit", "headroom_to_capacity"
_TODAY_STATION = "count", "load", "full", "wait_hours"
# Outside a table of lead times, "hours" and "margin" need to say of what.
_IN_FULL = {"hours": "lead_time_hours", "margin": "lead_time_margin"}


def sheets(plan: Plan) -> dict[str, Sheet]:
    delays = plan.lead_times.delays if plan.lead_times else ()
    return {
        "lead_times": _parts(plan),
        "cell_totals": _cells(plan),
        "stations": _stations(plan),
        "waits": Sheet(
            ("machine", "hours", "today_hours"),
            [(each.machine or None, each.hours, each.today_hours) for each in delays],
        ),
    }


def headline(plan: Plan) -> dict[str, Value]:
    return of_period(plan, "") | {
        "lead_time_change": plan.lead_times.change if plan.lead_times else None,
        "lead_time_compared_share": plan.lead_times.compared_share if plan.lead_times else None,
        "recorded_lead_time_hours": plan.lead_times.recorded_hours if plan.lead_times else None,
    }


def by_period(plan: Plan) -> list[dict[str, Value]]:
    periods = plan.lead_times.periods if plan.lead_times else ()
    return [{"period": each.period, **_named(each)} for each in periods]


def of_period(plan: Plan, period: str) -> dict[str, Value]:
    """With no period, of all."""
    times = (plan.lead_times.overall, *plan.lead_times.periods) if plan.lead_times else ()
    return _named(next((each for each in times if each.period == period), LeadTime()))


def of_draw(draw: Draw) -> dict[str, Value]:
    stays = LeadTime(planned=draw.lead_time, today=draw.staying_put_lead_time)
    return _named(stays, "staying_put_")


def _named(time: LeadTime, other: str = "today_") -> dict[str, Value]:
    names = [prefix + _IN_FULL.get(name, name) for name in _STAY for prefix in ("", other)]
    return dict(zip(names, _figures(time), strict=True))


def _figures(time: LeadTime) -> list[Value]:
    return [getattr(stay, name, None) for name in _STAY for stay in (time.planned, time.today)]


def _parts(plan: Plan) -> Sheet:
    cells = {(part, entry.period): entry.cell for entry in plan.schedule for part in entry.parts}
    return Sheet(
        ("part", "period", *_STAY_COLUMNS[:6], "cell", *_STAY_COLUMNS[6:]),
        [
            (each.part, each.period, *row[:6], cells.get((each.part, each.period)), *row[6:])
            for each in (plan.lead_times.parts if plan.lead_times else ())
            for row in [_figures(each)]
        ],
    )


def _cells(plan: Plan) -> Sheet:
    """The shared machines have people, but no cell."""
    times = {(e.cell, e.period): e for e in (plan.lead_times.cells if plan.lead_times else ())}
    people = {(each.cell, each.period): each for each in plan.staffing}
    rows: list[Sequence[Value]] = [
        (
            *(cell or None, period),
            *_figures(times.get((cell, period), LeadTime())),
            *(getattr(people.get((cell, period)), name, None) for name in _PEOPLE),
        )
        for cell in (*plan.cells, "")
        for period in (each.period for each in plan.periods)
        if (cell, period) in times or (cell, period) in people
    ]
    return Sheet(("cell", "period", *_named(LeadTime()), *_PEOPLE), rows)


def _stations(plan: Plan) -> Sheet:
    """A station that only today's layout has is listed too, after those of its period."""
    planned, today = (
        {(each.machine, each.cell, each.period): each for each in stations}
        for stations in (plan.stations, plan.today_stations)
    )
    order = {each.period: k for k, each in enumerate(plan.periods)}
    return Sheet(
        (
            "machine",
            "cell",
            "period",
            *_STATION,
            *(f"today_{name}" for name in _TODAY_STATION),
            *_HEADROOM,
        ),
        [
            (
                *(name or None for name in at),
                *(getattr(planned.get(at), name, None) for name in _STATION),
                *(getattr(today.get(at), name, None) for name in _TODAY_STATION),
                *(getattr(planned.get(at), name, None) for name in _HEADROOM),
            )
            for at in sorted(planned | today, key=lambda at: order[at[2]])
        ],
    )
