"""Draws the scenes. All have the same boxes and the same scale of arrows, so that they compare."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from cellplan import Plan
from cellplan._wording import brief, counted, number
from cellplan.report import _svg
from cellplan.report._floor.arrows import arrow_between
from cellplan.report._floor.layout import (
    COMPACT_WIDTH,
    HEADING,
    ROW,
    WIDTH,
    Basis,
    Layout,
    lay_out,
    lay_out_within,
)
from cellplan.report._floor.scenes import Scene, Standing, planned_scenes, signed, staying_scenes
from cellplan.report._labels import fitted
from cellplan.report._pages import Excerpt, excerpt
from cellplan.report._palette import Swatch
from cellplan.report._svg import Box

_MOST_PERIODS = 26
_MOST_ENTRIES = 12_000  # of machines and boxes over all periods; about 1 MB
_MOST_ARROWS, _MOST_LABELS = 24, 8
_MOST_BENT = 1.07  # Arrows that bend further out would make the text too small on a phone.
_BOLD, _SMALL = 1.08, 0.925  # widths against plain text, as in style.css


@dataclass(frozen=True)
class Panel:
    picture: Markup
    compact_picture: Markup | None  # None for a large floor, whose picture then scrolls
    machines: Mapping[str, Sequence[Standing]]
    trips: float
    cost: float
    trips_not_drawn: float

    @property
    def copies_gained(self) -> int:
        return sum(each.change for row in self.machines.values() for each in row)


@dataclass(frozen=True)
class Frame:
    period: str
    today: Panel | None
    planned: Panel


@dataclass(frozen=True)
class FloorView:
    frames: Excerpt[Frame]
    basis: Basis
    numbered: bool  # whether any boxes have numbers, for want of room for names
    is_whole: bool  # whether the picture has every name in full
    is_compact_whole: bool
    width: int  # in pixels, at which its names are of the usual size


def floor_view(plan: Plan, cells: Mapping[str, Swatch]) -> FloorView:
    planned, staying = planned_scenes(plan), staying_scenes(plan)
    entries = max(sum(len(each) + 4 for each in scene.machines.values()) for scene in planned)
    periods = excerpt(plan.periods, min(max(_MOST_ENTRIES // (2 * entries), 1), _MOST_PERIODS))
    shown = len(periods.shown)
    scenes = planned[:shown] + staying[:shown]
    needs = _needs(cells, scenes)
    roomy, compact = _Painter(cells, scenes, lay_out(plan, *needs), WIDTH), None
    if 2 * entries * len(scenes) <= _MOST_ENTRIES:
        layout = lay_out_within(COMPACT_WIDTH, plan, *needs)
        if layout and layout.basis == roomy.layout.basis:
            compact = _Painter(cells, scenes, layout, COMPACT_WIDTH)
    if compact and compact.view.width > _MOST_BENT * COMPACT_WIDTH:
        compact = None

    def panel(scene: Scene, description: str, in_order: bool = False) -> Panel:
        return Panel(
            picture=roomy.picture(scene, description, in_order),
            compact_picture=compact.picture(scene, description, in_order) if compact else None,
            machines=scene.machines,
            trips=sum(each.trips for each in scene.traffic),
            cost=sum(each.cost for each in scene.traffic),
            trips_not_drawn=sum(each.trips for each in scene.traffic[_MOST_ARROWS:]),
        )

    frames = [
        Frame(
            period.period,
            panel(staying[k], f"Today's layout in {period.period}") if staying else None,
            panel(planned[k], f"The plan in {period.period}", bool(plan.machine_orders)),
        )
        for k, period in enumerate(periods.shown)
    ]
    return FloorView(
        frames=Excerpt(frames, periods.left_out),
        basis=roomy.layout.basis,
        numbered=roomy.numbered or (compact or roomy).numbered,
        is_whole=roomy.is_whole,
        is_compact_whole=(compact or roomy).is_whole,
        width=round(roomy.view.width),
    )


def _needs(cells: Collection[str], scenes: Sequence[Scene]) -> tuple[dict[str, int], float]:
    """Each cell's longest list of machines, and the width of box that fits every name."""
    rows = {cell: max(len(scene.machines[cell]) for scene in scenes) for cell in cells}
    lines = (s.machine + s.copies_label + s.change_label for s in _standing(scenes))
    return rows, max([_heading_width(cells), *(_svg.width_of(line) + 32 for line in lines)])


def _standing(scenes: Sequence[Scene]) -> list[Standing]:
    return sorted({each for scene in scenes for row in scene.machines.values() for each in row})


def _heading_width(cells: Collection[str]) -> float:
    return max(map(_svg.width_of, cells)) * _BOLD + 10


class _Painter:
    def __init__(
        self, cells: Mapping[str, Swatch], scenes: Sequence[Scene], layout: Layout, across: float
    ) -> None:
        self._cells, self.layout, boxes = cells, layout, layout.boxes
        width = next(iter(boxes.values())).width
        self.numbered = width < min(_heading_width(cells), 80)
        self._headings = fitted(dict.fromkeys(cells, (width - 9) / _BOLD))
        rooms: dict[str, float] = {}
        for each in _standing(scenes):  # A type has one label, in all cells and periods.
            room = _room(width, each) if self.layout.lists_machines else width - 5
            rooms[each.machine] = min(rooms.get(each.machine, width), room / _SMALL)
        self._names = fitted(rooms)
        labels = *self._headings.items(), *self._names.items()
        self.is_whole = self.layout.lists_machines and all(name == cut for name, cut in labels)

        drawn = [each for scene in scenes for each in scene.traffic[:_MOST_ARROWS]]
        self._arrows = {
            (source, target): arrow_between(boxes[source], boxes[target], boxes.values())
            for source, target in dict.fromkeys((each.from_cell, each.to_cell) for each in drawn)
        }
        self._clearance = min(box.height for box in boxes.values()) / 4
        widest = min(width / 6, 18 if self.layout.lists_machines else 11)
        self._width_a_trip = widest / max((each.trips for each in drawn), default=1)
        bends = [box for arrow in self._arrows.values() for box in arrow.extent()]
        view = Box(0, 0, across, 0).around([*boxes.values(), *bends])
        self.view = view._replace(width=view.width + 4, height=view.height + 4)

    def picture(self, scene: Scene, description: str, in_order: bool) -> Markup:
        drawn = scene.traffic[:_MOST_ARROWS]
        arrows = [
            self._arrows[each.from_cell, each.to_cell].drawn(
                max(each.trips * self._width_a_trip, 0.7),
                f"{each.from_cell} → {each.to_cell}: {number(each.trips)} trips",
            )
            for each in reversed(drawn)
        ]
        boxes = [
            self._cell(n, cell, scene.machines[cell], in_order)
            for n, cell in enumerate(self._cells, 1)
        ]
        content = *arrows, *boxes, *self._labels(scene)
        return _svg.picture(self.view, description, *content, class_="floor")

    def _labels(self, scene: Scene) -> Iterator[Markup]:
        """The trips of the widest arrows, wherever they cover no box and no other label."""
        taken = list(self.layout.boxes.values())
        for each in scene.traffic[:_MOST_LABELS]:
            arrow = self._arrows[each.from_cell, each.to_cell]
            words = f"{each.trips:,.0f}" if 1 <= each.trips < 10_000 else brief(each.trips)
            width = _svg.width_of(words) + 4
            # Beside an upright arrow, the way back is nearer than a label is wide.
            way = (arrow.end - arrow.start) / abs(arrow.end - arrow.start)
            aside = -way.imag * max(width / 2 - self._clearance, 0)
            for point in map(arrow.at, (0.42, 0.28, 0.58)):
                box = Box(point.real + aside, point.imag, width, 16)
                if not any(map(box.meets, taken)) and self.view.holds(box.x, box.y, -width / 2):
                    taken.append(box)
                    yield _svg.rectangle(box, rx=8, class_="tag")
                    yield _svg.text(box.x, box.y, words, "middle small")
                    break

    def _cell(self, n: int, cell: str, machines: Sequence[Standing], in_order: bool) -> Markup:
        box, colour = self.layout.boxes[cell], self._cells[cell].colour
        heading = Box(box.x, box.top + HEADING / 2, box.width, HEADING)
        name = str(n) if self.numbered else self._headings[cell]
        inside = (
            _list(box, machines, self._names, in_order)
            if self.layout.lists_machines
            else _tally(box, machines, self._names)
        )
        return _svg.element(
            "g",
            _svg.rectangle(box, rx=4, fill="#fff", stroke=colour, stroke_width=1.5),
            _svg.rectangle(heading, _svg.tooltip(cell), rx=4, fill=colour, opacity="0.22"),
            _svg.text(heading.x, heading.y, name, "middle name"),
            *inside,
            class_="cell",
        )


def _room(width: float, each: Standing) -> float:
    """For a machine's name, in a list in a box of this width."""
    return width - 31 - _svg.width_of(each.copies_label + each.change_label)


def _list(
    box: Box, machines: Sequence[Standing], names: Mapping[str, str], in_order: bool
) -> Iterator[Markup]:
    """A row for each machine type. A line with stops, as on a railway map, shows an order."""
    first = box.top + HEADING + 4 + ROW / 2
    for n, each in enumerate(machines):
        y = first + n * ROW
        state = "arrives" if each.change > 0 else "leaves" if each.change < 0 else None
        if state:
            yield _svg.rectangle(Box(box.x, y, box.width - 6, ROW - 1), rx=3, class_=state)
            yield _svg.text(box.left + box.width - 6, y, each.change_label, f"end {state}")
        small = _svg.width_of(names[each.machine]) > _room(box.width, each)
        words = names[each.machine] + each.copies_label
        classes = state, "small" if small else None, None if each.copies else "gone"
        yield _svg.text(box.left + 19, y, words, " ".join(filter(None, classes)) or None)
    if in_order and (stops := sum(each.copies > 0 for each in machines)):
        line = f"M{_svg.figures(box.left + 11, first)}v{ROW * (stops - 1) + 0.1}"
        yield _svg.element("path", d=line, class_="line")
        yield _svg.element("path", d=line, class_="stops", stroke_dasharray=f"0 {ROW}")


def _tally(box: Box, machines: Sequence[Standing], names: Mapping[str, str]) -> Iterator[Markup]:
    """One line: a cell's only machine, or the copies gained and lost, or those that stand there."""
    y = box.top + HEADING + ROW / 2 + 2
    gained = sum(max(each.change, 0) for each in machines)
    lost = sum(min(each.change, 0) for each in machines)
    copies = sum(each.copies for each in machines)
    if copies == 1 and (gained or not lost):
        name = next(each.machine for each in machines if each.copies)
        tags = {"arrives" if gained else "soft": names[name]}
    elif gained or lost:
        tags = {state: signed(n) for state, n in (("arrives", gained), ("leaves", lost)) if n}
    else:
        tags = {"soft": counted(copies, "machine") if box.width > 80 else str(copies)}
    width = (box.width - 4) / len(tags)
    for n, (state, words) in enumerate(tags.items()):
        tag = Box(box.left + 2 + (n + 0.5) * width, y, width - 1, ROW - 1)
        if state != "soft":
            yield _svg.rectangle(tag, rx=3, class_=state)
        if _svg.width_of(words) * _SMALL < width:
            yield _svg.text(tag.x, y, words, f"middle small {state}")
