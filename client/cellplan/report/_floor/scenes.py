"""What stands in each cell in each period, and the trips between the cells."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cellplan import Plan, Traffic


class Standing(NamedTuple):
    """A machine type in a cell. One that has just left has no copies."""

    machine: str
    copies: int
    change: int

    @property
    def copies_label(self) -> str:
        """A single copy is counted only if others have just left."""
        counted = self.copies > 1 or (self.copies and self.change < 0)
        return f" \N{MULTIPLICATION SIGN}{self.copies}" if counted else ""

    @property
    def change_label(self) -> str:
        return signed(self.change) if self.change else ""


class Scene(NamedTuple):
    machines: Mapping[str, Sequence[Standing]]  # by cell
    traffic: Sequence[Traffic]  # the most trips first


def signed(change: int) -> str:
    return f"{change:+}".replace("-", "\N{MINUS SIGN}")


def planned_scenes(plan: Plan) -> list[Scene]:
    loads: dict[tuple[str, str], dict[str, Standing]] = defaultdict(dict)
    for load in plan.machine_loads:
        if load.count or load.change:
            standing = Standing(load.machine, load.count, load.change)
            loads[load.cell, load.period][load.machine] = standing
    for order in plan.machine_orders:
        listed = loads[order.cell, order.period]
        in_order = {machine: listed[machine] for machine in order.machines if machine in listed}
        loads[order.cell, order.period] = in_order | listed
    traffic = _by_period(plan.traffic)
    return [
        Scene(
            {cell: list(loads[cell, p.period].values()) for cell in plan.cells}, traffic[p.period]
        )
        for p in plan.periods
    ]


def staying_scenes(plan: Plan) -> list[Scene]:
    """Today's layout, with all changes counted from today. There are none for a bare floor."""
    if not plan.plant:
        return []
    unplaced = {m.name for m in plan.plant.machines if m.kind in ("shared", "outside")}
    today: dict[str, Counter[str]] = {cell: Counter() for cell in plan.cells}
    for each in plan.plant.layout:
        if each.cell in today and each.count and each.machine not in unplaced:
            today[each.cell][each.machine] += each.count
    if not any(today.values()):
        return []
    # The layout has no order, and one that differed from the plan's would look like moves.
    for cell, order in _first_orders(plan):
        today[cell] = Counter({m: 0 for m in order if m in today[cell]} | dict(today[cell]))
    staying = plan.staying_plan
    traffic = _by_period(staying.traffic if staying else ())
    placed = {(e.cell, e.period): e.machines for e in staying.schedule} if staying else {}
    return [
        Scene(
            {cell: _against(now, placed.get((cell, p.period), now)) for cell, now in today.items()},
            traffic[p.period],
        )
        for p in plan.periods
    ]


def _first_orders(plan: Plan) -> list[tuple[str, Sequence[str]]]:
    first = plan.periods[0].period
    return [(order.cell, order.machines) for order in plan.machine_orders if order.period == first]


def _against(today: Mapping[str, int], then: Mapping[str, int]) -> list[Standing]:
    return [
        Standing(machine, then.get(machine, 0), then.get(machine, 0) - today.get(machine, 0))
        for machine in {**today, **then}
    ]


def _by_period(traffic: Iterable[Traffic]) -> dict[str, list[Traffic]]:
    periods = defaultdict(list)
    for each in sorted(traffic, key=lambda each: -each.trips):
        if each.to_cell and each.trips:
            periods[each.period].append(each)
    return periods
