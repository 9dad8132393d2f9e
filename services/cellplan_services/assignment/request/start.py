"""Checks and reads what a request starts from: families, or a plan's schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cellplan.v1 import families_pb2, plan_pb2
from cellplan.v1.assignment_pb2 import EvaluateRequest
from cellplan_services import limits
from cellplan_services.arrays import Ints
from cellplan_services.assignment.request.options import StressRequest
from cellplan_services.faults import Faults
from cellplan_services.shop.balance import NOWHERE
from cellplan_services.shop.shop import Shop, pick, positions
from cellplan_services.shop.validation import check_cell_count
from cellplan_services.wording import counted, listed, quoted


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
    cell_of: Ints  # part x period
    placed: Ints  # machine x cell x period
    repeats: list[tuple[str, str]]  # parts listed more than once in a period; the first counts


def read_with_staying(
    request: StressRequest | EvaluateRequest, shop: Shop
) -> tuple[GivenPlan, GivenPlan | None]:
    """The plan, and that of staying put if it is given. Both have the cells of either."""
    cells = [entry.cell for entry in (*request.schedule, *request.staying_put)]
    plan = read_schedule("schedule", request.schedule, shop, cells)
    if not request.staying_put:
        return plan, None
    return plan, read_schedule("staying_put", request.staying_put, shop, cells)


def read_schedule(
    field: str, schedule: Sequence[plan_pb2.CellPeriod], shop: Shop, cells: Sequence[str] = ()
) -> GivenPlan:
    cells = tuple(dict.fromkeys([*shop.cells, *cells, *(entry.cell for entry in schedule)]))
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
                elif machine in shop.outside_work:
                    faults.add(place, "is outside work, so it stands in no cell")
                elif faults.known(place, "machine", machine, machine_at):
                    placed[machine_at[machine], j, k] += count
    return GivenPlan(cells, homes.cell_of, placed, homes.repeats)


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
