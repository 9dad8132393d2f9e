"""Rousseeuw's silhouette: how much nearer parts are to their own family than to the next."""

import numpy as np
from scipy.sparse import csr_array

from cellplan_services.arrays import Ints, ratio

_MOST_PARTS = 2_000


class Silhouette:
    """Scores groupings of the same parts. Beyond 2,000 parts it uses a fixed random sample."""

    def __init__(self, visits: csr_array) -> None:
        self._sample = np.random.default_rng(0).permutation(visits.shape[0])[:_MOST_PARTS]
        rows = visits[self._sample].toarray()
        both = rows @ rows.T  # Sums of 0s and 1s are exact, however BLAS splits them up.
        either = rows.sum(axis=1)[:, None] + rows.sum(axis=1) - both
        self._distances = ratio(either - both, either)

    def score(self, family_of: Ints) -> float:
        families, own, sizes = np.unique(
            family_of[self._sample], return_inverse=True, return_counts=True
        )
        if len(families) < 2:
            return 0.0
        sums = np.stack([self._distances[own == f].sum(axis=0) for f in range(len(families))], 1)
        parts = np.arange(len(own))
        inside = ratio(sums[parts, own], (sizes[own] - 1).astype(float))
        sums[parts, own] = np.inf
        outside = (sums / sizes).min(axis=1)
        widths = ratio(outside - inside, np.maximum(inside, outside))
        return float(np.where(sizes[own] > 1, widths, 0).mean())
