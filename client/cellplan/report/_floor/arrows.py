"""Arrows from one box to another, which bend around the boxes between them."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from markupsafe import Markup

from cellplan.report import _svg
from cellplan.report._floor.layout import WIDTH
from cellplan.report._svg import Box

_STEPS = 20
# How far an arrow bows to its right, as a share of its length. So those there and back part.
_BOWS = 0.0, 0.12, -0.2, 0.24, -0.32, 0.36, -0.44


class Arrow(NamedTuple):
    """Points on the picture are complex numbers, whose arithmetic is that of vectors."""

    start: complex
    pull: complex  # the control point of a quadratic curve
    end: complex

    def at(self, t: float) -> complex:
        return self._blend(t, t)

    def part(self, first: float, last: float) -> "Arrow":
        return Arrow(self.at(first), self._blend(first, last), self.at(last))

    def extent(self) -> list[Box]:
        return [Box(p.real, p.imag, 24, 24) for p in map(self.at, (0.25, 0.5, 0.75))]

    def drawn(self, width: float, tip: str) -> Markup:
        length = abs(self.at(0.5) - self.start) + abs(self.end - self.at(0.5))
        head = min(7 + 0.8 * width, 0.6 * length)
        shaft = self.part(0, 1 - head / length)
        way = (self.end - shaft.end) / abs(self.end - shaft.end)
        wing = 1j * way * (3.5 + 0.75 * width)
        curve = f"M{_figures(shaft.start)}Q{_figures(shaft.pull, shaft.end + way / 2)}"
        return _svg.element(
            "g",
            _svg.tooltip(tip),
            _svg.element("path", d=curve, stroke_width=width),
            _svg.element("polygon", points=_figures(self.end, shaft.end + wing, shaft.end - wing)),
            class_="arrow",
        )

    def _blend(self, s: float, t: float) -> complex:
        return (1 - s) * (1 - t) * self.start + (s + t - 2 * s * t) * self.pull + s * t * self.end


def arrow_between(source: Box, target: Box, boxes: Collection[Box]) -> Arrow:
    """The straightest of those that are least hidden by other boxes."""
    start, end = complex(source.x, source.y), complex(target.x, target.y)
    right = 1j * (end - start)
    aside = right / abs(right) * min(source.width / 5, source.height / 4, 18)
    reach = source.around([target])
    near = [
        box
        for box in boxes
        if box not in (source, target) and reach.holds(box.x, box.y, 0.45 * abs(right))
    ]
    best, least = Arrow(start, start, end), math.inf
    for bow in _BOWS:
        curve = Arrow(start + aside, (start + end) / 2 + aside + 2 * bow * right, end + aside)
        points = [curve.at(n / _STEPS) for n in range(_STEPS + 1)]
        hidden = _hidden(points, near)
        if hidden + 4 * abs(bow) < least:
            best, least = curve, hidden + 4 * abs(bow)
        if not hidden:
            break
    return best.part(_edge(best, source, 0, 1), _edge(best, target, 1, 0))


def _hidden(points: Sequence[complex], boxes: Sequence[Box]) -> int:
    return sum(
        abs(p.real) > WIDTH / 2 + 10 or any(box.holds(p.real, p.imag, 5) for box in boxes)
        for p in points
    )


def _edge(curve: Arrow, box: Box, inside: float, outside: float) -> float:
    """Where the curve leaves the box, by halving."""
    for _ in range(12):
        middle = (inside + outside) / 2
        point = curve.at(middle)
        if box.holds(point.real, point.imag, 2):
            inside = middle
        else:
            outside = middle
    return outside


def _figures(*points: complex) -> str:
    return _svg.figures(*(value for point in points for value in (point.real, point.imag)))
