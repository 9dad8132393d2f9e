"""Divides the machine types into cells."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from cellplan_services import limits
from cellplan_services.arrays import Bools, Floats, Ints
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.annealing import Groups, anneal
from cellplan_services.kernels import new_dice
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_RUNS, _STEPS_A_TYPE = 4, 1_500
_PATIENCE = 3  # More cells are tried until so many in a row are no clearer than the best.
_CLEARER = 0.005  # in modularity. For less than this, fewer cells are preferred.
# The remainder is the types that are tied only to each other, by up to this share of all ties,
_APART = 0.02
# and those in less than this share of the usual number of routings, up to so much of all ties.
_RARE, _RARE_TIES = 0.2, 0.05


class Grouping(NamedTuple):
    cell_of: Ints  # by type; NOWHERE for one that is not placed
    cells: int
    has_remainder: bool  # It is the last cell.
    modularity: float


class Grouper:
    """`copies` is by type, and 0 for those that are not to be placed."""

    def __init__(self, visits: Visits, copies: Ints, seed: int, watch: Watch) -> None:
        self.visits, self._copies, self._seed, self._watch = visits, copies, seed, watch
        self._placed = copies > 0
        self._found: dict[int, Grouping] = {}

    @property
    def most_cells(self) -> int:
        """Each has two types, if there are enough for two such cells."""
        fit = limits.FLOW_MACHINES_BY_CELLS // len(self._copies)
        return max(min(int(self._placed.sum()) // 2, limits.CELLS, fit), 2)

    @cached_property
    def clearest(self) -> Grouping:
        """A remainder has a cell of its own if it can, as it would only swell the others."""
        best = self.into(3 if self._remainder(3).any() else 2)
        for cells in range(best.cells + 1, self.most_cells + 1):
            if cells > best.cells + _PATIENCE:
                break
            if self.into(cells).modularity > best.modularity + _CLEARER:
                best = self.into(cells)
        return best

    def into(self, cells: int) -> Grouping:
        if cells not in self._found:
            self._found[cells] = self._annealed(cells)
        return self._found[cells]

    def by_chance(self, cells: int, trials: int) -> tuple[Floats, float]:
        """For shuffled routings: each trial's modularity, and the mean share of trips inside."""
        random, found = np.random.default_rng(self._seed), []
        for _ in range(trials):
            visits = self.visits.shuffled(random)
            grouping = Grouper(visits, self._copies, self._seed, self._watch).into(cells)
            found.append((grouping.modularity, visits.share_inside(grouping.cell_of)))
        modularity, inside = np.array(found).T
        return modularity, float(inside.mean())

    @cached_property
    def _odd(self) -> Ints:
        """The types that only rare, odd parts use, the oddest first."""
        ties, placed = self.visits.ties, np.flatnonzero(self._placed)
        strength, routings = ties.sum(axis=0), self.visits.incidence.sum(axis=0)
        component = connected_components(ties > 0, directed=False)[1]
        is_apart = np.bincount(component, strength)[component] <= _APART
        is_rare = (routings < _RARE * routings[placed].mean()) & ~is_apart
        placed = placed[np.argsort(strength[placed], kind="stable")]
        rare = placed[is_rare[placed]]
        return np.concatenate(
            [placed[is_apart[placed]], rare[strength[rare].cumsum() <= _RARE_TIES]]
        )

    def _sizes(self, cells: int) -> tuple[int, int, int]:
        """The fewest types in a cell, the most types, and the most copies."""
        types, copies = int(self._placed.sum()), int(self._copies.sum())
        share = 1 if cells == 2 else 2
        return min(types // cells, 2), types // share, copies // share

    def _remainder(self, cells: int) -> Bools:
        least, most_types, most_copies = self._sizes(cells)
        odd = self._odd[: max(min(most_types, self._placed.sum() - 2 * (cells - 1)), 0)]
        odd = odd[self._copies[odd].cumsum() <= most_copies]
        return np.isin(range(len(self._copies)), odd) & (cells > 2 and len(odd) >= max(least, 2))

    def _annealed(self, cells: int) -> Grouping:
        remainder = self._remainder(cells)
        chosen, has_remainder = np.flatnonzero(self._placed & ~remainder), bool(remainder.any())
        cell_of, surplus = np.where(self._placed, cells - 1, NOWHERE), self.visits.surplus
        among = surplus[np.ix_(chosen, chosen)].copy()
        np.fill_diagonal(among, 0)
        runs = [
            self._run(among, self._copies[chosen], cells - has_remainder, self._sizes(cells), n)
            for n in self._watch.checking(range(_RUNS))
        ]
        cell_of[chosen] = max(runs, key=lambda cell: among[cell[:, None] == cell].sum())
        modularity = surplus[cell_of[:, None] == cell_of].sum()
        return Grouping(cell_of, cells, has_remainder, float(modularity))

    def _run(
        self, surplus: Floats, copies: Ints, cells: int, sizes: tuple[int, int, int], n: int
    ) -> Ints:
        cell = np.arange(len(copies)) % cells
        member = np.eye(cells, dtype=np.int64)[:, cell]
        state = Groups(
            new_dice(self._seed, cells, n),
            surplus,
            copies,
            *sizes,
            cell,
            np.stack([surplus[row > 0].sum(axis=0) for row in member]),
            member.sum(axis=1),
            member @ copies,
        )
        hot = float(np.abs(surplus).sum(axis=0).max()) / 4 or 1.0
        anneal(state, hot, hot / 3_000, _STEPS_A_TYPE * len(copies))
        return cell
