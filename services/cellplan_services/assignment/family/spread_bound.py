"""The spread below which no plan can go, and why."""

import numpy as np

from cellplan_services.arrays import Floats, ratio
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.assignment.model.floor import TOLERANCE
from cellplan_services.shop.balance import NOWHERE, cell_loads
from cellplan_services.wording import counted, quoted


class SpreadBound:
    """Sees each period as lumps that cannot be split: its free parts, and each cell's pins."""

    def __init__(self, problem: Problem) -> None:
        self._problem, cells = problem, problem.cells
        self.shares: Floats = ratio(problem.loads * cells, problem.loads.sum(axis=0))
        """Part x period: load, where a cell's even share is 1."""
        self._pins = cell_loads(self.shares, problem.pinned, cells)
        self._free = np.where(problem.pinned == NOWHERE, self.shares, 0)

        # The n heaviest lumps take at most n cells, which leaves the rest to the others.
        heaviest = -np.sort(-np.concatenate([self._pins, self._free]), axis=0)[:cells]
        left = self.shares.sum(axis=0) - (heaviest.cumsum(axis=0) - heaviest)
        lowest = (left / np.arange(cells, 0, -1)[:, None]).min(axis=0)
        highest = np.maximum(self._pins.max(0), self._pins.min(0) + self._free.max(0))
        highest = np.maximum(highest, self.shares.sum(axis=0) / cells)
        self.least: Floats = np.maximum(highest - lowest - TOLERANCE / 2, 0)
        """By period."""

    def cause(self, k: int) -> str:
        """What is most to blame for an uneven period."""
        problem = self._problem
        pins, free = self._pins[:, k], self._free[:, k]
        parts = int(np.count_nonzero(self.shares[:, k]))
        if parts < problem.cells:
            return f"there is work on only {counted(parts, 'part')} for {problem.cells} cells"
        if max(pins.max(), free.max()) <= 1:
            pinned = ", with their pins," if pins.any() else ""
            return (
                f"the loads of the {parts:,} parts{pinned} are too coarse to share evenly "
                f"among {problem.cells} cells"
            )
        if pins.max() >= free.max():
            share = pins.max()
            lump = f"the parts pinned to cell {quoted(problem.floor.cells[pins.argmax()])} are"
        else:
            share, lump = free.max(), f"part {quoted(problem.shop.parts[free.argmax()])} alone is"
        return (
            f"{lump} {share / problem.cells:.0%} of the load, "
            f"where a cell's even share is {1 / problem.cells:.0%}"
        )
