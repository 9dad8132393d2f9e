"""The part side of a plan's message."""

from collections.abc import Sequence

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.shop.balance import spreads, switches
from cellplan_services.shop.shop import pick


def add_parts(
    plan: plan_pb2.Plan, parts: tuple[str, ...], cell_of: Ints, active: Bools, loads: Floats
) -> None:
    """The plan must have its rules. `loads` is cell x period, and the others part x period."""
    price = plan.rules.switch_cost
    spread, switched = spreads(loads), switches(cell_of, active).sum(axis=0)
    list_parts(plan.schedule, parts, cell_of, active)
    for k, figures in enumerate(plan.periods):
        figures.loads.update(dict(zip(plan.cells, loads[:, k], strict=True)))
        figures.spread, figures.costs.switches = spread[k], price * switched[k]
    plan.worst_spread, plan.part_switches = spread.max(), switched.sum()
    plan.costs.switches = price * plan.part_switches
    plan.total_cost += plan.costs.switches


def list_parts(
    schedule: Sequence[plan_pb2.CellPeriod], parts: tuple[str, ...], cell_of: Ints, active: Bools
) -> None:
    """The schedule is by period, and then by cell."""
    cells = len(schedule) // active.shape[1]
    for n, entry in enumerate(schedule):
        k, j = divmod(n, cells)
        entry.parts.extend(pick(parts, active[:, k] & (cell_of[:, k] == j)))
