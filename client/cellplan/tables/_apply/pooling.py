"""Plans like machines as one type, on the user's word."""

import dataclasses
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from cellplan._errors import invalid
from cellplan._model.plant import Alternative, Machine, Operation, Part, Plant, Variant
from cellplan._wording import quoted, some
from cellplan.tables._apply.records.demand import summed
from cellplan.tables._apply.work.parts import machines_of, minutes_by_machine
from cellplan.tables._values.numerals import without_noise

_Route = TypeVar("_Route", Part, Variant)


def pooled(plant: Plant, pools: Mapping[str, Sequence[str]]) -> Plant:
    """The plant with each pool in place of its members. Each counts as one copy, unless it says."""
    pool_of: dict[str, str] = {}
    for pool, members in pools.items():
        for member in members:
            if pool_of.setdefault(member, pool) != pool:
                raise invalid("--pool", f"{quoted(member)} is in two pools")
    machines = {machine.name: machine for machine in plant.machines}
    for name in machines_of(plant.parts):
        machines.setdefault(name, Machine(name))
    alike: dict[str, list[Machine]] = defaultdict(list)
    for machine in machines.values():
        alike[pool_of.get(machine.name, machine.name)].append(machine)
    layout = [
        dataclasses.replace(r, machine=pool_of.get(r.machine, r.machine)) for r in plant.layout
    ]
    return dataclasses.replace(
        plant,
        parts=tuple(_part(part, pool_of) for part in plant.parts),
        machines=tuple(
            _pool(name, own, pools[name], plant) if name in pools else own[0]
            for name, own in alike.items()
        ),
        layout=tuple(layout),
    )


def _pool(name: str, found: Sequence[Machine], members: Sequence[str], plant: Plant) -> Machine:
    """The settings are the pool's own, or else those of its first member that has any."""
    if len({machine.kind or "movable" for machine in found}) > 1:
        kinds = some(f"{machine.name} is {machine.kind or 'movable'}" for machine in found)
        raise invalid("--pool", f"the machines of {quoted(name)} must be of one kind: {kinds}")
    own = [machine for machine in found if machine.name == name and name not in members]
    described = (m for m in (*own, *found) if m != Machine(m.name, variability=m.variability))
    placed: Counter[str] = Counter()
    for row in plant.layout:
        placed[row.machine] += row.count or 0
    given = {machine.name: machine.available for machine in found}
    copies = sum(count if (count := given.get(m)) is not None else placed[m] or 1 for m in members)
    available = (
        own[0].available if own and own[0].available is not None else max(copies, placed[name])
    )
    first = next(described, found[0])
    stated = [machine for machine in own if machine.variability is not None]
    return dataclasses.replace(
        first,
        name=name,
        available=available,
        members=tuple(members),
        variability=_variability(stated or found, plant.parts),
    )


def _variability(machines: Sequence[Machine], parts: Sequence[Part]) -> float | None:
    """The root of the mean square, by the work of those that have one."""
    known = {m.name: m.variability for m in machines if m.variability is not None}
    if len(set(known.values())) < 2:
        return next(iter(known.values()), None)
    work = [sum(p.minutes.get(m, 0) * sum(p.demand.values()) for p in parts) for m in known]
    squares = [own**2 for own in known.values()]
    return round(math.sqrt(statistics.fmean(squares, work if any(work) else None)), 2)


def _part(part: Part, pool_of: Mapping[str, str]) -> Part:
    if pool_of.keys().isdisjoint(machines_of([part])):
        return part
    minutes: dict[str, float] = defaultdict(float)
    for machine, time in part.minutes.items():
        name = pool_of.get(machine, machine)
        minutes[name] = without_noise(minutes[name] + time)
    part = dataclasses.replace(_renamed(part, pool_of), minutes=dict(minutes))
    alike: dict[object, list[Variant]] = defaultdict(list)
    for variant in (_renamed(variant, pool_of) for variant in part.variants):
        stops = tuple(tuple(way.machine for way in own.alternatives) for own in variant.operations)
        alike[stops].append(variant)
    variants = [_merged(own) if own[1:] else own[0] for own in alike.values()]
    if len(variants) != 1:
        return dataclasses.replace(part, variants=tuple(variants))
    (only,) = variants
    return dataclasses.replace(
        part,
        minutes=minutes_by_machine(only.operations),
        variants=(),
        operations=only.operations,
        lot_size=only.lot_size or part.lot_size,
        pieces_per_trip=only.pieces_per_trip or part.pieces_per_trip,
    )


def _renamed(route: _Route, pool_of: Mapping[str, str]) -> _Route:
    def operation(old: Operation) -> Operation:
        ways: dict[str, Alternative] = {}
        for way in old.alternatives:
            name = pool_of.get(way.machine, way.machine)
            ways.setdefault(name, dataclasses.replace(way, machine=name))
        return Operation(old.name, tuple(ways.values()))

    return dataclasses.replace(route, operations=tuple(map(operation, route.operations)))


def _merged(variants: Sequence[Variant]) -> Variant:
    """Variants that now pass the same machines, as one with their hours, lots and trips."""
    pieces = [sum(variant.demand.values()) or 1e-9 for variant in variants]

    def mean(figures: Iterable[float | None], weights: Sequence[float]) -> float:
        total = sum((figure or 0) * weight for figure, weight in zip(figures, weights, strict=True))
        return without_noise(total / sum(weights))

    def size(name: str) -> float | None:
        sizes = [getattr(variant, name) for variant in variants]
        return without_noise(1 / mean((1 / own for own in sizes), pieces)) if all(sizes) else None

    lots = [
        count / (variant.lot_size or 1) for count, variant in zip(pieces, variants, strict=True)
    ]

    def minor(ways: Sequence[Alternative]) -> float | None:
        given = [way.minor_setup_minutes for way in ways]
        pairs = zip(ways, given, strict=True)
        each = (way.setup_minutes if own is None else own for way, own in pairs)
        return None if set(given) == {None} else mean(each, lots)

    operations = (
        Operation(
            steps[0].name,
            tuple(
                Alternative(
                    ways[0].machine,
                    mean((way.minutes for way in ways), pieces),
                    setup_minutes=mean((way.setup_minutes for way in ways), lots) or None,
                    setup_family=next((way.setup_family for way in ways if way.setup_family), None),
                    minor_setup_minutes=minor(ways),
                )
                for ways in zip(*(step.alternatives for step in steps), strict=True)
            ),
        )
        for steps in zip(*(variant.operations for variant in variants), strict=True)
    )
    name = variants[0].name
    demand = summed((name, *entry) for variant in variants for entry in variant.demand.items())
    return Variant(
        name,
        tuple(operations),
        demand.get(name, {}),
        lot_size=size("lot_size"),
        pieces_per_trip=size("pieces_per_trip"),
    )
