"""Turns a checked plant into a problem for the family method."""

from collections.abc import Sequence

import numpy as np

from cellplan.v1 import common_pb2, plan_pb2, plant_pb2
from cellplan_services import limits
from cellplan_services.assignment.family.problem import Problem
from cellplan_services.assignment.model.fleet import read_fleet
from cellplan_services.assignment.request.plant import check_plannable, read_floor, read_pins
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import Shop


def read_problem(
    plant: plant_pb2.Plant, shop: Shop, cells: Sequence[str], rules: plan_pb2.Rules
) -> Problem:
    check_plannable(plant, shop, len(cells))
    paper = rules.method == common_pb2.METHOD_PAPER
    fleet = read_fleet(plant, shop.machines, shop.hours.T @ shop.demand, paper=paper)
    shared_hours = shop.shared_hours.T @ shop.demand
    floor = read_floor(plant, shop, tuple(cells), fleet, rules)
    if floor.joined:
        with Faults() as faults:
            faults.size(
                "plant",
                "machine types x cells x periods, with space or change limits",
                int(np.prod(floor.shape)),
                limits.JOINED_MACHINES_BY_CELLS_BY_PERIODS,
            )
    return Problem(
        shop=shop,
        floor=floor,
        fleet=fleet,
        shared_fleet=read_fleet(plant, shop.shared_machines, shared_hours, paper=False),
        transfer_cost=np.array([period.transfer_cost for period in plant.periods]),
        pinned=read_pins(plant, shop, cells),
        rules=rules,
    )
