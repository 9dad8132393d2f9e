"""Evens out each period's loads with the border parts."""

import numpy as np

from cellplan_services.arrays import Bools, Bools2D, Floats, Floats1D, Ints, Ints1D
from cellplan_services.kernels import kernel

# With two cells, this is the paper's band of memberships from 45 to 55 %.
_BAND = 45 / 55 * (1 - 1e-12)


def eligible_cells(memberships: Floats) -> Bools:
    """Part x cell: whether the part may join the cell."""
    eligible: Bools = memberships >= _BAND * memberships.max(axis=1, keepdims=True)
    return np.ascontiguousarray(eligible)


def balance(memberships: Floats, loads: Floats) -> Ints:
    """Part x period: each part's cell. Border parts go to their lightest cell, heaviest first."""
    eligible = eligible_cells(memberships)
    border = eligible.sum(axis=1) > 1
    cell_of = np.repeat(memberships.argmax(axis=1)[None], loads.shape[1], axis=0)
    for cells, load in zip(cell_of, np.ascontiguousarray(loads.T), strict=True):
        totals = np.bincount(cells[~border], load[~border], memberships.shape[1]).astype(float)
        waiting = np.flatnonzero(border)
        _deal(waiting[np.argsort(-load[waiting], kind="stable")], load, eligible, totals, cells)
    return np.ascontiguousarray(cell_of.T)


@kernel
def _deal(
    parts: Ints1D, load: Floats1D, eligible: Bools2D, totals: Floats1D, cell_of: Ints1D
) -> None:
    for part in parts:
        lightest = -1
        for cell in range(len(totals)):
            if eligible[part, cell] and (lightest < 0 or totals[cell] < totals[lightest]):
                lightest = cell
        cell_of[part] = lightest
        totals[lightest] += load[part]
