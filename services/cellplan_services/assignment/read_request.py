"""Checks and reads what a request gives besides its plant: rules, families or a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cellplan.v1 import assignment_pb2, common_pb2, families_pb2, plan_pb2
from cellplan_services import limits
from cellplan_services.arrays import Ints
from cellplan_services.assignment.problem import Solution
from cellplan_services.faults import Faults
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import Shop, pick, positions
from cellplan_services.shop.validation import check_cell_count
from cellplan_services.watch import Watch
from cellplan_services.wording import counted, listed, quoted


def check_options(options: assignment_pb2.PlanOptions, faults: Faults, watch: Watch) -> None:
    faults.search_options(options, watch)
    faults.optional("options", options, "effort", 0, limits.EFFORT, above_zero=True)
    check_rules("options.rules", options.rules, faults)


def check_rules(field: str, rules: plan_pb2.Rules, faults: Faults) -> None:
    faults.choice(field, rules, "method")
    faults.choice(field, rules, "balance_by")
    faults.optional(field, rules, "max_spread")
    faults.optional(field, rules, "switch_cost")


def with_defaults(rules: plan_pb2.Rules, families: families_pb2.Families) -> plan_pb2.Rules:
    filled = plan_pb2.Rules()
    filled.CopyFrom(rules)
    filled.method = rules.method or families.method or common_pb2.METHOD_BEST
    filled.balance_by = rules.balance_by or families.balance_by or common_pb2.LOAD_MEASURE_PIECES
    return filled


def read_families(families: families_pb2.Families, shop: Shop) -> Ints:
    """Part x period: each part's family, by its index in the groups."""
    count = len(families.groups)
    with Faults() as faults:
        faults.choice("families", families, "method")
        faults.choice("families", families, "balance_by")
        check_cell_count("families.groups", count, shop.shape, faults)
        if count < max(len(shop.cells), 1):
            named = f"the plant names {listed(shop.cells)}" if shop.cells else "one is required"
            faults.add(
                "families.groups", f"has {counted(count, 'family', 'families')}, but {named}"
            )
        faults.unique("families.groups", (group.name for group in families.groups))
        faults.stop_if_any()
        family_at = positions(group.name for group in families.groups)
        read = _read_periods if families.periods else _read_memberships
        family_of = read(families, shop, family_at, faults)
        faults.stop_if_any()
        homeless = ((family_of == NOWHERE) & (shop.demand > 0)).any(axis=1)
        if homeless.any():
            faults.add(
                "families",
                f"part {listed(pick(shop.parts, homeless))} has demand but no family; "
                "form the families again for this plant",
            )
    return np.maximum(family_of, 0)


def _read_memberships(
    families: families_pb2.Families, shop: Shop, family_at: dict[str, int], faults: Faults
) -> Ints:
    part_at, family_of = positions(shop.parts), np.full(shop.demand.shape, NOWHERE)
    faults.unique("families.parts", (member.part for member in families.parts), "part")
    for n, member in enumerate(families.parts):
        known = faults.known(f"families.parts[{n}].part", "part", member.part, part_at)
        if (
            faults.known(f"families.parts[{n}].family", "family", member.family, family_at)
            and known
        ):
            family_of[part_at[member.part]] = family_at[member.family]
    return family_of


def _read_periods(
    families: families_pb2.Families, shop: Shop, family_at: dict[str, int], faults: Faults
) -> Ints:
    homes = _Homes(shop, faults)
    for k, period in enumerate(families.periods):
        field = f"families.periods[{k}]"
        if faults.known(f"{field}.period", "period", period.period, homes.period_at):
            for n, family in enumerate(period.families):
                here = f"{field}.families[{n}]"
                if faults.known(f"{here}.family", "family", family.family, family_at):
                    homes.put(here, family.parts, period.period, family_at[family.family])
    for part, when in homes.repeats:
        faults.add("families.periods", f"part {quoted(part)} is listed twice in {quoted(when)}")
    return homes.cell_of


@dataclass(frozen=True)
class GivenPlan:
    cells: tuple[str, ...]
    solution: Solution
    repeats: list[tuple[str, str]]  # parts listed more than once in a period; the first counts


def read_schedule(field: str, schedule: Sequence[plan_pb2.CellPeriod], shop: Shop) -> GivenPlan:
    cells = tuple(dict.fromkeys([*shop.cells, *(entry.cell for entry in schedule)]))
    with Faults() as faults:
        if not schedule:
            faults.add(field, "at least one entry is required")
        check_cell_count(field, len(cells), shop.shape, faults)
        faults.stop_if_any()
        homes, cell_at, machine_at = _Homes(shop, faults), *map(positions, (cells, shop.machines))
        placed = np.zeros((len(machine_at), len(cells), len(shop.periods)), np.int64)
        for n, entry in enumerate(schedule):
            here = f"{field}[{n}]"
            faults.name(f"{here}.cell", entry.cell)
            if not faults.known(f"{here}.period", "period", entry.period, homes.period_at):
                continue
            j, k = cell_at[entry.cell], homes.period_at[entry.period]
            homes.put(here, entry.parts, entry.period, j)
            for machine, count in sorted(entry.machines.items()):
                place = f"{here}.machines[{quoted(machine)}]"
                faults.number(place, count, 0, limits.COPIES)
                if machine in shop.shared_machines:
                    faults.add(place, "is a shared machine, so it stands in no cell")
                elif faults.known(place, "machine", machine, machine_at):
                    placed[machine_at[machine], j, k] += count
    return GivenPlan(cells, Solution(homes.cell_of, placed), homes.repeats)


class _Homes:
    """Gathers lists of parts into `cell_of`."""

    def __init__(self, shop: Shop, faults: Faults) -> None:
        self.cell_of = np.full(shop.demand.shape, NOWHERE)
        self.repeats: list[tuple[str, str]] = []
        self.period_at = positions(shop.periods)
        self._part_at, self._faults = positions(shop.parts), faults

    def put(self, field: str, parts: Sequence[str], period: str, cell: int) -> None:
        column = self.cell_of[:, self.period_at[period]]
        for n, part in enumerate(parts):
            if (p := self._part_at.get(part)) is None:
                self._faults.known(f"{field}.parts[{n}]", "part", part, ())
            elif column[p] == NOWHERE:
                column[p] = cell
            else:
                self.repeats.append((part, period))
