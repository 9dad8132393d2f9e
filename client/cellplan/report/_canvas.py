"""Draws with matplotlib into pictures that a page can hold.

Pictures are narrow enough to stay readable on a phone. Names that may be long stay out of them:
legends are part of the page.
"""

import base64
import io
import math
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from cellplan.report._palette import GREY, INK, PALE

WIDTH = 4.6  # inches
_STYLE: Any = {
    **matplotlib.rcParamsDefault,  # whatever style the caller uses for their own plots
    "svg.fonttype": "none",  # The browser draws the text, so any script works.
    "svg.hashsalt": "cellplan",
    "text.parse_math": False,
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": PALE,
}
_style_lock = threading.Lock()  # Matplotlib's settings are global.


def picture(
    draw: Callable[[Axes], None], size: tuple[float, float] = (WIDTH, 2.8), *, fit: bool = False
) -> str:
    """The address of an SVG picture, with the picture itself inside it.

    With `fit` it grows to hold its labels, which takes twice as long.
    """
    file = io.BytesIO()
    with _style_lock, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=size)
        FigureCanvasSVG(figure)
        draw(figure.add_axes((0.19, 0.17, 0.77, 0.8)))
        figure.savefig(
            file, format="svg", bbox_inches="tight" if fit else None, metadata={"Date": None}
        )
    return "data:image/svg+xml;base64," + base64.b64encode(file.getvalue()).decode()


def label_periods(axes: Axes, periods: Sequence[str]) -> None:
    """Label as many periods as fit."""
    labels = [short(period, 12) for period in periods]
    fitting = 42 // (max(map(len, labels)) + 1)
    step = math.ceil(len(labels) / fitting)
    axes.set_xticks(range(0, len(labels), step), labels[::step])
    axes.set_xlim(-0.6, len(labels) - 0.4)


def label_amounts(axes: Axes, title: str) -> None:
    axes.set_ylabel(title)
    axes.yaxis.set_major_formatter(lambda value, _: _brief(value))
    axes.locator_params(axis="y", nbins=5)
    axes.grid(axis="y")


def short(name: str, most: int) -> str:
    """The name with its middle cut out, and without characters that SVG cannot hold."""
    name = "".join(character if character.isprintable() else " " for character in name)
    tail = (most - 1) // 2
    return name if len(name) <= most else f"{name[: most - 1 - tail]}…{name[-tail:]}"


def _brief(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.5g}{suffix}"
    return f"{value:.5g}"
