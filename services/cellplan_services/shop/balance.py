"""Loads, spread and switches.

`cell_of` is always part x period, and holds a cell's index or NOWHERE. Where a part has no demand
its entry means nothing.
"""

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, ratio

NOWHERE = -1


def cell_loads(loads: Floats, cell_of: Ints, cells: int) -> Floats:
    """Cell x period: the sum of the loads (part x period) of each cell's parts."""
    periods = loads.shape[1]
    slots = (cell_of - NOWHERE) * periods + np.arange(periods)
    sums = np.bincount(slots.ravel(), loads.ravel(), (cells + 1) * periods).astype(float)
    return sums.reshape(cells + 1, periods)[1:]


def spreads(loads: Floats) -> Floats:
    """By period: (highest - lowest) / mean of the loads (cell x period)."""
    return ratio(np.ptp(loads, axis=0), loads.mean(axis=0))


def switches(cell_of: Ints, active: Bools) -> Bools:
    """Part x period: whether the part is made in another cell than when it last had demand."""
    found = np.zeros(cell_of.shape, dtype=bool)
    last = np.full(len(cell_of), NOWHERE)
    for k, cell in enumerate(cell_of.T):
        made = active[:, k] & (cell != NOWHERE)
        found[:, k] = made & (last != NOWHERE) & (last != cell)
        last = np.where(made, cell, last)
    return found
