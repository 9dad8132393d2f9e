"""Where the cells' boxes go in the picture. No two overlap, and arrows have room between them."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from cellplan import Plan
from cellplan.report._svg import Box
from cellplan.report._traffic import links

WIDTH, COMPACT_WIDTH = 500, 370  # The second is for a phone, and for half a sheet of paper.
HEADING, ROW = 24, 18  # heights in a box
_TALLEST = 760
_LIST_WIDTHS = 214, 170, 156, 130
_BRIEF_WIDTHS = 110, 88, 70, 54, 42, 32
_TIES_A_CELL, _SWEEPS = 4, 6

Point = tuple[float, float]
Basis = Literal["coordinates", "rough coordinates", "distances", "flows"]


class Layout(NamedTuple):
    boxes: Mapping[str, Box]
    lists_machines: bool  # whether the boxes have room for them
    basis: Basis


class _Sizes(NamedTuple):
    width: float
    heights: Mapping[str, float]
    lists_machines: bool

    @property
    def gap(self) -> float:
        return min(0.5 * self.width, 70)


def lay_out(plan: Plan, rows: Mapping[str, int], wanted_width: float) -> Layout:
    """`rows` is each cell's longest list of machines, and `wanted_width` fits every name."""
    if layout := lay_out_within(WIDTH, plan, rows, wanted_width):
        return layout
    raise AssertionError("the smallest boxes fit for as many cells as a plan can have")


def lay_out_within(
    room: float, plan: Plan, rows: Mapping[str, int], wanted_width: float
) -> Layout | None:
    """The same in a picture of any width. None if even the smallest boxes do not fit."""
    choices = list(_sizes(rows, wanted_width))
    points = _coordinates(plan)
    basis: Basis = "coordinates"
    for sizes in choices if points else ():
        if boxes := _stretched(points, sizes, room):
            return Layout(boxes, sizes.lists_machines, basis)
    columns = math.ceil(math.sqrt(len(rows)))
    if points:
        basis, slots = "rough coordinates", _in_rows(points, columns)
    else:
        basis = "distances" if plan.plant and plan.plant.distances else "flows"
        slots = _near_their_partners(plan.cells, _ties(plan), columns)
    for sizes in choices:
        if boxes := _stretched(slots, sizes, room):
            return Layout(boxes, sizes.lists_machines, basis)
    return None


def _sizes(rows: Mapping[str, int], wanted_width: float) -> Iterator[_Sizes]:
    """The most telling first."""
    heights = {cell: HEADING + ROW * max(n, 1) + 8.0 for cell, n in rows.items()}
    for width in _LIST_WIDTHS:
        yield _Sizes(min(width, wanted_width), heights, lists_machines=True)
    for width in _BRIEF_WIDTHS:
        yield _Sizes(width, dict.fromkeys(rows, HEADING + ROW + 4), lists_machines=False)


def _coordinates(plan: Plan) -> dict[str, Point]:
    """Empty unless every cell has them. North is up."""
    cells = plan.plant.cells if plan.plant else ()
    known = {c.name: (c.x, -c.y) for c in cells if c.x is not None and c.y is not None}
    return {cell: known[cell] for cell in plan.cells} if known.keys() >= set(plan.cells) else {}


def _stretched(points: Mapping[str, Point], sizes: _Sizes, room: float) -> dict[str, Box] | None:
    """Boxes at the points, spread over the width and as far down as keeps them apart, if any is."""
    xs, ys = zip(*points.values(), strict=True)
    wide, deep = max(xs) - min(xs), max(ys) - min(ys)
    across = (room - sizes.width) / wide if wide else 0
    down = min(1.3 * across, 280 / deep) if deep else 0
    for (one, (x1, y1)), (other, (x2, y2)) in itertools.combinations(points.items(), 2):
        if across * abs(x1 - x2) < sizes.width + 0.6 * sizes.gap:
            if y1 == y2:
                return None
            apart = (sizes.heights[one] + sizes.heights[other]) / 2 + sizes.gap
            down = max(down, apart / abs(y1 - y2))
    if down * deep + max(sizes.heights.values()) > _TALLEST:
        return None
    middle = (max(xs) + min(xs)) / 2
    return {
        cell: Box(across * (x - middle), down * (y - min(ys)), sizes.width, sizes.heights[cell])
        for cell, (x, y) in points.items()
    }


def _slots(count: int, columns: int) -> list[Point]:
    """A grid, row by row. A short last row is centred."""
    return [
        (n % columns - min(columns, count - n // columns * columns) / 2, n // columns)
        for n in range(count)
    ]


def _in_rows(points: Mapping[str, Point], columns: int) -> dict[str, Point]:
    """On a grid, as near as may be to how they stand."""
    downwards = sorted(points, key=lambda cell: points[cell][::-1])
    rows = (downwards[n : n + columns] for n in range(0, len(points), columns))
    cells = [cell for row in rows for cell in sorted(row, key=points.__getitem__)]
    return dict(zip(cells, _slots(len(cells), columns), strict=True))


def _ties(plan: Plan) -> dict[tuple[str, str], float]:
    """How strongly two cells belong side by side, for the strongest pairs."""
    if plan.plant and plan.plant.distances:
        ties = {
            (each.from_cell, each.to_cell): 1 / max(each.distance or 0, 1e-9)
            for each in plan.plant.distances
            if each.from_cell in plan.cells and each.to_cell in plan.cells
        }
    else:
        traffic = *plan.traffic, *(plan.staying_plan.traffic if plan.staying_plan else ())
        ties = {(link.from_cell, link.to_cell): link.trips for link in links(traffic)}
    strongest = sorted(ties, key=lambda pair: -ties[pair])[: _TIES_A_CELL * len(plan.cells)]
    return {pair: ties[pair] for pair in strongest}


def _near_their_partners(
    cells: Sequence[str], ties: Mapping[tuple[str, str], float], columns: int
) -> dict[str, Point]:
    """On a grid, swapping two cells whenever that shortens their ties."""
    at = dict(zip(cells, _slots(len(cells), columns), strict=True))
    partners = defaultdict(list)
    for (one, other), strength in ties.items():
        partners[one].append((other, strength))
        partners[other].append((one, strength))

    def length(*pair: str) -> float:
        return sum(w * math.dist(at[cell], at[to]) for cell in pair for to, w in partners[cell])

    for _ in range(_SWEEPS):
        start = dict(at)
        for one, other in itertools.combinations(cells, 2):
            before = length(one, other)
            at[one], at[other] = at[other], at[one]
            if length(one, other) >= 0.999 * before:
                at[one], at[other] = at[other], at[one]
        if at == start:
            break
    return at
