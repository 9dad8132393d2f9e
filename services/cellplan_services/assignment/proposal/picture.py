"""A plant as one picture of demand: all its periods together, with no money and no floor."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from cellplan.v1 import plan_pb2, plant_pb2
from cellplan.v1.common_pb2 import Notice
from cellplan_services.arrays import Floats
from cellplan_services.assignment.flow.load_limit import with_load_limit
from cellplan_services.assignment.flow.problem import FlowProblem
from cellplan_services.assignment.flow.request.plant import read_problem, with_variants_as_parts
from cellplan_services.assignment.flow.routing.queues import NEARLY_FULL
from cellplan_services.assignment.model.fleet import (
    availability,
    copies_needed,
    installed_copies,
    setting,
)
from cellplan_services.assignment.proposal.working_hours import working_hours
from cellplan_services.faults import Faults
from cellplan_services.shop.geometry import has_geometry
from cellplan_services.shop.routing import Routing, routings
from cellplan_services.shop.shop import demand_table, pick, read_shop
from cellplan_services.shop.validation import without_a_cell
from cellplan_services.shop.variants import as_parts, total_demand
from cellplan_services.wording import joined, listed, quoted, whole

_MACHINE_MONEY = "relocation_cost", "price", "upkeep", "hourly_cost", "overtime_cost"


class Picture:
    def __init__(self, plant: plant_pb2.Plant, max_load: float) -> None:
        self.given, self.max_load, self.shop = plant, max_load, read_shop(plant)
        shop = self.shop
        with Faults() as faults:
            if not shop.demand.any():
                faults.add("plant.parts", "no part has any demand")
            elif np.count_nonzero(shop.hours.T @ shop.demand.sum(axis=1)) < 2:
                faults.add("plant.parts", "cells need work on at least two machine types")
        parts = with_variants_as_parts(plant, shop)[1]
        self.history: Floats = demand_table(parts, shop.periods)
        """Part x period, in pieces. Here, as in a problem, each variant is a part."""
        lot = np.array([[part.lot_size or part.pieces_per_trip] for part in parts])
        self.orders: Floats = np.where(lot > 0, self.history / lot.clip(1e-300), self.history > 0)
        """Part x period."""
        self._machines = (*shop.machines, *shop.shared_machines)
        self._count_copies(
            np.vstack([each.T @ shop.demand for each in (shop.hours, shop.shared_hours)])
        )

    def _count_copies(self, work: Floats) -> None:
        """`work` is machine x period, in hours."""
        plant, machines, load = self.given, self._machines, work.sum(axis=1)
        rows = [self._settings.get(name, plant_pb2.Machine()) for name in machines]
        self._availability = np.average(availability(plant, machines), 1, work.sum(axis=0))
        speed = self._availability * (1 + np.array([row.max_overtime for row in rows]))
        stated = np.fmax.reduce(setting(plant, machines, "available", np.nan), axis=1)
        listed_ = np.maximum(installed_copies(plant, machines), [len(row.members) for row in rows])
        known = np.fmax(stated, listed_).astype(int)
        is_known = (known > 0) | (~np.isnan(stated) & (load == 0))
        a_copy = speed * np.where(is_known, 1, self.max_load)
        self.hours = working_hours(
            plant, work.sum(axis=0), load / speed / self.max_load / known.clip(1)
        )
        # A history shows that one machine did its work, and the usual availability is only a guess.
        busy = load / self.hours.in_all
        is_guessed = np.isnan(setting(plant, machines, "availability", np.nan)).all(axis=1)
        is_busier = is_guessed & ~is_known & (busy > a_copy) & (busy < NEARLY_FULL)
        share = np.minimum(np.ceil(100 * busy / self.max_load) / 100, 1)
        self._raised = dict(zip(pick(machines, is_busier), share[is_busier].tolist(), strict=True))
        self._work = dict(zip(machines, load.tolist(), strict=True))
        a_copy = np.where(is_busier, 1, a_copy) * self.hours.in_all
        needed = copies_needed("plant.parts", machines, load[:, None], a_copy[:, None])[:, 0]
        is_capped = (
            is_known & ~np.isnan(stated) & ~np.array([row.HasField("price") for row in rows])
        )
        copies = np.where(is_capped, known, np.maximum(needed, np.where(is_known, known, 1)))
        self.copies: dict[str, int] = dict(zip(machines, copies.tolist(), strict=True))
        """By machine type, for all but outside work."""
        self.assumed = set(
            pick(machines, copies > np.where(np.isnan(stated), known.clip(1), known))
        )
        """The types that need more copies than they are known to have."""
        self.known: dict[str, int] = dict(zip(machines, known.tolist(), strict=True))

    @cached_property
    def _settings(self) -> dict[str, plant_pb2.Machine]:
        return {machine.name: machine for machine in self.given.machines}

    @cached_property
    def _base(self) -> plant_pb2.Plant:
        given, shop = self.given, self.shop
        work = shop.demand.sum(axis=0)
        first, *later = (name for name, pieces in zip(shop.periods, work, strict=True) if pieces)
        period = f"{first[:90]} to {later[-1][:90]}" if later else first
        plant = plant_pb2.Plant(parts=given.parts)
        plant.periods.add(name=period, hours=float(f"{self.hours.in_all:.5g}"))
        # Even 0 is stated, as that gives the plant the flow method, which counts trips alike.
        move_hours = np.average([each.move_hours for each in given.periods], weights=work)
        plant.periods[0].move_hours = float(move_hours)
        for part in plant.parts:
            shares = as_parts(part)
            for variant in part.variants:
                _put_together(variant, shares[variant.name].demand, period)
            _put_together(part, total_demand(part), period)
            part.ClearField("subcontract_cost")
            part.ClearField("holding_cost")
        for n, name in enumerate((*self._machines, *shop.outside_work)):
            machine = plant.machines.add(name=name)
            machine.MergeFrom(self._settings.get(name, machine.__class__()))
            if any(row.HasField("availability") for row in machine.by_period):
                machine.availability = self._availability[min(n, len(self._machines) - 1)]
            if name in self._raised:
                machine.availability = self._raised[name]
            for field in (*_MACHINE_MONEY, "by_period"):
                machine.ClearField(field)  # type: ignore[arg-type]
            if machine.kind == plant_pb2.MACHINE_KIND_FIXED:
                machine.ClearField("kind")
        return plant

    def plant(self, shared: Collection[str], duplicates: Sequence[str] = ()) -> plant_pb2.Plant:
        """With no costs and no cells."""
        plant = plant_pb2.Plant()
        plant.CopyFrom(self._base)
        for machine in plant.machines:
            if machine.name in self.copies:
                machine.available = self.copies[machine.name] + duplicates.count(machine.name)
            if machine.name in shared:
                machine.kind = plant_pb2.MACHINE_KIND_SHARED
        return plant

    def problem(
        self, shared: Collection[str], cells: Sequence[str], duplicates: Sequence[str] = ()
    ) -> FlowProblem:
        """In which a trip between any two cells costs 1, and nothing else costs anything."""
        plant = self.plant(shared, duplicates)
        plant.periods[0].transfer_cost, plant.periods[0].relocation_cost = 1, 0
        _keep_to_the_first_kind(plant)
        room = sum(m.available * (m.space or 1) for m in plant.machines)
        plant.cells.extend(plant_pb2.Cell(name=name, max_space=room) for name in cells)
        problem = read_problem(plant, read_shop(plant), cells, plan_pb2.Rules())
        return with_load_limit(problem, self.max_load)

    def today(self) -> Mapping[tuple[str, str], int]:
        """Copies by machine type and cell."""
        counts: dict[tuple[str, str], int] = {}
        for row in self.given.layout:
            if row.count and row.machine in self.shop.machines:
                counts[row.machine, row.cell] = counts.get((row.machine, row.cell), 0) + row.count
        return counts

    def notices(self) -> Iterator[Notice]:
        if self.hours.assumed:
            yield Notice(
                code="assumed_hours",
                message=f"{self.hours.assumed} Loads and lead times rest on that: give the real "
                "hours before you rely on them.",
            )
        if self.assumed:
            counts = [
                f"{self.copies[m]} of {quoted(m)} (for {whole(self._work[m])} h)"
                for m in self.copies
                if m in self.assumed
            ]
            yield Notice(
                code="assumed_copies",
                message=f"Some machines have too much work for {whole(self.hours.in_all)} working "
                f"hours, so {joined(counts, 10)} were assumed. If there are fewer, the hours are "
                'too few: give more hours, or each machine\'s real number as "available".',
            )
        if self._raised:
            yield Notice(
                code="assumed_availability",
                message=f"Machine {listed(self._raised)} has more work than the usual share of the "
                "working hours allows, so it was taken to be available for more of them.",
            )
        if idle := [m for m, count in self.copies.items() if not count]:
            yield Notice(code="no_copies", message=f"Machine {listed(idle)} has no copy to place.")
        if aside := list(self._left_aside()):
            yield Notice(
                code="not_weighed",
                message=f"A proposal takes no account of the plant's {joined(aside, 10)}, and the "
                "plant that it gives has none of them. A plan of your own plant weighs them all.",
            )

    def _left_aside(self) -> Iterator[str]:
        plant = self.given
        has_money = (
            any(m.HasField(name) for m in plant.machines for name in _MACHINE_MONEY)  # type: ignore[arg-type]
            or any(p.HasField("transfer_cost") for p in plant.periods)
            or any(p.HasField("subcontract_cost") or p.holding_cost for p in plant.parts)
        )
        found = {
            "costs": has_money,
            "layout": bool(plant.layout),
            "floor space": any(
                c.HasField("max_space") or c.max_space_by_period for c in plant.cells
            ),
            "limits on changes": any(p.HasField("max_changes") for p in plant.periods),
            "distances": has_geometry(plant),
            "fixed machines": any(m.kind == plant_pb2.MACHINE_KIND_FIXED for m in plant.machines),
            "pins": bool(plant.pins),
        }
        return (name for name, is_there in found.items() if is_there)


def _put_together(routing: Routing, demand: Mapping[str, float], period: str) -> None:
    pieces = math.fsum(demand.values())
    routing.demand.clear()
    routing.demand[period] = pieces


def _keep_to_the_first_kind(plant: plant_pb2.Plant) -> None:
    """With no money, work would flee to a vendor or a shared machine, whose trips do not count."""
    unplaced = without_a_cell(plant)
    for step in (step for p in plant.parts for each in routings(p) for step in each.operations):
        first, *others = (way.machine in unplaced for way in step.alternatives)
        for n in range(len(others), 0, -1):
            if first or others[n - 1]:
                del step.alternatives[n]
