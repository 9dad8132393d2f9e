"""Checks the options for families, and fills in their defaults."""

import dataclasses
import math
from dataclasses import dataclass

from cellplan.v1 import clustering_pb2, common_pb2, families_pb2
from cellplan_services import limits
from cellplan_services.clustering.genetic import WITH_LOCAL_SEARCH, GeneticSettings
from cellplan_services.faults import Faults
from cellplan_services.shop.shop import Shop
from cellplan_services.shop.validation import check_cell_count
from cellplan_services.watch import Watch
from cellplan_services.wording import counted, listed

LEAST_FUZZINESS, _MOST_FUZZINESS = 1.05, 5.0
_MOST_CELLS_TRIED = 20


@dataclass(frozen=True)
class Settings:
    objective: families_pb2.Objective.ValueType
    method: common_pb2.Method.ValueType
    balance_by: common_pb2.LoadMeasure.ValueType
    fuzziness: float | None  # None: suit it to the cells
    genetic: GeneticSettings
    seed: int


def read_settings(options: clustering_pb2.FamilyOptions, faults: Faults, watch: Watch) -> Settings:
    for name in ("objective", "method", "balance_by"):
        faults.choice("options", options, name)
    faults.search_options(options, watch)
    faults.optional("options", options, "cells", 1, limits.CELLS)
    faults.optional("options", options, "fuzziness", LEAST_FUZZINESS, _MOST_FUZZINESS)
    if options.choose_cells and options.HasField("cells"):
        faults.add("options.choose_cells", "cannot be set together with cells")
    paper = options.method == common_pb2.METHOD_PAPER
    if options.objective == families_pb2.OBJECTIVE_EFFICACY and (
        paper or options.HasField("fuzziness") or options.genetic.ListFields()
    ):
        faults.add(
            "options.objective",
            "efficacy has a search of its own, without fuzziness, genetic settings "
            "or the paper's method",
        )
    return Settings(
        objective=options.objective or families_pb2.OBJECTIVE_FUZZY,
        method=options.method or common_pb2.METHOD_BEST,
        balance_by=options.balance_by or common_pb2.LOAD_MEASURE_PIECES,
        fuzziness=options.fuzziness or (2.0 if paper else None),
        genetic=_read_genetic(options.genetic, paper, faults),
        seed=options.seed,
    )


def cell_counts(
    options: clustering_pb2.FamilyOptions, settings: Settings, shop: Shop, routings: int
) -> range:
    """The numbers of cells to try, given the number of distinct routings."""
    parts, machines, periods = shop.shape
    named = len(shop.cells)
    by_efficacy = settings.objective == families_pb2.OBJECTIVE_EFFICACY
    # Cells that the plant itself names may work side by side on the same routings, or be spare.
    most = min(parts, machines) if by_efficacy else max(routings, named)
    choose = options.choose_cells or not (options.cells or shop.standing_cells)
    least = max(named, 1 if by_efficacy else min(2, most)) if choose else options.cells
    least = least or shop.standing_cells
    with Faults() as faults:
        if not shop.hours.nnz:
            faults.add("plant.parts", "no part takes any time on a machine that stands in a cell")
        elif least < named and not options.cells:
            faults.add(
                "plant.pins",
                f"parts are pinned to cell {listed(shop.cells[least:])}, but the plant's cells are "
                f"{listed(shop.cells[:least])}; correct the name, or ask for {named} cells",
            )
        elif least < named:
            faults.add(
                "options.cells",
                f"the plant names {counted(named, 'cell')}, {listed(shop.cells)}, "
                f"which is more than the {least} to be planned",
            )
        elif least > most:
            have = f"on {counted(machines, 'machine type')}"
            have = have if by_efficacy else f"with {counted(routings, 'distinct routing')}"
            faults.add(
                "options.cells",
                f"{least} cells are more than {counted(parts, 'part')} {have} can fill",
            )
        check_cell_count("options.cells", least, shop.shape, faults)
        genes = settings.genetic.population * machines
        faults.size(
            "options.genetic.population",
            "population x cells x machine types",
            genes * least,
            limits.POPULATION_BY_CELLS_BY_MACHINES,
        )
    if not choose:
        return range(least, least + 1)
    most = min(
        most,
        limits.CELLS if by_efficacy else _most_worth_trying(parts, machines),
        limits.PARTS_BY_CELLS // parts,
        limits.MACHINES_BY_CELLS_BY_PERIODS // max(machines * periods, 1),
        limits.POPULATION_BY_CELLS_BY_MACHINES // genes,
    )
    return range(least, max(least, most) + 1)


def _most_worth_trying(parts: int, machines: int) -> int:
    """The silhouette keeps creeping up as families shrink to a few parts, which are no cells."""
    return min(_MOST_CELLS_TRIED, parts // 2, max(6, math.isqrt(parts)), max(4, machines // 2))


def _read_genetic(
    options: clustering_pb2.GeneticOptions, paper: bool, faults: Faults
) -> GeneticSettings:
    field = "options.genetic"
    local_search = options.local_search if options.HasField("local_search") else not paper
    settings = dataclasses.replace(
        WITH_LOCAL_SEARCH if local_search else GeneticSettings(),
        **{descriptor.name: value for descriptor, value in options.ListFields()},
    )
    faults.optional(field, options, "population", 4, limits.POPULATION)
    faults.optional(field, options, "elites", 0, settings.population - 1)
    for name in ("real_part_share", "crossover_share", "mutation_rate", "tolerance"):
        faults.optional(field, options, name, 0, 1)
    for name in ("stall_generations", "max_generations"):
        faults.optional(field, options, name, 1, limits.GENERATIONS)
    return settings
