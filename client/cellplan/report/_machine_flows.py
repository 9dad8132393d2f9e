"""The from-to chart between machine types, ordered by cell so that the blocks show."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from markupsafe import Markup

from cellplan import MachineFlow, Plan
from cellplan._model.proposal_summary import in_no_cell, whole
from cellplan._wording import brief
from cellplan.report import _svg
from cellplan.report._labels import fitted
from cellplan.report._palette import GREY, INK, PALE, Swatch
from cellplan.report._svg import Box

_MOST_TYPES, _MOST_NUMBERED = 100, 32
_WITH_NUMBERS, _WITHOUT = 29, 16  # the side of a square
_WIDEST_NAME = 190


class Chart(NamedTuple):
    picture: Markup
    width: int
    left_out: int  # the types with the fewest trips
    grey: str  # what the grey trips go to, if there are any


def machine_chart(plan: Plan, cells: Mapping[str, Swatch]) -> Chart | None:
    homes = _homes(plan)
    if not homes:
        return None
    busy = Counter[str]()
    for flow in plan.machine_flows:
        busy.update(dict.fromkeys((flow.from_machine, flow.to_machine), math.ceil(flow.trips)))
    kept = dict(busy.most_common(_MOST_TYPES))
    place = {machine: n for n, machine in enumerate(m for m in homes if m in kept)}
    side = _WITH_NUMBERS if len(place) <= _MOST_NUMBERED else _WITHOUT
    labels = fitted(dict.fromkeys(place, _WIDEST_NAME))
    margin, length = max(map(_svg.width_of, labels.values())) + 14, side * len(place)
    colours = {cell: swatch.colour for cell, swatch in cells.items()} | {"": GREY}
    marks, start = list[Markup](), 0
    for machine, n in place.items():
        at = (n + 0.5) * side
        label = _svg.text(-12, at, labels[machine], "end"), _svg.tooltip(machine)
        above = _svg.text(12, at, labels[machine]), _svg.tooltip(machine)
        marks += _svg.element("g", *label), _svg.element("g", *above, transform="rotate(-90)")
    grid = (f"M0 {n * side}H{length}M{n * side} 0V{length}" for n in range(len(place) + 1))
    marks.append(_svg.element("path", d="".join(grid), stroke=PALE))
    flows = [f for f in plan.machine_flows if f.from_machine in place and f.to_machine in place]
    most = max((flow.trips for flow in flows), default=0) or 1
    for flow in flows:
        home, other = homes[flow.from_machine], homes[flow.to_machine]
        colour = colours[home] if other else GREY
        colour = INK if flow.trips_between_cells > flow.trips / 2 else colour
        x, y = ((place[machine] + 0.5) * side for machine in (flow.to_machine, flow.from_machine))
        marks += _square(Box(x, y, side - 1, side - 1), flow, colour, flow.trips / most)
    for cell, members in itertools.groupby(place, homes.get):
        size, colour = side * len(list(members)), colours[cell or ""]
        at, name = start + size / 2, _svg.tooltip(cell or "In no cell")
        marks += (
            _svg.rectangle(Box(at, at, size, size), fill="none", stroke=colour, stroke_width=2),
            _svg.rectangle(Box(-5, at, 6, size - 2), name, fill=colour),
            _svg.rectangle(Box(at, -5, size - 2, 6), name, fill=colour),
        )
        start += size
    marks.append(_svg.text(-12, -18, "From \\ to", "end soft"))
    margin = max(margin, 75)
    centre, width = (length - margin) / 2, length + margin + 4
    picture = _svg.picture(
        Box(centre, centre, width, width), "Trips between machines", *marks, class_="machines"
    )
    return Chart(picture, round(width), len(homes) - len(place), in_no_cell(plan.plant))


def _homes(plan: Plan) -> dict[str, str]:
    """Each type with trips, in the cell where it runs longest. Those with no cell come last."""
    hours = Counter[tuple[str, str]]()
    for load in plan.machine_loads:
        if load.count:
            hours[load.machine, load.cell] += math.ceil(load.hours_run or 0)
    cell_of = {machine: cell for (machine, cell), _ in reversed(hours.most_common())}
    listed = (m for order in plan.machine_orders for m in order.machines)
    ends = dict.fromkeys(m for f in plan.machine_flows for m in (f.from_machine, f.to_machine))
    in_cell = (
        m for order in plan.machine_orders for m in order.machines if cell_of.get(m) == order.cell
    )
    machines = [m for m in dict.fromkeys([*in_cell, *listed, *ends]) if m in ends]
    rank = {cell: n for n, cell in enumerate((*plan.cells, ""))}
    machines.sort(key=lambda machine: rank[cell_of.get(machine, "")])
    return {machine: cell_of.get(machine, "") for machine in machines}


def _square(box: Box, flow: MachineFlow, colour: str, share: float) -> Iterator[Markup]:
    tip = _svg.tooltip(f"{flow.from_machine} → {flow.to_machine}: {whole(flow.trips)} trips")
    least, most = {INK: (0.62, 1), GREY: (0.15, 0.6)}.get(colour, (0.2, 0.8))
    strength = least + (most - least) * math.sqrt(share)
    yield _svg.rectangle(box, tip, fill=colour, opacity=f"{strength:.2f}")
    if box.width > _WITHOUT:
        words = whole(max(flow.trips, 1)) if flow.trips < 999 else brief(flow.trips, 2)
        yield _svg.text(box.x, box.y, words, "middle count" + " light" * (colour == INK))
