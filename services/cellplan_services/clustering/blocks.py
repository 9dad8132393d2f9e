"""The part-machine matrix cut into blocks, and how good the cut is."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from cellplan_services.arrays import Ints


@dataclass(frozen=True)
class Blocks:
    family_of_part: Ints
    family_of_machine: Ints
    inside: int  # operations within blocks
    exceptional: int  # operations outside them
    voids: int  # places within blocks that have no operation

    @property
    def efficacy(self) -> float:
        return self.inside / max(self.inside + self.exceptional + self.voids, 1)


def measure(visits: csr_array, family_of_part: Ints, family_of_machine: Ints) -> Blocks:
    parts, machines = visits.nonzero()
    inside = int((family_of_part[parts] == family_of_machine[machines]).sum())
    sizes = np.bincount(family_of_part, minlength=family_of_machine.max(initial=0) + 1)
    area = int(sizes[family_of_machine].sum())
    return Blocks(family_of_part, family_of_machine, inside, len(parts) - inside, area - inside)


def blocks_around(visits: csr_array, family_of_part: Ints, families: int) -> Blocks:
    """Give each machine type to a family with parts, so that efficacy is highest.

    By Dinkelbach's method: at a given efficacy each type can choose for itself, and choosing again
    at the efficacy that results ends at the optimum.
    """
    members = np.eye(families)[family_of_part]
    ones, sizes = visits.T @ members, members.sum(axis=0)
    best, efficacy = None, 0.0
    while True:
        worth = np.where(sizes > 0, ones - efficacy * (sizes - ones), -np.inf)
        blocks = measure(visits, family_of_part, worth.argmax(axis=1))
        if best and blocks.efficacy <= efficacy:
            return best
        best, efficacy = blocks, blocks.efficacy
