"""Makes a part of its routes and its demand."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from cellplan._model.plant import Operation, Part, Variant
from cellplan.tables._apply.records.demand import summed
from cellplan.tables._apply.work.routes import Routing
from cellplan.tables._values.numerals import without_noise

_Pieces = Mapping[str, float]


def part_of(
    name: str, routings: Sequence[Routing], demand: _Pieces, taken: Mapping[Routing, _Pieces]
) -> Part:
    """`taken` is the demand that is known to go by each route. The rest is shared among them."""
    first = routings[0]
    if len(routings) == 1 and not first.variant:
        minutes = minutes_by_machine(first.operations)
        return Part(name, minutes, demand, operations=first.operations, lot_size=first.lot_size)
    weights = [sum(taken.get(routing, {}).values()) for routing in routings]
    weights = weights if any(weights) else [routing.pieces for routing in routings]
    shares = [weight / sum(weights) if any(weights) else 1 / len(weights) for weight in weights]
    known = summed((name, *entry) for own in routings for entry in taken.get(own, {}).items())
    rest = {period: count - known.get(name, {}).get(period, 0) for period, count in demand.items()}
    variants = []
    for n, (routing, share) in enumerate(zip(routings, shares, strict=True), 1):
        own = dict(taken.get(routing, {}))
        for period in (period for period, left in rest.items() if left > 1e-9 * demand[period]):
            own[period] = without_noise(own.get(period, 0) + rest[period] * share)
        operations = numbered(routing.operations)
        variants.append(
            Variant(routing.variant or str(n), operations, own, lot_size=routing.lot_size)
        )
    return with_variants(Part(name, demand=demand), variants)


def with_variants(part: Part, variants: Sequence[Variant]) -> Part:
    """The part with these variants, and with their mean minutes."""
    weights = [sum(variant.demand.values()) for variant in variants]
    weights = weights if any(weights) else [1.0] * len(variants)
    minutes: dict[str, float] = defaultdict(float)
    for variant, weight in zip(variants, weights, strict=True):
        for operation in variant.operations:
            first = operation.alternatives[0]
            minutes[first.machine] += (first.minutes or 0) * weight
    total = sum(weights)
    # One digit fewer than the variants have takes out what rounding those has left.
    mean = {machine: float(f"{time / total:.12g}") for machine, time in minutes.items()}
    return dataclasses.replace(part, minutes=mean, variants=tuple(variants))


def minutes_by_machine(operations: Iterable[Operation]) -> dict[str, float]:
    """With each operation on its first machine."""
    minutes: dict[str, float] = {}
    for first in (way for operation in operations for way in operation.alternatives[:1]):
        time, earlier = first.minutes or 0.0, minutes.get(first.machine)
        minutes[first.machine] = time if earlier is None else without_noise(earlier + time)
    return minutes


def numbered(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """The operations called 1, 2, 3, unless they have names."""
    if any(operation.name for operation in operations):
        return tuple(operations)
    return tuple(Operation(str(n), own.alternatives) for n, own in enumerate(operations, 1))


def routes_of(part: Part) -> Sequence[Part | Variant]:
    """Whichever of them have the operations."""
    return part.variants or (part,)


def machines_of(parts: Iterable[Part]) -> dict[str, None]:
    """The machines that parts visit or could visit."""
    found: dict[str, None] = {}
    for part in parts:
        steps = (step for route in routes_of(part) for step in route.operations)
        found |= dict.fromkeys(way.machine for step in steps for way in step.alternatives)
        found |= dict.fromkeys(part.minutes)
    return found
