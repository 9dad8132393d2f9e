"""The trips inside cells, for a plant whose parts give their operations."""

import itertools

import numpy as np

from cellplan.v1 import plant_pb2
from cellplan_services.arrays import Floats, Ints
from cellplan_services.assignment.answer.machine_order import InnerTrips
from cellplan_services.assignment.family.problem import Solution
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import Shop, positions


def inner_trips(plant: plant_pb2.Plant, shop: Shop, solution: Solution) -> InnerTrips | None:
    """A step between two first machines counts in the part's cell, where both may stand."""
    part_at, machine_at = positions(shop.parts), positions(shop.machines)
    steps, trips_a_piece = [], np.ones(len(part_at))
    for each in plant.parts:
        firsts = (operation.alternatives[0].machine for operation in each.operations)
        way = [machine_at[name] for name in firsts if name in machine_at]
        steps += [(part_at[each.name], *pair) for pair in itertools.pairwise(way)]
        trips_a_piece[part_at[each.name]] = 1 / (each.pieces_per_trip or 1)
    if not steps:
        return None
    part, source, target = np.array(sorted(steps)).T

    def in_period(k: int) -> tuple[Ints, Ints, Ints, Floats]:
        cell = solution.cell_of[part, k]
        trips = shop.demand[part, k] * trips_a_piece[part] * (cell != NOWHERE)
        return cell.clip(min=0), source, target, trips

    return in_period
