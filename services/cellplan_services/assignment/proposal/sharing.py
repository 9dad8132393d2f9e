"""Finds the machine types that had better serve all cells from outside."""

import numpy as np

from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.grouping import Grouper
from cellplan_services.watch import Watch

# A type is shared if this share of the orders visit it, which is well above the usual...
_POPULAR, _ABOVE_USUAL = 0.3, 1.5
# ...and if in a second cell the share is at least this, and this part of that in the first.
_IN_ANOTHER, _OF_THE_FIRST = 0.25, 0.4
_FEW_ORDERS = 0.05  # A cell with no more of them has no say.
_MOST_SHARED = 0.25  # of the types
_ENOUGH_TO_SPLIT = 3  # With so many known copies, a type can stand in the cells that need it.
# A type with more than this share of all hours is what cells are built around, unless nearly all
# orders visit it. Sharing it would leave cells that look perfect, and do little of the work.
_MAIN_WORK, _NEARLY_ALL = 0.25, 0.8


def is_a_service(hours: Floats, known: Ints) -> Bools:
    """By type: whether it may be shared for being popular."""
    found: Bools = (hours <= _MAIN_WORK * hours.sum()) & (known < _ENOUGH_TO_SPLIT)
    return found


def to_share(
    visits: Visits, orders: Floats, copies: Ints, may_share: Bools, seed: int, watch: Watch
) -> Bools:
    """By type. `orders` is by part.

    A cell's own busy machine is told from one that everything visits by forming the cells without
    either, and seeing whose orders go there. Those that are let off sharpen the next round's cells.
    """
    share, types = orders @ visits.incidence / orders.sum(), int((copies > 0).sum())
    usual = np.median(share[share > 0])
    shared: Bools = (share >= max(_POPULAR, min(_ABOVE_USUAL * usual, 0.9))) & (copies > 0)
    shared &= may_share | (share >= _NEARLY_ALL) & (copies < _ENOUGH_TO_SPLIT)
    room = max(min(int(_MOST_SHARED * types), types - 4), 0)
    shared[np.argsort(-share * shared, kind="stable")[room:]] = False
    while shared.any():
        grouper = Grouper(visits.without(shared), copies * ~shared, seed, watch)
        is_wanted = _is_wanted_by_several(visits, orders, grouper)
        if is_wanted[shared].all():
            break
        shared &= is_wanted
    return shared


def _is_wanted_by_several(visits: Visits, orders: Floats, grouper: Grouper) -> Bools:
    """By type. A part goes with the cell that has most of its machines."""
    cells = grouper.clearest
    stops = grouper.visits.incidence @ (cells.cell_of[:, None] == np.arange(cells.cells))
    family = np.eye(cells.cells)[:, stops.argmax(axis=1)] * orders * stops.any(axis=1)
    family = family[family.sum(axis=1) > _FEW_ORDERS * orders.sum()]
    if len(family) < 2:
        return np.ones(visits.types, bool)
    rate = ratio(family @ visits.incidence, family.sum(axis=1, keepdims=True))
    second, first = np.sort(rate, axis=0)[-2:]
    found: Bools = second >= np.maximum(_IN_ANOTHER, _OF_THE_FIRST * first)
    return found
