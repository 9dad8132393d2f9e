"""Divides the machine types into cells, and finds those that had better serve them all."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from cellplan_services import limits
from cellplan_services.arrays import Bools, Floats, Ints, ratio
from cellplan_services.assignment.proposal.affinity import Visits
from cellplan_services.assignment.proposal.annealing import Groups, anneal
from cellplan_services.kernels import new_dice
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.watch import Watch

_RUNS, _STEPS_A_TYPE = 4, 1_500
_PATIENCE = 3  # More cells are tried until so many in a row are no clearer than the best.
_CLEARER = 0.005  # in modularity. For less than this, fewer cells are preferred.
_ODD = 0.02  # Types that are tied only to each other, by no more of all ties, are the remainder.
# A type is shared if this share of the orders visit it, which is well above the usual...
_POPULAR, _ABOVE_USUAL = 0.3, 1.5
# ...and if in a second cell the share is at least this, and this part of that in the first.
_IN_ANOTHER, _OF_THE_FIRST = 0.25, 0.4
_MOST_SHARED = 0.25  # of the types
_ENOUGH_TO_SPLIT = 3  # With so many known copies, a type can stand in the cells that need it.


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
        best = self.into(2)
        for cells in range(3, self.most_cells + 1):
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
    def _is_odd(self) -> Bools:
        ties = self.visits.ties
        component = connected_components(ties > 0, directed=False)[1]
        odd: Bools = self._placed & (np.bincount(component, ties.sum(axis=0))[component] <= _ODD)
        return odd

    def _annealed(self, cells: int) -> Grouping:
        types, copies, odd = int(self._placed.sum()), int(self._copies.sum()), self._is_odd
        most = (types, copies) if cells == 2 else (types // 2, copies // 2)
        least, others = min(types // cells, 2), types - int(odd.sum())
        has_remainder = bool(
            cells > 2
            and least <= odd.sum() <= most[0]
            and self._copies[odd].sum() <= most[1]
            and others >= least * (cells - 1)
        )
        chosen = np.flatnonzero(self._placed & ~(odd & has_remainder))
        cell_of, surplus = np.where(self._placed, cells - 1, NOWHERE), self.visits.surplus
        among = surplus[np.ix_(chosen, chosen)].copy()
        np.fill_diagonal(among, 0)
        runs = [
            self._run(among, self._copies[chosen], cells - has_remainder, (least, *most), n)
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


def to_share(
    visits: Visits, orders: Floats, copies: Ints, known: Ints, seed: int, watch: Watch
) -> Bools:
    """By type. `orders` is by part. A cell's own busy machine is told from one that everything
    visits by forming the cells without either, and seeing whose orders go there."""
    share, types = orders @ visits.incidence / orders.sum(), int((copies > 0).sum())
    usual = np.median(share[share > 0])
    is_popular: Bools = (share >= max(_POPULAR, min(_ABOVE_USUAL * usual, 0.9))) & (copies > 0)
    is_popular &= known < _ENOUGH_TO_SPLIT
    room = max(min(int(_MOST_SHARED * types), types - 4), 0)
    is_popular[np.argsort(-share * is_popular, kind="stable")[room:]] = False
    if not is_popular.any():
        return is_popular
    rest = visits.without(is_popular)
    grouping = Grouper(rest, copies * ~is_popular, seed, watch).clearest
    stops = rest.incidence @ (grouping.cell_of[:, None] == np.arange(grouping.cells))
    family = np.eye(grouping.cells)[:, stops.argmax(axis=1)] * orders * stops.any(axis=1)
    family = family[family.sum(axis=1) > _ODD * orders.sum()]
    if len(family) < 2:
        return is_popular
    rate = ratio(family @ visits.incidence, family.sum(axis=1, keepdims=True))
    second, first = np.sort(rate, axis=0)[-2:]
    found: Bools = is_popular & (second >= np.maximum(_IN_ANOTHER, _OF_THE_FIRST * first))
    return found
