"""A colour for each cell, which it keeps throughout a page."""

from collections.abc import Iterable
from typing import NamedTuple

# Okabe and Ito's colours and then some of Paul Tol's, both made for colour-blind readers.
# Beyond them colours repeat, and the marker tells cells apart.
_COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#C7B800"),
    *("#332288", "#882255", "#44AA99", "#999933"),
)
_MARKERS = (("o", "●"), ("s", "■"), ("^", "▲"), ("D", "◆"), ("v", "▼"))

INK, GREY, PALE = "#1F2933", "#7B8794", "#E4E7EB"


class Swatch(NamedTuple):
    colour: str
    marker: str  # as matplotlib names it
    glyph: str  # the same shape as a character


def swatches(names: Iterable[str]) -> dict[str, Swatch]:
    return {
        name: Swatch(_COLOURS[n % len(_COLOURS)], *_MARKERS[n % len(_MARKERS)])
        for n, name in enumerate(names)
    }
