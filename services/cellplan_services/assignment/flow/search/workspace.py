"""The arrays that `rerouting` works on."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellplan_services.arrays import Floats1D, Floats2D, Ints1D, Ints2D, Ints3D
from cellplan_services.assignment.flow.routing.basis import (
    Routes,
    Simplex,
)
from cellplan_services.assignment.flow.routing.paths import ShopArrays
from cellplan_services.assignment.flow.search.estimates import Offers
from cellplan_services.assignment.flow.search.placement import Placement
from cellplan_services.assignment.flow.search.proposals import (
    Choices,
)
from cellplan_services.kernels import (
    Dice,
    by_reference,
)

Keys = NDArray[np.uint64]
SLOTS = 2**17
OVER_WEIGHT = 1e-3  # An hour past the load limit counts as so much of an hour short.
# The cost above the best so far, the usual work of solving a proposal, and the work that
# exploration may still spend.
RISE, USUAL_WORK, SPARE_WORK = range(3)


class Memory(NamedTuple):
    """Estimates and solved costs, found again by a key for the copies that they are of."""

    sign: Annotated[Keys, 3]  # period x machine x cell: random, so that a sum over copies is a key
    key: Annotated[Keys, 1]  # by slot
    value: Floats1D  # by slot, money
    written_at: Ints1D  # by slot: the period's version
    version: Ints1D  # by period: the number of changes made in it
    offered_at: Ints2D  # period x machine: the version of its offers
    present: Floats2D  # period x machine: the estimate for the copies as they stand, or NaN
    bias: Floats2D  # machine x kind of change: how far its estimates have fallen short, a period
    life: int  # the versions for which offers and solved costs are trusted


class AnnealState(NamedTuple):
    """Where an anneal has got to."""

    dice: Dice
    changes: Ints2D  # the proposal
    estimates: Floats1D  # by period, for the proposal; NaN where it changes nothing
    chosen: Ints2D  # the best of those weighed so far
    score: Floats1D  # see RISE and those beside it
    best: Ints3D  # the placement's copies at best
    shortage_cost: float  # money an hour
    gain: float  # see `reroute`
    exploration: float  # the share of work for proposals that the estimates would turn down


def new_memory(shape: tuple[int, ...], life: int) -> Memory:
    """`shape` is that of the placement's copies."""
    memory = Memory(
        sign=np.random.default_rng(0).integers(0, 2**64, shape, np.uint64),
        key=np.zeros(SLOTS, np.uint64),
        value=np.zeros(SLOTS),
        written_at=np.zeros(SLOTS, np.int64),
        version=np.zeros(shape[0], np.int64),
        offered_at=np.full(shape[:2], -life - 1),
        present=np.full(shape[:2], np.nan),
        bias=np.zeros((shape[1], 3)),
        life=life,
    )
    return by_reference(memory)


class Workspace(NamedTuple):
    shop: ShopArrays
    lp: Simplex
    routes: Routes  # a slot for each period, and then one more each for a trial
    placement: Placement
    choices: Choices
    offers: Offers
    memory: Memory
    state: AnnealState
