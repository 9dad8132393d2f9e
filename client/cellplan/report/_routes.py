"""Each part's route with today's layout and in the plan, in a form small enough for a page."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cellplan import Plan, Route, Stop
from cellplan._wording import number, percent

_MOST_STOPS = 400_000  # about 2 MB

# A cell and the machines that are visited in it in a row, as places in `Routes.cells` and
# `Routes.machines`.
Leg = Sequence[int]


class PartRoutes(NamedTuple):
    part: str
    note: str
    today: Sequence[Leg] | None  # None if it is not known, and empty if the pieces are bought
    planned: Sequence[Leg]


class Routes(NamedTuple):
    """routes.js reads this as nested lists."""

    cells: Sequence[str]  # the plan's, and then what stands for none
    machines: Sequence[str]
    parts: Sequence[PartRoutes]  # those whose trips change most first
    left_out: int


class Bought(NamedTuple):
    part: str
    periods: Sequence[str]
    pieces: float


def compared_routes(plan: Plan) -> Routes:
    """A part's largest route in its busiest period, which is the one that staying put gives.

    Both sides show the same variant, or they would differ by more than the layout.
    """
    today = {route.part: route for route in plan.staying_plan.routes} if plan.staying_plan else {}
    by_part: dict[str, dict[str, list[Route]]] = defaultdict(lambda: defaultdict(list))
    for route in plan.routes:
        by_part[route.part][route.period].append(route)
    pairs = []
    for part, periods in by_part.items():
        before = today.get(part)
        routes = (before and periods.get(before.period)) or max(periods.values(), key=_pieces)
        alike = [route for route in routes if before and route.variant == before.variant]
        after = max(alike or routes, key=lambda route: route.pieces)
        pairs.append((before, after, _pieces(routes)))
    pairs.sort(key=lambda pair: -pair[2] * abs(_crossings(pair[0]) - _crossings(pair[1])))

    cells = {cell: n for n, cell in enumerate(plan.cells)}
    no_cell, shared, outside = range(len(cells), len(cells) + 3)
    elsewhere = {load.machine: shared for load in plan.shared_loads}
    if plan.plant:
        elsewhere |= {m.name: outside for m in plan.plant.machines if m.kind == "outside"}
    machines: dict[str, int] = defaultdict(itertools.count().__next__)

    def place(stop: Stop) -> int:
        return cells.get(stop.cell, elsewhere.get(stop.machine, no_cell))

    def legs(route: Route) -> list[Leg]:
        runs = itertools.groupby(route.stops, place)
        return [(cell, *(machines[stop.machine] for stop in stops)) for cell, stops in runs]

    sizes = itertools.accumulate(2 * len(after.stops) + 8 for _, after, _ in pairs)
    parts = [
        PartRoutes(after.part, _note(after, pieces), legs(before) if before else None, legs(after))
        for (before, after, pieces), size in zip(pairs, sizes, strict=True)
        if size <= _MOST_STOPS
    ]
    places = [*plan.cells, "No cell", "Shared", "Outside"]
    return Routes(places, list(machines), parts, len(pairs) - len(parts))


def bought_pieces(plan: Plan) -> list[Bought]:
    """The most pieces first."""
    by_part: dict[str, list[Route]] = defaultdict(list)
    for route in plan.routes:
        if not route.stops:
            by_part[route.part].append(route)
    bought = [
        Bought(part, list(dict.fromkeys(route.period for route in each)), _pieces(each))
        for part, each in by_part.items()
    ]
    return sorted(bought, key=lambda each: -each.pieces)


def _pieces(routes: Sequence[Route]) -> float:
    return sum(route.pieces for route in routes)


def _crossings(route: Route | None) -> int:
    cells = [stop.cell for stop in route.stops if stop.cell] if route else []
    return sum(one != other for one, other in itertools.pairwise(cells))


def _note(route: Route, pieces: float) -> str:
    note = f"{number(pieces)} in {route.period}"
    if route.pieces < 0.9995 * pieces:
        note += f"; {percent(route.pieces / pieces)} take this route in the plan"
    return f"{note} (variant {route.variant})" if route.variant else note
