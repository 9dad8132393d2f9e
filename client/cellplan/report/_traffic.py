"""The trips between cells, added up over the periods."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cellplan import Traffic

_MOST_CELLS = 14


class Link(NamedTuple):
    from_cell: str
    to_cell: str
    trips: float
    distance: float
    cost: float


class FromTo(NamedTuple):
    """From-to tables with the same cells and the same shading."""

    cells: Sequence[str]
    today: dict[tuple[str, str], float]
    planned: dict[tuple[str, str], float]
    most: float


def links(traffic: Iterable[Traffic]) -> list[Link]:
    """The dearest first. Pieces that no cell has the hours for make no trip."""
    found: dict[tuple[str, str], Link] = {}
    for each in traffic:
        if each.to_cell and each.trips:
            ends = each.from_cell, each.to_cell
            link = found.get(ends) or Link(*ends, 0, each.distance, 0)
            found[ends] = link._replace(trips=link.trips + each.trips, cost=link.cost + each.cost)
    return sorted(found.values(), key=lambda link: -link.cost)


def from_to(cells: Sequence[str], today: Sequence[Link], planned: Sequence[Link]) -> FromTo:
    """Of many cells, those with the most trips."""
    busy = Counter(dict.fromkeys(cells, 0))
    for link in (*today, *planned):
        busy.update(dict.fromkeys((link.from_cell, link.to_cell), round(link.trips)))
    shown = dict(busy.most_common(_MOST_CELLS))
    before, after = ({(e.from_cell, e.to_cell): e.trips for e in each} for each in (today, planned))
    most = max((link.trips for link in (*today, *planned)), default=0)
    return FromTo([cell for cell in cells if cell in shown], before, after, most)
