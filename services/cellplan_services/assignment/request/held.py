"""Holds some machine types where a plan to start from has them."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from cellplan.v1 import plan_pb2
from cellplan_services.arrays import Ints
from cellplan_services.assignment.model.floor import Floor
from cellplan_services.assignment.model.limit import CopyLimit
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import positions
from cellplan_services.wording import listed, quoted

_FIELD = "options.held_machines"


def holding(floor: Floor, names: Sequence[str], placed: Ints) -> Floor:
    """The floor to search on. The answer is priced and audited on the other."""
    machine_at = positions(floor.machines)
    with Faults() as faults:
        for n, name in enumerate(names):
            faults.known(f"{_FIELD}[{n}]", "machine in a cell", name, machine_at)
    stays, limits = floor.stays.copy(), list(floor.limits)
    for i in sorted({machine_at[name] for name in names}):
        stays[i] = np.maximum(stays[i], placed[i].min(axis=1))
        weight, name = np.zeros(floor.space.shape), quoted(floor.machines[i])
        weight[i] = 1
        limit = CopyLimit(
            name=f"held {name}",
            field=_FIELD,
            unit=(f"copy of {name}", f"copies of {name}"),
            no_more=f"{name} is held where it is",
            weight=weight,
            bound=placed[i].astype(float),
        )
        limits.append(limit)
    return dataclasses.replace(floor, stays=stays, limits=tuple(limits))


def explain_holding(plan: plan_pb2.Plan, names: Sequence[str]) -> None:
    """Staying put is seldom among the plans that are then searched."""
    for warning in plan.warnings if names else ():
        if warning.code == "cannot_stay":
            warning.message = (
                f"With {listed(sorted(set(names)))} held in place, the plan was not compared with "
                "leaving today's machines where they are."
            )
