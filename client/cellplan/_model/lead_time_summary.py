"""A plan's lead time, full stations and people in plain words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from cellplan._model.common import Notice
from cellplan._model.lead_time import LeadTimes, Station, Stay
from cellplan._model.plan_fields import PlanFields
from cellplan._wording import counted, joined, measured, percent

_NOTABLY_LONGER = 0.05
_MOST_NAMED = 3


def sentences(plan: PlanFields) -> list[str]:
    """Without the alarms that the plan's own warnings raise."""
    warned = {warning.code for warning in plan.warnings}
    raised = [alarm.message for alarm in alarms(plan) if alarm.code not in warned]
    return [*lead_time(plan), *raised, *recorded(plan), *_people(plan)]


def alarms(plan: PlanFields) -> Iterator[Notice]:
    """What nobody should sign the plan without knowing."""
    if plan.lead_times and is_longer(plan.lead_times):
        yield Notice("longer_lead_time", _lengthening(plan.lead_times))
    if plan.method == "flow" and (full := _full(plan.stations)):
        today = _full(plan.today_stations)
        yield Notice(
            "full_station",
            f"The plan has {counted(len(full), 'full station')}, where the queue does not settle "
            f"and lead time has no figure: {_named(full)}."
            + (f" Today's layout has {len(today) or 'none'}." if plan.today_stations else ""),
        )


def is_longer(times: LeadTimes) -> bool:
    return (times.change or 0) > _NOTABLY_LONGER


def lead_time(plan: PlanFields) -> Iterator[str]:
    if not (times := plan.lead_times) or not (planned := times.overall.planned):
        return
    today = times.overall.today
    if planned.hours is None:
        yield f"The plan's lead time has no figure, as {why_none(planned)}."
    else:
        yield (
            f"Mean lead time is {with_margin(planned)} working hours, with "
            f"{measured(planned.work_in_progress or 0)} pieces in progress."
        )
    if today and today.hours is None:
        full = f" Full there: {_named(named)}." if (named := _full(plan.today_stations)) else ""
        yield f"On today's layout it has no figure, as {why_none(today)}.{full}"
    elif today:
        yield (
            f"On today's layout it is {with_margin(today)}, with "
            f"{measured(today.work_in_progress or 0)} pieces in progress."
            + (f" The plan's is {change(times)}." if is_like_for_like(times) else "")
        )
    if times.change is not None and not is_like_for_like(times):
        yield f"For {compared(times)}, the plan's is {change(times)}."
    if planned.hours is not None and planned.unknown_share:
        left_out = share(planned.unknown_share)
        yield f"That leaves out {left_out} of the pieces, for want of lot sizes."


def recorded(plan: PlanFields) -> Iterator[str]:
    if not plan.lead_times or (hours := plan.lead_times.recorded_hours) is None:
        return
    said = f"The log records a lead time of {measured(hours)} hours by the clock"
    today = (plan.lead_times.overall.today or Stay()).hours
    if today is None:
        yield f"{said}. That includes nights, days off and waits outside the model."
    elif hours >= today:
        yield (
            f"{said}, against {measured(today)} working hours simulated for today's layout. "
            "Nights, days off and waits outside the model make up the difference."
        )
    else:
        yield (
            f"{said}, which is less than the {measured(today)} working hours simulated for "
            "today's layout. So the model overstates the waits: check the hours, copies and lots."
        )


def is_like_for_like(times: LeadTimes) -> bool:
    """Whether the two means are over the same pieces, so that `change` is their ratio."""
    planned, today = times.overall.planned, times.overall.today
    if not (planned and planned.hours and today and today.hours) or times.change is None:
        return False
    return abs(planned.hours / today.hours - 1 - times.change) < 5e-4


def compared(times: LeadTimes) -> str:
    return f"the {share(times.compared_share)} of pieces that have a figure on both layouts"


def change(times: LeadTimes) -> str:
    """Such as "8.0 % shorter". It is not called a change if the simulation cannot tell."""
    by = times.change or 0
    if abs(by) < 5e-4:
        return "the same"
    words = f"{percent(abs(by))} {'longer' if by > 0 else 'shorter'}"
    stays = [stay for stay in (times.overall.planned, times.overall.today) if stay]
    gap = abs((stays[0].hours or 0) - (stays[-1].hours or 0))
    if is_like_for_like(times) and gap < max(stay.margin or 0 for stay in stays):
        return f"{words}, which is within the margin"
    return words


def with_margin(stay: Stay) -> str:
    margin = f" ± {measured(stay.margin)}" if stay.margin else ""
    return measured(stay.hours or 0) + margin


def why_none(stay: Stay) -> str:
    if stay.full_share:
        return f"{share(stay.full_share)} of the pieces meet a full station or cannot be made"
    return "lot sizes are lacking"


def share(of_pieces: float) -> str:
    return percent(of_pieces) if of_pieces >= 0.001 else "under 0.1 %"


def _lengthening(times: LeadTimes) -> str:
    which = "" if is_like_for_like(times) else f", for {compared(times)}"
    first = times.delays[:_MOST_NAMED]
    noise = max([0, *(delay.hours - delay.today_hours for delay in first)]) / 10
    longer = [delay for delay in first if delay.hours - delay.today_hours > noise]
    places = [
        f"{f'at {delay.machine}' if delay.machine else 'on trips between cells'} "
        f"(from {measured(delay.today_hours)} to {measured(delay.hours)} h)"
        for delay in longer
    ]
    where = f" A piece waits longer {joined(places)}." if places else ""
    today = times.overall.today
    jammed = f" Today {why_none(today)}." if today and today.full_share else ""
    return f"Lead time is {percent(times.change or 0)} longer than today{which}.{jammed}{where}"


def _full(stations: Sequence[Station]) -> dict[tuple[str, str], list[str]]:
    """The periods in which each is full, by machine and cell."""
    periods: dict[tuple[str, str], list[str]] = {}
    for each in stations:
        if each.full:
            periods.setdefault((each.machine, each.cell), []).append(each.period)
    return periods


def _named(full: dict[tuple[str, str], list[str]]) -> str:
    names = [
        f"{machine}{f' in {cell}' if cell else ''} "
        f"({counted(len(periods), 'period') if periods[1:] else periods[0]})"
        for (machine, cell), periods in list(full.items())[:_MOST_NAMED]
    ]
    rest = len(full) - len(names)
    return joined([*names, f"{rest:,} more"] if rest else names)


def _people(plan: PlanFields) -> Iterator[str]:
    planned: Counter[str] = Counter()
    today: Counter[str] = Counter()
    for each in plan.staffing:
        planned[each.period] += each.operators
        today[each.period] += each.today_operators or 0
    if most := max(planned.values(), default=0):
        other = f", against {max(today.values()):,} on today's layout" if +today else ""
        yield f"The plan needs up to {counted(most, 'operator')} at a time{other}."
