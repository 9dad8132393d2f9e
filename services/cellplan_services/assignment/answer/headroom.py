"""How much more work each station can take, in a plan of any method."""

from collections.abc import Iterator

from cellplan.v1 import lead_time_pb2, plan_pb2
from cellplan_services.assignment.model.stations import is_full


def add_headroom(plan: plan_pb2.Plan) -> None:
    """Lots keep their size, so set-ups grow with the demand as all other work does."""
    for station in plan.stations:
        if station.load > 0:
            station.headroom_to_limit = _without_noise(station.limit / station.load - 1)
            station.headroom_to_capacity = _without_noise(1 / station.load - 1)


def stations_by_hours(plan: plan_pb2.Plan) -> Iterator[lead_time_pb2.Station]:
    """For a method with no load limit and no overtime, from the hours that machines really run."""
    used = [(r.machine, r.cell, r.period, r.count, r.real_utilisation) for r in plan.machine_loads]
    used += [(r.machine, "", r.period, r.count, r.utilisation) for r in plan.shared_loads]
    for machine, cell, period, count, load in used:
        if count:
            yield lead_time_pb2.Station(
                machine=machine,
                cell=cell,
                period=period,
                count=count,
                load=load,
                limit=1,
                full=is_full(load),
            )


def _without_noise(share: float) -> float:
    """A station that the routes fill to its limit has no headroom, and not -1e-12."""
    return share if abs(share) > 1e-5 else 0.0
