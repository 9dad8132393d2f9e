"""Balances a grouping, and puts it in the caller's names."""

from collections.abc import Iterator

import numpy as np

from cellplan.v1 import common_pb2, families_pb2
from cellplan_services.clustering.balancing import balance, eligible_cells
from cellplan_services.clustering.grouping import Grouping
from cellplan_services.clustering.settings import Settings
from cellplan_services.shop.advice import suggest_sharing
from cellplan_services.shop.balance import cell_loads, spreads
from cellplan_services.shop.shop import Shop, pick
from cellplan_services.wording import listed

# Kaufman and Rousseeuw's bound for "no substantial structure".
_WEAK_SILHOUETTE = 0.25


def families_message(shop: Shop, settings: Settings, grouping: Grouping) -> families_pb2.Families:
    blocks = grouping.blocks
    names = [f"Family {n + 1}" for n in range(grouping.memberships.shape[1])]
    answer = families_pb2.Families(
        objective=settings.objective,
        method=settings.method,
        balance_by=settings.balance_by,
        fuzziness=grouping.fuzziness,
        fuzzy_objective=None if grouping.prototypes is None else grouping.history[-1],
        grouping_efficacy=blocks.efficacy,
        exceptional_elements=blocks.exceptional,
        voids=blocks.voids,
        history=grouping.history,
        stopped_by=grouping.stopped_by,
        warnings=[*_warnings(names, grouping), *suggest_sharing(shop)],
    )
    for n, name in enumerate(names):
        family = answer.groups.add(name=name)
        family.machines.extend(pick(shop.machines, blocks.family_of_machine == n))
        if grouping.prototypes is not None:
            family.prototype.extend(pick(shop.machines, grouping.prototypes[n]))
    border = eligible_cells(grouping.memberships).sum(axis=1) > 1
    for p, part in enumerate(shop.parts):
        answer.parts.add(
            part=part,
            family=names[blocks.family_of_part[p]],
            degrees=grouping.memberships[p].tolist(),
            border=bool(border[p]),
        )
    for cells, (silhouette, efficacy) in sorted(grouping.scores.items()):
        answer.scores.add(cells=cells, silhouette=silhouette, grouping_efficacy=efficacy)
    _add_periods(answer, shop, names, grouping)
    return answer


def _add_periods(
    answer: families_pb2.Families, shop: Shop, names: list[str], grouping: Grouping
) -> None:
    loads = shop.loads(answer.balance_by)
    if answer.method != common_pb2.METHOD_PAPER:  # Work on shared machines loads no cell.
        loads = loads * (shop.visits.sum(axis=1) > 0)[:, None]
    cell_of = balance(grouping.memberships, loads)
    balanced = cell_loads(loads, cell_of, len(names))
    unbalanced = cell_loads(loads, grouping.blocks.family_of_part[:, None], len(names))
    answer.imbalance = np.ptp(balanced, axis=0).sum()
    answer.imbalance_without_balancing = np.ptp(unbalanced, axis=0).sum()
    after, before = spreads(balanced), spreads(unbalanced)
    for k, name in enumerate(shop.periods):
        period = answer.periods.add(
            period=name, spread=after[k], spread_without_balancing=before[k]
        )
        for n, family in enumerate(names):
            parts = pick(shop.parts, (cell_of[:, k] == n) & (shop.demand[:, k] > 0))
            period.families.add(family=family, parts=parts, load=balanced[n, k])


def _warnings(names: list[str], grouping: Grouping) -> Iterator[common_pb2.Notice]:
    if grouping.stopped_by == common_pb2.LIMIT_TIME:
        yield common_pb2.Notice(
            code="time_limit",
            message="The time limit cut the search for families short: these are the best so far.",
        )
    sizes = np.bincount(grouping.blocks.family_of_part, minlength=len(names))
    if unused := pick(names, sizes == 0):
        yield common_pb2.Notice(
            code="indistinct_families",
            message=f"No part belongs first to {listed(unused)}. "
            "Fewer cells or a lower fuzziness would give distinct families.",
        )
    if grouping.scores and grouping.prototypes is not None:
        silhouette, _ = grouping.scores[len(names)]
        if silhouette < _WEAK_SILHOUETTE:
            yield common_pb2.Notice(
                code="weak_families",
                message=f"The routings do not fall into clear families (the best silhouette is "
                f"{silhouette:.2f}), so {len(names)} cells is only a suggestion. "
                "Compare the cost of several numbers of cells.",
            )
