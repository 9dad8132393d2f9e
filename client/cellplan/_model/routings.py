"""A part's routings, whether it has one or has variants."""

from collections.abc import Iterator

from cellplan._model.plant import Part, Plant, Variant


def routings(part: Part) -> list[Variant]:
    """Its variants, with the part's settings where they have none. Or the part itself as one."""
    return [
        Variant(
            each.name,
            each.operations,
            each.demand,
            pieces_per_trip=each.pieces_per_trip or part.pieces_per_trip,
            lot_size=each.lot_size or part.lot_size,
        )
        for each in part.variants or [Variant("", part.operations, part.demand)]
    ]


def in_demand(plant: Plant) -> Iterator[tuple[str, Variant]]:
    """The routings that any pieces take, each with its part's name."""
    for part in plant.parts:
        every = routings(part)
        taken = [each for each in every if any(each.demand.values())]
        if part.demand:  # It has the last word.
            taken = (taken or every) if any(part.demand.values()) else []
        yield from ((part.name, each) for each in taken)
