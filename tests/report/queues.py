"""Made-up lead times for the swap plan, with figures that are easy to follow."""

from dataclasses import replace

from cellplan import Delay, LeadTime, LeadTimes, Staffing, Station, Stay

PERIODS = "Q1", "Q2", "Q3"
FULL = Stay(full_share=0.5)


def stay(hours):
    return Stay(hours=hours, margin=hours / 20, work_in_progress=2 * hours)


def with_queues(plan):
    """Shafts go from 10 to 16 hours and plates stay at 10, so the mean is 30 % longer."""

    def times(planned, **names):
        return [LeadTime(period=p, planned=stay(planned), today=stay(10), **names) for p in PERIODS]

    def stations(*rows):
        return [
            Station(machine=m, cell=cell, period=p, count=1, load=load, limit=0.9, wait_hours=1.0)
            for p in PERIODS
            for m, cell, load in rows
        ]

    stays = ("saw", "East", 0.9), ("mill", "West", 0.02)
    people = {"attended_hours": 120.0, "today_attended_hours": 90.0}
    return replace(
        plan,
        rules=replace(plan.rules, max_load=0.9),
        holding_cost=130.0,
        max_load_cost=25.0,
        staying_put=replace(plan.staying_put, holding_cost=100.0),
        lead_times=LeadTimes(
            overall=LeadTime(planned=stay(13), today=stay(10)),
            periods=times(13),
            cells=times(16, cell="East") + times(10, cell="West"),
            parts=times(16, part="shaft") + times(10, part="plate"),
            change=0.3,
            compared_share=1.0,
            delays=[Delay(machine="lathe", hours=6, today_hours=1), Delay(hours=0, today_hours=2)],
            recorded_hours=95.0,
        ),
        stations=stations(*stays, ("lathe", "East", 0.95), ("drill", "West", 0.5)),
        today_stations=stations(*stays, ("lathe", "West", 0.6), ("drill", "East", 0.5)),
        staffing=[
            Staffing(cell=cell, period=p, operators=2, today_operators=1, **people)
            for p in PERIODS
            for cell in plan.cells
        ],
    )


def with_full_lathe(plan):
    """In Q2, so that shafts have no figure then."""

    def jammed(times, *names):
        return [
            replace(each, planned=FULL)
            if each.period in ("", "Q2") and (each.part or each.cell) in ("", *names)
            else each
            for each in times
        ]

    times = plan.lead_times
    return replace(
        plan,
        holding_cost=None,
        lead_times=replace(
            times,
            overall=jammed([times.overall])[0],
            periods=jammed(times.periods),
            cells=jammed(times.cells, "East"),
            parts=jammed(times.parts, "shaft"),
            change=0.24,  # 100 plates in each period, and 100 shafts in two
            compared_share=5 / 6,
        ),
        stations=[
            replace(each, load=0.99, full=True, wait_hours=None)
            if (each.machine, each.period) == ("lathe", "Q2")
            else each
            for each in plan.stations
        ],
    )
