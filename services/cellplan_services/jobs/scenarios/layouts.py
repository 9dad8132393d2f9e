"""Makes a planner's drags on a schedule."""

from collections import Counter
from collections.abc import Sequence

from cellplan._errors import invalid
from cellplan.v1 import common_pb2, plan_pb2, plant_pb2
from cellplan.v1.assignment_pb2 import EvaluateRequest
from cellplan.v1.jobs_pb2 import JobOptions
from cellplan.v1.scenarios_pb2 import Drag
from cellplan_services.faults import Faults
from cellplan_services.jobs import limits
from cellplan_services.jobs.scenarios.edits import IN_NO_CELL
from cellplan_services.wording import quoted

_RULES = "max_load", "max_moves", "horizon"


def as_today(plant: plant_pb2.Plant, options: JobOptions) -> EvaluateRequest:
    """Only the flow method prices a layout without being told where the parts are made."""
    if not plant.cells:
        raise invalid("layout", "the floor has no cells yet; place some, or name a plan")
    apart = {machine.name for machine in plant.machines if machine.kind in IN_NO_CELL}
    copies = {cell.name: Counter[str]() for cell in plant.cells}
    for row in plant.layout:
        if row.count and row.machine not in apart:
            copies[row.cell][row.machine] += row.count
    schedule = [
        plan_pb2.CellPeriod(cell=cell, period=period.name, machines=machines)
        for period in plant.periods
        for cell, machines in copies.items()
    ]
    given = {field.name: value for field, value in options.ListFields() if field.name in _RULES}
    rules = plan_pb2.Rules(method=common_pb2.METHOD_FLOW, **given)
    return EvaluateRequest(plant=plant, schedule=schedule, rules=rules)


def make_drags(layout: EvaluateRequest, drags: Sequence[Drag]) -> None:
    """Its schedule has an entry for every cell in every period, earliest first."""
    entries = {(entry.cell, entry.period): entry.machines for entry in layout.schedule}
    periods = list(dict.fromkeys(period for _, period in entries))
    kinds = {machine.name: machine.kind for machine in layout.plant.machines}
    cells = {"", *(cell for cell, _ in entries)}
    with Faults() as faults:
        faults.size("layout.drags", "drags", len(drags), limits.DRAGS)
        for n, drag in enumerate(drags):
            here = f"layout.drags[{n}]"
            faults.known(f"{here}.machine", "machine", drag.machine, kinds)
            faults.known(f"{here}.from_cell", "cell", drag.from_cell, cells)
            faults.known(f"{here}.to_cell", "cell", drag.to_cell, cells)
            faults.known(f"{here}.period", "period", drag.period, ["", *periods])
            if kinds.get(drag.machine) in IN_NO_CELL:
                faults.add(f"{here}.machine", f"{quoted(drag.machine)} stands in no cell")
            if not (drag.from_cell or drag.to_cell):
                faults.add(here, "needs a from_cell or a to_cell")
    if drags:  # They were found for other machines.
        layout.ClearField("routes")
    for n, drag in enumerate(drags):
        is_there = [
            not drag.from_cell or drag.machine in entries[drag.from_cell, k] for k in periods
        ]
        first = periods.index(drag.period) if drag.period else is_there.index(any(is_there))
        if not is_there[first]:
            when = f" in period {quoted(drag.period)}" if drag.period else ""
            cause = f"cell {quoted(drag.from_cell)} has no {quoted(drag.machine)}{when}"
            raise invalid(f"layout.drags[{n}]", cause)
        for period in periods[first : [*is_there, False].index(False, first)]:
            for cell, change in ((drag.to_cell, 1), (drag.from_cell, -1)):
                if cell:
                    machines = entries[cell, period]
                    machines[drag.machine] += change
                    if not machines[drag.machine]:
                        del machines[drag.machine]
