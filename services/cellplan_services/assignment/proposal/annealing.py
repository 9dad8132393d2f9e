"""Anneals which cell each machine type is in, for the greatest surplus of ties within cells."""

import math
from typing import NamedTuple

from cellplan_services.arrays import Floats2D, Ints1D
from cellplan_services.kernels import Dice, below, called, inlined, kernel, other_than, uniform


class Groups(NamedTuple):
    dice: Dice
    surplus: Floats2D  # type x type, with 0 on the diagonal
    copies: Ints1D  # by type
    least_types: int  # in a cell
    most_types: int
    most_copies: int
    cell: Ints1D  # by type
    # Kept in step with `cell`:
    pull: Floats2D  # cell x type: its surplus with the cell's types
    types_in: Ints1D  # by cell
    copies_in: Ints1D  # by cell


@kernel
def anneal(groups: Groups, hot: float, cold: float, steps: int) -> None:
    """No step takes the cells further past their limits, and one that brings them back is made."""
    types, cells = len(groups.cell), len(groups.types_in)
    heat, cooling = hot, (cold / hot) ** (1 / steps)
    for _ in range(steps):
        heat *= cooling
        i, other = below(groups.dice, types), below(groups.dice, 2 * types)
        a, is_swap = groups.cell[i], other < types
        b = groups.cell[other] if is_swap else other_than(groups.dice, cells, a)
        if a == b:
            continue
        gain, moved, copies = groups.pull[b, i] - groups.pull[a, i], 1, groups.copies[i]
        if is_swap:
            gain += groups.pull[a, other] - groups.pull[b, other] - 2 * groups.surplus[i, other]
            moved, copies = 0, copies - groups.copies[other]
        further = _excess(groups, a, -moved, -copies) + _excess(groups, b, moved, copies)
        further -= _excess(groups, a, 0, 0) + _excess(groups, b, 0, 0)
        if further < 0 or (further == 0 and gain > heat * math.log(uniform(groups.dice))):
            _move(groups, i, b)
            if is_swap:
                _move(groups, other, a)


@inlined
def _excess(groups: Groups, j: int, more_types: int, more_copies: int) -> int:
    """Too few types count for most, as no cell may be empty."""
    types, copies = groups.types_in[j] + more_types, groups.copies_in[j] + more_copies
    miscount = 2**10 * max(groups.least_types - types, 0) + max(types - groups.most_types, 0)
    return int(2**30 * miscount + max(copies - groups.most_copies, 0))


@called
def _move(groups: Groups, i: int, j: int) -> None:
    for cell, sign in ((groups.cell[i], -1), (j, 1)):
        groups.types_in[cell] += sign
        groups.copies_in[cell] += sign * groups.copies[i]
        for other in range(len(groups.cell)):
            groups.pull[cell, other] += sign * groups.surplus[i, other]
    groups.cell[i] = j
