"""Names the stations that a plan of any method leaves full."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from cellplan.v1 import plan_pb2, plant_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.assignment.model.stations import FULL, is_full
from cellplan_services.wording import counted, joined, percent, quoted

_MOST_NAMED = 10


def full_stations(plan: plan_pb2.Plan, plant: plant_pb2.Plant) -> Iterator[Notice]:
    overtime = defaultdict(float, {m.name: m.max_overtime for m in plant.machines})
    used = [(r.machine, r.cell, r.period, r.real_utilisation) for r in plan.machine_loads]
    used += [(r.machine, "", r.period, r.utilisation) for r in plan.shared_loads]
    if full := [row[:3] for row in used if is_full(row[3] / (1 + overtime[row[0]]))]:
        yield Notice(
            code="full_station",
            message=f"This plan leaves {in_words(full)} full: loaded to {percent(FULL)} or more. "
            "A queue there keeps growing, so its parts will be late, and have no lead time.",
        )


def in_words(stations: Iterable[tuple[str, str, str]]) -> str:
    """From each one's machine, cell and period. A shared machine has no cell."""
    periods: dict[tuple[str, str], list[str]] = defaultdict(list)
    for machine, cell, period in stations:
        periods[machine, cell].append(period)
    named = [
        f"{quoted(machine)}{cell and ' in ' + quoted(cell)} "
        f"({quoted(when[0]) if len(when) == 1 else counted(len(when), 'period')})"
        for (machine, cell), when in sorted(periods.items(), key=lambda row: -len(row[1]))
    ]
    return joined(named, _MOST_NAMED)
