"""A colour for each cell, which it keeps throughout a page."""

from collections.abc import Iterable
from typing import NamedTuple

# Okabe and Ito's colours and then some of Paul Tol's, both made for colour-blind readers.
# Beyond them colours repeat, and the shape tells cells apart.
_COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#C7B800"),
    *("#332288", "#882255", "#44AA99", "#999933"),
)
_SHAPES = {
    "●": (),
    "■": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "▲": ((0, -1.2), (1.2, 0.9), (-1.2, 0.9)),
    "◆": ((0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)),
    "▼": ((0, 1.2), (1.2, -0.9), (-1.2, -0.9)),
}

INK, GREY, MIST, PALE, RUST = "#1F2933", "#7B8794", "#B4BDC7", "#E4E7EB", "#B34700"


class Swatch(NamedTuple):
    colour: str
    glyph: str = "●"

    @property
    def corners(self) -> tuple[tuple[float, float], ...]:
        """Of the glyph's shape around (0, 0). A circle has none."""
        return _SHAPES[self.glyph]


def swatches(names: Iterable[str]) -> dict[str, Swatch]:
    glyphs = list(_SHAPES)
    return {
        name: Swatch(_COLOURS[n % len(_COLOURS)], glyphs[n % len(glyphs)])
        for n, name in enumerate(names)
    }
