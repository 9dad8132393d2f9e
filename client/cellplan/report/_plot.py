"""A chart's axes, and the marks on them. It is narrow enough to be read on a phone."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from markupsafe import Markup

from cellplan._wording import brief
from cellplan.report import _svg
from cellplan.report._labels import fitted
from cellplan.report._palette import GREY, INK, PALE, Swatch
from cellplan.report._svg import Box

_VIEW = Box(210, 140, 420, 280)
_AREA = Box(234, 131, 352, 202)


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def amounts(title: str, values: Iterable[float], *, whole: bool = False) -> Axis:
    """An axis from one round number to another, which holds the values."""
    values = list(values) or [0]
    low, high = min(values), max(values)
    if high - low <= 0.01 * abs(high):
        low, high = low - 0.01 * abs(low), (high + 0.01 * abs(high)) or 1
    power = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= 5.5)
    step = max(step, 1) if whole else step
    marks = [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return Axis(title, marks[0], marks[-1], [(mark, brief(mark, 5)) for mark in marks])


def categories(title: str, names: Sequence[str]) -> Axis:
    """An axis with the names at 0, 1, 2..., of which it labels as many as fit."""
    labels = list(fitted(dict.fromkeys(names, 105)).values())
    step = math.ceil(len(labels) * (max(map(_svg.width_of, labels)) + 8) / _AREA.width)
    return Axis(title, -0.6, len(labels) - 0.4, list(enumerate(labels))[::step])


class Plot:
    """Takes marks in the units of its axes. Later ones are drawn over earlier ones."""

    def __init__(self, across: Axis, up: Axis) -> None:
        self._across, self._up = across, up
        self._marks: list[Markup] = []
        self._taken: list[Box] = []

    def bar(self, x: float, width: float, ends: tuple[float, float], colour: str, tip: str) -> None:
        (left, bottom), (right, top) = map(self._at, (x - width / 2, x + width / 2), ends)
        box = Box((left + right) / 2, (top + bottom) / 2, right - left, abs(bottom - top))
        self._marks.append(_svg.rectangle(box, _svg.tooltip(tip), fill=colour))

    def line(self, points: Iterable[tuple[float, float]], colour: str = INK) -> None:
        corners = " ".join(_svg.figures(*self._at(*point)) for point in points)
        self._marks.append(
            _svg.element("polyline", points=corners, fill="none", stroke=colour, stroke_width=1.5)
        )

    def level(self, y: float, colour: str) -> None:
        self.line([(self._across.low, y), (self._across.high, y)], colour)

    def dot(self, x: float, y: float, swatch: Swatch, tip: str, size: float = 4.5) -> None:
        x, y = self._at(x, y)
        self._taken.append(Box(x, y, 2 * size, 2 * size))
        if swatch.corners:
            corners = (_svg.figures(x + size * dx, y + size * dy) for dx, dy in swatch.corners)
            dot = _svg.element(
                "polygon", _svg.tooltip(tip), points=" ".join(corners), fill=swatch.colour
            )
        else:
            dot = _svg.element("circle", _svg.tooltip(tip), cx=x, cy=y, r=size, fill=swatch.colour)
        self._marks.append(dot)

    def label(self, x: float, y: float, words: str) -> None:
        """Write beside a dot, if there is room among the dots and labels so far."""
        (x, y), width = self._at(x, y), _svg.width_of(words)
        for side in (-1, 1):
            box = Box(x + side * (width / 2 + 8), y, width, 16)
            inside = _AREA.holds(box.x + side * width / 2, y, 2)
            if inside and not any(map(box.meets, self._taken)):
                self._taken.append(box)
                self._marks.append(_svg.text(box.x, y, words, "middle halo"))
                return

    def picture(self, description: str) -> Markup:
        bottom, axes = _AREA.top + _AREA.height, [_svg.text(2, 9, self._up.title, "soft")]
        for value, label in self._up.ticks:
            y = self._at(0, value)[1]
            colour = GREY if value == self._up.low else PALE
            axes.append(_svg.rectangle(Box(_AREA.x, y, _AREA.width, 1), fill=colour))
            axes.append(_svg.text(_AREA.left - 6, y, label, "end soft"))
        taken = 0.0
        for value, label in self._across.ticks:
            half = _svg.width_of(label) / 2
            x = min(self._at(value, 0)[0], _VIEW.width - half)
            if x - half >= taken:  # The last is pushed in from the edge, and may meet another.
                axes.append(_svg.text(x, bottom + 17, label, "middle soft"))
                taken = x + half
        if self._across.title:
            axes.append(_svg.text(_AREA.x, bottom + 37, self._across.title, "middle soft"))
        view = _VIEW if self._across.title else _VIEW._replace(y=130, height=260)
        return _svg.picture(view, description, *axes, *self._marks)

    def _at(self, x: float, y: float) -> tuple[float, float]:
        return (
            _AREA.left + _AREA.width * self._across.share(x),
            _AREA.top + _AREA.height * (1 - self._up.share(y)),
        )
