"""Forms fuzzy families, choosing their number and the fuzziness where those are open."""

import dataclasses

import numpy as np
from scipy.sparse import csr_array

from cellplan.v1 import common_pb2
from cellplan_services.clustering.blocks import blocks_around
from cellplan_services.clustering.fuzzy import FuzzyObjective, Routings
from cellplan_services.clustering.genetic import WITH_LOCAL_SEARCH, GeneticSettings, evolve
from cellplan_services.clustering.grouping import STAGE, Grouping
from cellplan_services.clustering.settings import LEAST_FUZZINESS, Settings
from cellplan_services.clustering.silhouette import Silhouette
from cellplan_services.watch import Watch

# Enough of a search to tell one number of cells from another.
_SCOUTING = dataclasses.replace(WITH_LOCAL_SEARCH, population=12, max_generations=3)


def fuzzy_grouping(
    visits: csr_array, routings: Routings, counts: range, settings: Settings, watch: Watch
) -> Grouping:
    def search(cells: int, genetic: GeneticSettings, done: float | None) -> Grouping:
        """`done` is the share of the stage that went before, or None to keep quiet."""

        def report(fraction: float, best: float) -> None:
            if done is not None:
                watch.report(STAGE, done + (1 - done) * fraction, best)

        fuzziness = settings.fuzziness or min(2.0, max(1.1, 1 + 2 / cells))
        while True:
            objective = FuzzyObjective(routings, cells, fuzziness)
            found = evolve(objective, genetic, settings.seed, watch, report)
            prototypes = found.prototypes[np.lexsort(~found.prototypes.T[::-1])]
            memberships = objective.memberships(prototypes)[routings.of_part]
            family_of = memberships.argmax(axis=1)
            distinct = len(np.unique(family_of)) == min(cells, len(routings))
            if distinct or settings.fuzziness or fuzziness == LEAST_FUZZINESS or watch.time_is_up():
                break
            fuzziness = max(LEAST_FUZZINESS, (1 + fuzziness) / 2)
        blocks = blocks_around(visits, family_of, cells)
        limit = common_pb2.LIMIT_TIME if watch.cut_short else found.stopped_by
        return Grouping(memberships, blocks, found.history, limit, prototypes, fuzziness)

    if len(counts) == 1:
        return search(counts[0], settings.genetic, 0.0)
    silhouette = Silhouette(visits)
    scores: dict[int, tuple[float, float]] = {}
    for cells in counts:
        scout = search(cells, _SCOUTING, None)
        score = silhouette.score(scout.blocks.family_of_part)
        if all(score > other + 1e-9 for other, _ in scores.values()):
            best, best_cells = scout, cells
        scores[cells] = score, scout.blocks.efficacy
        watch.report(STAGE, 0.5 * len(scores) / len(counts), None)
        if watch.time_is_up():
            return dataclasses.replace(best, scores=scores, stopped_by=common_pb2.LIMIT_TIME)
    return dataclasses.replace(search(best_cells, settings.genetic, 0.5), scores=scores)
