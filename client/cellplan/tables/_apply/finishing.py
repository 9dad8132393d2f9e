"""Gives the parts their settings and trips, and their operations only where those have an order."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from cellplan._model.plant import Machine, Part, Plant, Variant
from cellplan._wording import counted, quoted, some
from cellplan.tables._apply.records.parts import PartSettings
from cellplan.tables._apply.table import Table
from cellplan.tables._apply.work.parts import machines_of, numbered
from cellplan.tables._apply.work.reading import Work
from cellplan.tables._apply.work.steps import Steps
from cellplan.tables._schemas import MACHINE_COSTS, WORKLIST
from cellplan.tables._values.names import as_typed, difference
from cellplan.tables._values.steps import step_number

_Route = TypeVar("_Route", Part, Variant)


def finished_parts(work: Work, steps: Steps, *, has_periods: bool) -> list[Part]:
    table = steps.table
    is_clean = all(table[role].heading == role for role in ("part", "machine", "minutes"))
    # A saved plant may have two such parts, and is only warned of names that look alike.
    if not (is_clean and has_periods):
        _refuse_split_routings(table, work.parts)
    parts = _without_idle(steps, work.parts)
    # In our own tables, only pieces_per_trip says how a part is carried.
    is_own = is_clean and table.schema is not WORKLIST and "order" not in table
    by_lots = (table.options.trips or ("pieces" if is_own else "lots")) == "lots"
    if by_lots and steps.lots:
        table.note("a trip carries a whole lot")
    return [_with_settings(part, work.part_settings, by_lots) for part in parts]


def in_order(parts: Sequence[Part], table: Table, is_needed: bool) -> list[Part]:
    """Rows that name no operation give no order, unless one is needed."""
    unordered = [part.name for part in parts if part.operations and not part.operations[0].name]
    if unordered and is_needed:
        table.findings.warn(
            "assumed_order",
            table.place,
            f"The routings give no operation for {counted(len(unordered), 'part')}, so the order "
            "of each part's rows is taken as the order of its operations. A column operation can "
            "give another.",
        )
    names = set(unordered)
    return [
        dataclasses.replace(part, operations=numbered(part.operations) if is_needed else ())
        if part.name in names
        else part
        for part in parts
    ]


def check_sequence(parts: Sequence[Part], steps: Steps) -> None:
    """Steps with neither numbers nor starts follow each other as their rows do."""
    table = steps.table
    if table.grid.has_order or table.recipe.unpivot or (steps.starts and any(steps.starts)):
        return
    names = {name for name, on in zip(steps.operations, steps.machines, strict=True) if on}
    is_numbered = all(step_number(name or "") is not None for name in names)
    has_steps = (p.operations[1:] or any(v.operations[1:] for v in p.variants) for p in parts)
    if not is_numbered and any(has_steps):
        table.rely_on_order("for the order of the operations", "number them in a column operation")


def with_records(plant: Plant, work: Work, table: Table) -> Plant:
    """With what a log shows of variability and lead time, where no table has said otherwise."""
    # The contract wants every machine listed, or none.
    machines = plant.machines or tuple(map(Machine, machines_of(plant.parts)))
    estimated = {
        m.name: dataclasses.replace(m, variability=work.variabilities[m.name])
        for m in machines
        if m.name in work.variabilities and m.variability is None and m.kind != "outside"
    }
    timed = {
        part.name: dataclasses.replace(part, recorded_lead_time=work.lead_times[part.name])
        for part in plant.parts
        if part.name in work.lead_times and part.recorded_lead_time is None
    }
    if estimated:
        table.note(f"the booked times give the variability of {counted(len(estimated), 'machine')}")
        plant = dataclasses.replace(
            plant, machines=tuple(estimated.get(m.name, m) for m in machines)
        )
    if timed:
        table.note(f"the dates give the recorded lead time of {counted(len(timed), 'part')}")
    return dataclasses.replace(plant, parts=tuple(timed.get(p.name, p) for p in plant.parts))


def has_flow_inputs(plant: Plant) -> bool:
    """Whether it has anything, besides operations, that makes the flow method the default."""
    return (
        bool(plant.distances)
        or any(cell.x is not None for cell in plant.cells)
        or any(getattr(m, cost) is not None for m in plant.machines for cost in MACHINE_COSTS)
        or any(
            part.variants
            or part.subcontract_cost is not None
            or part.pieces_per_trip not in (None, part.lot_size)
            for part in plant.parts
        )
    )


def _with_settings(part: Part, settings: PartSettings, by_lots: bool) -> Part:
    own = settings.get((part.name, None), {})

    def settled(route: _Route, given: Mapping[str, Any]) -> _Route:
        # The routings' own lot is the one that their set-up was spread over.
        changes = {**given, "lot_size": route.lot_size} if route.lot_size else dict(given)
        if by_lots and changes.get("lot_size") and "pieces_per_trip" not in {**own, **given}:
            changes["pieces_per_trip"] = changes["lot_size"]
        return dataclasses.replace(route, **changes) if changes else route

    if part.variants:
        variants = (settled(v, settings.get((part.name, v.name), {})) for v in part.variants)
        part = dataclasses.replace(part, variants=tuple(variants))
    return settled(part, own)


def _refuse_split_routings(table: Table, parts: Sequence[Part]) -> None:
    """A row under "AXLE" would be missing from the load of "Axle", which has the demand."""
    idle = [part for part in parts if not part.demand and len(part.operations) == 1]
    wanted = {as_typed(part.name): part.name for part in parts if part.demand and idle}
    for part in idle:
        if lookalike := wanted.get(as_typed(part.name)):
            cause = f"{quoted(part.name)} has no demand, but {quoted(lookalike)} has"
            place = table.frame.place(table["part"].names().index(part.name))
            table.findings.fault(place, f"{cause}: {difference(part.name, lookalike)}")


def _without_idle(steps: Steps, parts: list[Part]) -> list[Part]:
    """A part whose steps all take no time, such as one made outside, has no load to plan."""
    table = steps.table
    idle = [p for p in parts if not any(p.minutes.values()) and any(p.demand.values())]
    # Orders that name no machine at all could not even be routed.
    goes = {
        part.name: None
        for part in idle
        if table.options.skip_unrouted or (table.recipe.row != "step" and not part.minutes)
    }
    stays = {part.name: None for part in idle if part.name not in goes}
    for code, names, outcome in (
        ("unrouted_parts", goes, ", which was left out: {}."),
        ("no_work", stays, ": {}. Give the times, or leave such parts out with --skip-unrouted."),
    ):
        if rows := [n for n, part in enumerate(steps.parts if names else ()) if part in names]:
            place = table.frame.place(rows[0])
            cause = f"{place}: no step takes any time for {counted(len(names), 'part')} with demand"
            table.findings.warn(code, place, cause + outcome.format(some(names)))
            table.record(rows * (names is goes), "no_work", "of a part with no time on any step")
    return [part for part in parts if part.name not in goes]
