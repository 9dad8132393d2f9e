"""Four floats that a kernel adds, multiplies and divides at once.

A plan has a dozen periods or so, too few for LLVM to vectorise a loop over them unasked. So a
kernel steps through periods WIDTH at a time. Lanes mix with plain numbers under + - * /, and work
on any processor, with the same result. This is what they mean; `compiler/lanes.py` has their code.
"""

from typing import Any

import numpy as np

from cellplan_services.arrays import Floats

WIDTH = 4
Lanes = Any


def read(array: Floats, index: tuple[int, ...]) -> Lanes:
    return array[index[:-1]][index[-1] : index[-1] + WIDTH].copy()


def write(array: Floats, index: tuple[int, ...], lanes: Lanes) -> None:
    array[index[:-1]][index[-1] : index[-1] + WIDTH] = lanes


def zeros() -> Lanes:
    return np.zeros(WIDTH)


def total(lanes: Lanes) -> float:
    return float((lanes[0] + lanes[2]) + (lanes[1] + lanes[3]))


def larger(left: Lanes, right: Lanes) -> Lanes:
    """The larger of the two, in each lane."""
    return np.where(left > right, left, right)
