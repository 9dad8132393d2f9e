"""Small pieces of inline SVG. All text and attributes are escaped.

The browser draws the text, so any script works, but its width here is an estimate. It errs on the
wide side for Arial, which the style sheet asks for.
"""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

FONT_SIZE = 13  # as in style.css
_EMS = {
    **dict.fromkeys(" !'(),-./:;I[]fijlrt|", 0.31),
    **dict.fromkeys("ABCDEGHKNOPQRSUVXYw&", 0.73),
    **dict.fromkeys("MWm@%…→", 0.96),
}


class Box(NamedTuple):
    """A rectangle by its centre. As in SVG, y grows downwards."""

    x: float
    y: float
    width: float
    height: float

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def top(self) -> float:
        return self.y - self.height / 2

    def holds(self, x: float, y: float, margin: float = 0) -> bool:
        return (
            abs(x - self.x) < self.width / 2 + margin and abs(y - self.y) < self.height / 2 + margin
        )

    def meets(self, other: "Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )

    def around(self, others: "list[Box]") -> "Box":
        """The least box that holds this one and the others."""
        boxes = [self, *others]
        left, right = min(b.left for b in boxes), max(b.left + b.width for b in boxes)
        top, bottom = min(b.top for b in boxes), max(b.top + b.height for b in boxes)
        return Box((left + right) / 2, (top + bottom) / 2, right - left, bottom - top)


def element(tag: str, *content: str, **attributes: str | float | None) -> Markup:
    """`stroke_width` stands for stroke-width, and `class_` for class. None is left out."""
    pairs = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    inside = "".join(map(escape, content))
    return Markup(f"<{tag}{pairs}>{inside}</{tag}>" if inside else f"<{tag}{pairs}/>")


def picture(view: Box, description: str, *content: str, class_: str = "chart") -> Markup:
    box = figures(view.left, view.top, view.width, view.height)
    return element("svg", *content, viewBox=box, role="img", aria_label=description, class_=class_)


def rectangle(box: Box, *content: str, **attributes: str | float | None) -> Markup:
    size = {"x": box.left, "y": box.top, "width": box.width, "height": box.height}
    return element("rect", *content, **size, **attributes)


def text(x: float, y: float, words: str, class_: str | None = None) -> Markup:
    """`y` is the middle of the line. The classes "middle" and "end" say what `x` is."""
    return element("text", words, x=x, y=y + 0.35 * FONT_SIZE, class_=class_)


def tooltip(words: str) -> Markup:
    return element("title", words)


def figures(*values: float) -> str:
    return " ".join(f"{round(value, 1):g}" for value in values)


@lru_cache(4096)
def width_of(words: str) -> float:
    return FONT_SIZE * sum(_EMS.get(letter) or _other_ems(letter) for letter in words)


def _other_ems(letter: str) -> float:
    if letter.isascii():
        return 0.58
    return 1.05 if unicodedata.east_asian_width(letter) in "WF" or letter.isupper() else 0.7


def _attribute(value: str | float) -> str:
    return escape(value) if isinstance(value, str) else figures(value)
