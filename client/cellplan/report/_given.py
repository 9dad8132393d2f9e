"""What a plan was told, in a line for each matter, with the defaults that stood in."""

from collections.abc import Iterable, Iterator, Sequence

from cellplan import Machine, Plan, Plant
from cellplan._model.plan_summary import trips_as_lots
from cellplan._model.routings import in_demand, routings
from cellplan._wording import counted, joined, number, percent, quoted, some

_DEFAULT_AVAILABILITY, _DEFAULT_VARIABILITY = 0.8, 0.5  # as plant.proto gives them
_MOST_POOLS, _MOST_MEMBERS = 20, 10
_METHODS = {
    "flow": "Flow, which prices each trip between cells.",
    "paper": "The paper's, which gives each part one cell.",
}


def given(plan: Plan) -> list[tuple[str, str]]:
    """Nothing for a plan that does not hold its plant."""
    if not (plant := plan.plant):
        return []
    lines = {
        "Method": _method(plan),
        "Cells": _cells(plan, plant),
        "Horizon": _horizon(plan, plant),
        "Today's layout": _layout(plant),
        "Move limit": _move_limit(plan, plant),
        "Cannot move": _unmovable(plant),
        "Trips" if plan.method == "flow" else "Carrying": _trips(plan, plant),
        "Working time": _working_time(plant),
        "Load limit": _load_limit(plan),
        "Queues and people": _queues(plan, plant),
        "Variants": _variants(plan, plant),
        "Pooled machines": _pools(plant),
        "Outside work": _outside_work(plant),
    }
    return [(matter, words) for matter, said in lines.items() if (words := " ".join(said))]


def _method(plan: Plan) -> Iterator[str]:
    rules = plan.rules
    yield _METHODS.get(plan.method or rules.method or "", "Family, which gives each part one cell.")
    if rules.max_spread is not None:
        yield f"The spread of load may be {percent(rules.max_spread)}."
    if rules.forbid_switches:
        yield "No part may switch cell."
    elif rules.switch_cost:
        yield f"A part's switch of cell costs {number(rules.switch_cost)}."


def _cells(plan: Plan, plant: Plant) -> Iterator[str]:
    yield f"{counted(len(plan.cells), 'cell')}: {some(plan.cells)}."
    sized = {c.name for c in plant.cells if c.max_space is not None or c.max_space_by_period}
    if unsized := [cell for cell in plan.cells if cell not in sized]:
        yield f"No floor space was given{f' for {some(unsized)}' if sized else ''}."
    if sized and (names := _lacking(plant, "space")) is not None:
        yield f"Assumed: a machine takes 1 unit of space{names}."


def _layout(plant: Plant) -> Iterator[str]:
    if not plant.layout:
        yield "Not given, so the floor starts bare."
        return
    yield f"{counted(sum(row.count or 0 for row in plant.layout), 'machine')}."
    placed = {row.machine for row in plant.layout if row.count} | {
        *_of_kind(plant, "shared", "outside")
    }
    if absent := [machine for machine in _machines(plant) if machine not in placed]:
        yield f"Taken as not yet on the floor: {some(absent)}."


def _horizon(plan: Plan, plant: Plant) -> Iterator[str]:
    if added := plan.rules.horizon:
        yield f"{counted(added, 'period')} past the data."
        yield f"Assumed: each is as {quoted(plant.periods[-1].name)}."


def _move_limit(plan: Plan, plant: Plant) -> Iterator[str]:
    limits = [period.max_changes for period in plant.periods if period.max_changes is not None]
    if (most := plan.rules.max_moves) is not None:
        yield f"{counted(most, 'move')} in all. Taking a machine out is one, and installing none."
    elif not limits:
        yield "None."
    if not limits:
        return
    when = (
        "a period" if len(limits) == len(plant.periods) else f"in {counted(len(limits), 'period')}"
    )
    yield f"{_range(limits)} {'change' if set(limits) == {1} else 'changes'} {when}."
    yield "One move is two changes."


def _unmovable(plant: Plant) -> Iterator[str]:
    fixed, shared = _of_kind(plant, "fixed"), _of_kind(plant, "shared")
    pinned = list(dict.fromkeys(pin.part for pin in plant.pins))
    for label, names in ("Fixed", fixed), ("Shared", shared), ("Pinned parts", pinned):
        if names:
            yield f"{label}: {some(names)}."
    if not (fixed or shared or pinned):
        yield "No machine is fixed."


def _trips(plan: Plan, plant: Plant) -> Iterator[str]:
    price = _range(period.transfer_cost or 0 for period in plant.periods)
    if plan.method != "flow":
        yield f"{price} for each piece that needs a machine in another cell."
        return
    measures = ["as listed"] if plant.distances else []
    if any(cell.x is not None for cell in plant.cells):
        measures.append(f"{'otherwise ' if measures else ''}along x plus along y")
    if measures:
        yield f"{price} a trip for each unit of distance, which is {joined(measures)}."
    else:
        yield f"{price} a trip. Assumed: all cells are equally far apart."
    made = [(part, routing.pieces_per_trip) for part, routing in in_demand(plant)]
    if loads := [pieces for _, pieces in made if pieces is not None]:
        yield f"Pieces a trip: {_range(loads)}."
    yield from trips_as_lots(plan)
    if singly := dict.fromkeys(part for part, pieces in made if pieces is None):
        yield f"Assumed: 1 piece a trip{f' for {some(singly)}' if loads else ''}."


def _working_time(plant: Plant) -> Iterator[str]:
    yield f"{_range(period.hours or 0 for period in plant.periods)} hours a period."
    stated = [machine.availability for machine in _own(plant)]
    stated += (each.availability for machine in _own(plant) for each in machine.by_period)
    if shares := [100 * share for share in stated if share is not None]:
        yield f"Machines can run for {_range(shares)} % of them."
    if (names := _lacking(plant, "availability")) is not None:
        yield f"Assumed: a machine can run for {100 * _DEFAULT_AVAILABILITY:g} % of them{names}."


def _load_limit(plan: Plan) -> Iterator[str]:
    if plan.method != "flow":
        return
    if (limit := plan.rules.max_load or 1) < 1:
        yield f"{100 * limit:g} % of what a station can do, unless its type's own work is more."
    else:
        yield "None: a station may be filled."


def _queues(plan: Plan, plant: Plant) -> Iterator[str]:
    if plan.lead_times:
        if hours := [period.move_hours for period in plant.periods if period.move_hours]:
            yield f"A trip to another cell adds {_range(hours)} hours."
        else:
            yield "Assumed: a trip to another cell takes no time."
        if (names := _without(plant, "variability")) is not None:
            yield f"Assumed: a lot's time varies by {_DEFAULT_VARIABILITY:g} of its mean{names}."
        if not any(part.holding_cost for part in plant.parts):
            yield "No holding cost was given, so waiting has no price."
    if plan.staffing and (names := _without(plant, "attendance")) is not None:
        yield f"Assumed: a machine needs a person whenever it runs{names}."


def _variants(plan: Plan, plant: Plant) -> Iterator[str]:
    if counts := [len(part.variants) for part in plant.parts if part.variants]:
        yield f"{counted(sum(counts), 'route')} for {counted(len(counts), 'part')}."
        if plan.method == "flow":
            yield "Each is counted with its own pieces."
        else:
            yield "Assumed: every piece visits every machine of any of its part's routes."


def _pools(plant: Plant) -> Iterator[str]:
    pools = [machine for machine in plant.machines if machine.members]
    for pool in pools[:_MOST_POOLS]:
        yield f"{quoted(pool.name)} stands for {some(pool.members, _MOST_MEMBERS)}."
    if more := pools[_MOST_POOLS:]:
        yield f"plan.json has {counted(len(more), 'more pool')}."


def _outside_work(plant: Plant) -> Iterator[str]:
    if names := _of_kind(plant, "outside"):
        yield f"{some(names)}. It has no cell, no limit on hours and no trips."


def _lacking(plant: Plant, setting: str) -> str | None:
    """Words for the machines that lack a setting in some period: empty for all, None for none."""
    names = [
        machine.name
        for machine in _own(plant)
        if getattr(machine, setting) is None
        and not (setting == "space" and machine.kind == "shared")
        and sum(getattr(each, setting) is not None for each in machine.by_period)
        < len(plant.periods)
    ]
    return _which(plant, names)


def _without(plant: Plant, setting: str) -> str | None:
    """The same for a setting that is the same in all periods."""
    return _which(plant, [each.name for each in _own(plant) if getattr(each, setting) is None])


def _which(plant: Plant, names: Sequence[str]) -> str | None:
    if len(names) == len(_own(plant)):
        return ""
    return f" ({some(names)})" if names else None


def _machines(plant: Plant) -> list[str]:
    """A plant lists every machine, or none."""
    if plant.machines:
        return [machine.name for machine in plant.machines]
    steps = (step for part in plant.parts for each in routings(part) for step in each.operations)
    timed = (machine for part in plant.parts for machine in part.minutes)
    return list(dict.fromkeys([*timed, *(way.machine for s in steps for way in s.alternatives)]))


def _own(plant: Plant) -> list[Machine]:
    return [machine for machine in plant.machines if machine.kind != "outside"]


def _of_kind(plant: Plant, *kinds: str) -> Sequence[str]:
    return [machine.name for machine in plant.machines if machine.kind in kinds]


def _range(values: Iterable[float]) -> str:
    """Unlike money, a price for one metre needs its small digits."""
    distinct = set(values)
    return " to ".join(dict.fromkeys(f"{end(distinct):,.7g}" for end in (min, max)))
