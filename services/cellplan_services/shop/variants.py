"""A part whose orders take several routings, seen as one part and as one for each variant."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from cellplan.v1 import plant_pb2
from cellplan_services.shop.routing import on_first_machines

# Of a piece's minutes in all. A mean that was rounded or pasted in is still the mean.
_MEAN_TOLERANCE = 0.01


def total_demand(part: plant_pb2.Part) -> Mapping[str, float]:
    """Pieces by period."""
    if part.demand or not part.variants:
        return part.demand
    periods = {period for variant in part.variants for period in variant.demand}
    return {t: math.fsum(each.demand.get(t, 0) for each in part.variants) for t in periods}


def minutes_by_machine(part: plant_pb2.Part) -> Mapping[str, float]:
    """The routing as families see it: with no order, each operation on its first machine, and
    the mean over the pieces of all variants."""
    if part.minutes or not part.variants:
        return part.minutes or on_first_machines(part)
    return _mean_minutes(part, _shared_demand(part))


def as_parts(part: plant_pb2.Part) -> dict[str, plant_pb2.Part]:
    """Each variant as a part of its own, by the variant's name. A part with none is under ""."""
    if not part.variants:
        return {"": part}
    found = {}
    for variant, demand in zip(part.variants, _shared_demand(part), strict=True):
        found[variant.name] = plant_pb2.Part(
            name=part.name,
            operations=variant.operations,
            demand=demand,
            pieces_per_trip=variant.pieces_per_trip or part.pieces_per_trip or None,
            lot_size=variant.lot_size or part.lot_size or None,
            subcontract_cost=part.subcontract_cost if part.HasField("subcontract_cost") else None,
            holding_cost=part.holding_cost,
            recorded_lead_time=part.recorded_lead_time or None,
        )
    return found


def is_off_the_mean(part: plant_pb2.Part) -> bool:
    """Whether its minutes are not those of its variants, as when a program has changed them."""
    if not (part.minutes and part.variants):
        return False
    given = dict(part.minutes)

    def differs(demands: Sequence[Mapping[str, float]]) -> bool:
        mean = _mean_minutes(part, demands)
        gap = sum(abs(given.get(name, 0) - mean.get(name, 0)) for name in given.keys() | mean)
        return gap > _MEAN_TOLERANCE * sum(mean.values())

    return differs([each.demand for each in part.variants]) and differs(_shared_demand(part))


def _shared_demand(part: plant_pb2.Part) -> list[dict[str, float]]:
    """By variant: its pieces by period, made to add up to the part's."""
    own = [dict(variant.demand) for variant in part.variants]
    overall = _weights(own)
    shared: list[dict[str, float]] = [{} for _ in own]
    for period, pieces in total_demand(part).items():
        weights = [demand.get(period, 0) for demand in own]
        weights = weights if any(weights) else overall
        total = math.fsum(weights)
        for demand, weight in zip(shared, weights, strict=True):
            if weight:
                demand[period] = weight if total == pieces else weight / total * pieces
    return shared


def _mean_minutes(part: plant_pb2.Part, demands: Sequence[Mapping[str, float]]) -> dict[str, float]:
    weights, terms = _weights(demands), defaultdict(list)
    for variant, weight in zip(part.variants, weights, strict=True):
        for machine, minutes in on_first_machines(variant).items():
            terms[machine].append(weight * minutes)
    total = math.fsum(weights)
    return {machine: math.fsum(each) / total for machine, each in terms.items()}


def _weights(demands: Sequence[Mapping[str, float]]) -> list[float]:
    """Each one's pieces in all periods, or 1 each if there are none. `fsum` heeds no order."""
    pieces = [math.fsum(demand.values()) for demand in demands]
    return pieces if any(pieces) else [1.0] * len(pieces)
