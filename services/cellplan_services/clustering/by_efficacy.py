"""Forms the families of highest grouping efficacy, choosing their number where it is open."""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from cellplan.v1 import common_pb2
from cellplan_services.clustering.blocks import Blocks
from cellplan_services.clustering.efficacy import EfficacySearch
from cellplan_services.clustering.grouping import STAGE, Grouping
from cellplan_services.clustering.silhouette import Silhouette
from cellplan_services.kernels import THREADS, kernel_threads
from cellplan_services.watch import Watch

# Every number of blocks gets a short run, and then ever fewer get more and longer ones.
_STEPS_A_MOVE = 150  # of the short run, for each move that there is
_MOST_STEPS = 8_000_000  # of the short run
_HEATS = ((8, 6, 2), (4, 18, 3), (2, 20, 4))  # numbers of blocks, runs of each, length of a run
_STEPS_A_HEAT = 300_000_000
_PATIENCE = 6  # numbers of blocks to try beyond the best so far


def efficacy_grouping(visits: csr_array, counts: range, seed: int, watch: Watch) -> Grouping:
    search = EfficacySearch(visits)
    found: dict[int, Blocks] = {}
    history: list[float] = []

    def steps(cells: int) -> int:
        return int(min(_STEPS_A_MOVE * sum(visits.shape) * cells, _MOST_STEPS))

    def run(heat: int, length: int, entry: tuple[int, int]) -> Blocks:
        cells = entry[0]
        return search.anneal(cells, length * steps(cells), (seed, heat, *entry), watch)

    def race(heat: int, length: int, entries: list[tuple[int, int]]) -> None:
        for at in range(0, len(entries), THREADS):
            if found and watch.time_is_up():
                return
            batch = entries[at : at + THREADS]
            results = pool.map(partial(run, heat, length), batch)
            for (cells, _), blocks in zip(batch, results, strict=True):
                if cells not in found or blocks.efficacy > found[cells].efficacy:
                    found[cells] = blocks
            history.append(found[ranked()[0]].efficacy)
            watch.report(STAGE, (heat + at / len(entries)) / (len(_HEATS) + 1), history[-1])

    def ranked() -> list[int]:
        return sorted(found, key=lambda cells: (-found[cells].efficacy, cells))

    with kernel_threads() as pool:
        for at in range(0, len(counts), THREADS):
            if found and counts[at] > ranked()[0] + _PATIENCE:
                break
            race(0, 1, [(cells, 0) for cells in counts[at : at + THREADS]])
        for heat, (field, runs, length) in enumerate(_HEATS, 1):
            entries = [(cells, n) for n in range(runs) for cells in ranked()[:field]]
            affordable = _STEPS_A_HEAT // (length * steps(ranked()[0]))
            race(heat, length, entries[: max(affordable, THREADS)])

    cells = ranked()[0]
    scores = {}
    if len(counts) > 1:
        silhouette = Silhouette(visits)
        scores = {n: (silhouette.score(b.family_of_part), b.efficacy) for n, b in found.items()}
    limit = common_pb2.LIMIT_TIME if watch.cut_short else common_pb2.LIMIT_STEPS
    memberships = np.eye(cells)[found[cells].family_of_part]
    return Grouping(memberships, found[cells], history, limit, scores=scores)
