"""How strongly the orders tie machine types together."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.flow.problem import FlowProblem


@dataclass(frozen=True)
class Visits:
    """The routings, with only the machine types that are to stand in cells."""

    types: int
    trips: Floats  # by part: how often each of its legs is travelled
    # By way, in the order of the routings:
    part: Ints
    machine: Ints
    share: Floats  # of its operation
    is_first: Bools  # of its operation's

    @classmethod
    def of(cls, problem: FlowProblem) -> "Visits":
        routings, ways = problem.routings, np.diff(problem.routings.first_way)
        is_first = np.isin(np.arange(len(routings.machine)), routings.first_way)
        trips = problem.demand[:, 0] * problem.trips_a_piece
        by_way = routings.part_of_way, routings.machine, np.repeat(1 / ways, ways), is_first
        every = cls(len(problem.floor.machines), trips, *by_way)
        return every._of_ways((every.machine < every.types) & (trips[every.part] > 0))

    def without(self, machines: Bools) -> "Visits":
        return self._of_ways(~machines[self.machine])

    def _of_ways(self, kept: Bools) -> "Visits":
        by_way = self.part[kept], self.machine[kept], self.share[kept], self.is_first[kept]
        return Visits(self.types, self.trips, *by_way)

    def shuffled(self, random: np.random.Generator) -> "Visits":
        """Each routing keeps its length, and each machine its number of visits."""
        return dataclasses.replace(self, machine=random.permutation(self.machine))

    @cached_property
    def incidence(self) -> csr_array:
        """Part x machine: 1 for a visit, or less where the part has other ways."""
        table = csr_array((self.share, (self.part, self.machine)), (len(self.trips), self.types))
        table.data = table.data.clip(max=1)
        return table

    def from_to(self, weights: Floats) -> Floats:
        """Machine x machine, either way: each step between two types, times its part's weight."""
        part, machine = self.part[self.is_first], self.machine[self.is_first]
        left = np.flatnonzero((part[1:] == part[:-1]) & (machine[1:] != machine[:-1]))
        table = np.zeros((self.types, self.types))
        np.add.at(table, (machine[left], machine[left + 1]), weights[part[left]])
        return table + table.T

    @cached_property
    def ties(self) -> Floats:
        """Machine x machine, summing to 1 or 0: half for following each other in routings, and
        half for being in the same ones. By the first alone, a long line would be cut in two.

        A part counts by the root of its trips, so that the cells outlast any one runner.
        """
        weights = np.sqrt(self.trips)
        others = (self.incidence.sum(axis=1) - 1).clip(min=1)
        together = (self.incidence.T @ diags_array(weights / others) @ self.incidence).toarray()
        np.fill_diagonal(together, 0)
        following = self.from_to(weights)
        ties = ratio(together, together.sum()) + ratio(following, following.sum())
        return ratio(ties, ties.sum())

    @property
    def surplus(self) -> Floats:
        """Machine x machine: the ties beyond those of chance. Its sum over the pairs within cells
        is Newman's modularity."""
        strength = self.ties.sum(axis=0)
        surplus: Floats = self.ties - np.outer(strength, strength)
        return surplus

    def share_inside(self, cell_of: Ints) -> float:
        trips = self.from_to(self.trips)
        return float(ratio(trips[cell_of[:, None] == cell_of].sum(), trips.sum()))
