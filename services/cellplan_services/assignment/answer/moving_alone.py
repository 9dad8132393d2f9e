"""A plan's placement without the machines that it buys, which keeps moving apart from buying."""

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.model.fleet import Fleet
from cellplan_services.assignment.model.floor import Floor


def moves_and_buys(plan: plan_pb2.Plan) -> bool:
    return bool(plan.purchases) and any(move.from_cell for move in plan.moves)


def owned(fleet: Fleet) -> Ints:
    """Machine x period: the copies that are there if none is bought."""
    stated = np.where(fleet.stated, fleet.available, 0)
    held = np.maximum(np.maximum.accumulate(stated, axis=1), fleet.installed[:, None])
    return np.where(fleet.stated, fleet.available, held)


def without_purchases(floor: Floor, placed: Ints, on_hand: Ints) -> Ints:
    """No cell has more than in the plan. Copies stay where they may, and the rest go where the
    plan's moves send them: to the cell that lacks most."""
    alone, before = placed.copy(), floor.today
    for k in range(len(floor.periods)):
        now = np.minimum(before, placed[:, :, k])
        free = np.minimum(on_hand[: len(now), k], placed[:, :, k].sum(axis=1)) - now.sum(axis=1)
        for i in np.flatnonzero(free):
            while free[i]:
                room = placed[i, :, k] - now[i] if free[i] > 0 else now[i]
                count = np.sign(free[i]) * min(abs(free[i]), room.max())
                now[i, room.argmax()] += count
                free[i] -= count
        alone[:, :, k] = before = now
    return alone
